"""Which variants go with which problems."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from fsrun.errors import InputError
from fsrun.notices import counted, listed, tell, warn
from fsrun.problem.instance import Instance
from fsrun.results.stated import extras_of
from fsrun.solvers.variants import FOR_ALL_SHOPS, Variant


def check_applies(variant: Variant, instances: Iterable[Instance]) -> None:
    for instance in instances:
        if not variant.applies_to(instance.model):
            raise only_for_the_plain_makespan(variant.name, instance, _other_variants())


def only_for_the_plain_makespan(subject: str, instance: Instance, cure: str) -> InputError:
    model = instance.model
    if replace(model, setups=None, release=None).is_classic:
        cure += f", or give --ignore {','.join(extras_of(model))}"
    return InputError(
        f"{subject} is only for the plain makespan, but the problem on {instance.name} is "
        f"{model.label}; {cure}"
    )


def those_that_apply(
    words: Iterable[object], variants: Sequence[Variant], instances: Sequence[Instance]
) -> tuple[list[Variant], list[Instance]]:
    """Those that have a task in the sweep. A variant that the words name must apply throughout."""
    named = {_without_parameters(str(word)) for word in words}
    one_of_each = list({i.model.label: i for i in reversed(instances)}.values())
    for variant in variants:
        if _without_parameters(variant.name) in named:
            check_applies(variant, one_of_each)
    kept = [v for v in variants if any(v.applies_to(i.model) for i in one_of_each)]
    if not kept:
        raise only_for_the_plain_makespan("each of these variants", instances[0], _other_variants())

    for instance in one_of_each:
        applying = [variant.name for variant in kept if variant.applies_to(instance.model)]
        if not applying:
            _warn_of_skipping(instance, instances)
        elif len(applying) < len(variants):
            tell(f"For {instance.model.label}, only {listed(applying)} of these variants can run.")
    return kept, [i for i in instances if any(v.applies_to(i.model) for v in kept)]


def _warn_of_skipping(first: Instance, instances: Sequence[Instance]) -> None:
    alike = sum(instance.model.label == first.model.label for instance in instances)
    which = f"{counted(alike, 'instance')}, such as {first.name}"
    warn(f"None of these variants is for {first.model.label}; skipping {which}.")


def _other_variants() -> str:
    return f"use {', '.join(FOR_ALL_SHOPS[:-1])} or {FOR_ALL_SHOPS[-1]}"


def _without_parameters(name: str) -> str:
    return name.partition("[")[0].strip().lower()
