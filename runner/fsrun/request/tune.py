"""A tuning's settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from fsrun.engine.on_ray.cluster import Cluster, chosen_cluster
from fsrun.engine.sweep.plan import MAX_TASKS
from fsrun.engine.tuning.dimensions import Dimension, Interval, Options
from fsrun.engine.tuning.question import Question, Sample
from fsrun.errors import InputError
from fsrun.notices import counted, listed, tell, warn
from fsrun.problem.instance import Instance
from fsrun.problem.posing import Terms
from fsrun.reading.choices import NO_CHOICES, Choices
from fsrun.request import holding_out
from fsrun.request.applying import check_applies
from fsrun.request.axes import MOST_SETTINGS, Axis, Range, Varied, parse_axes
from fsrun.request.config import read_config
from fsrun.request.inputs import (
    InstanceLike,
    Words,
    check_choices_apply,
    check_room,
    check_seed,
    check_workers,
    split_list,
    unique_instances,
)
from fsrun.request.variants import Definition, VariantLike, spelling_of
from fsrun.request.varying import Space, space_of
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.blindness import warn_if_blind
from fsrun.solvers.own.hosts import end_hosts
from fsrun.solvers.own.importing import refuse_during_import
from fsrun.system.machine import require_unix


@dataclass(frozen=True, kw_only=True)
class Settings:
    variant: VariantLike
    vary: Varied
    instances: str | Sequence[InstanceLike]
    test_instances: str | Sequence[InstanceLike] | None
    trials: int
    seeds: Words | None
    test_seeds: Words | None
    seed: int
    budget: Budget
    terms: Terms
    warm_up: bool
    workers: int | None
    out: Path
    address: str | None
    choices: Choices = NO_CHOICES
    config: Path | None = None
    solver_timeout: float | None = None
    token_file: Path | None = None


class Request(NamedTuple):
    question: Question
    settings: Settings
    solvers: dict[str, Definition]
    workers: int | None  # None for one on each CPU
    cluster: Cluster | None


def resolve(settings: Settings) -> Request:
    require_unix("a tuning")
    refuse_during_import("a tuning")
    trials, seed = _checked_trials(settings.trials), check_seed(settings.seed)
    budget = settings.budget
    if not (axes := parse_axes(() if settings.vary is None else settings.vary)):
        raise InputError("say what to tune, as in --vary d=1..8 --vary t=0.1..2.0")
    workers = check_workers(settings.workers)
    cluster = chosen_cluster(settings.address, settings.token_file)
    in_file, solvers = read_config(settings.config)
    space = space_of(
        settings.variant, axes, budget, solvers, settings.solver_timeout, settings.warm_up
    )
    end_hosts()  # the workers have their own
    if unused := sorted(in_file.keys() - {"variants"}):
        warn(f"A tuning takes only the solvers from {settings.config}, not its {listed(unused)}.")

    search, test = _samples(settings)
    runs = (trials + 1) * len(search.instances) * len(search.seeds)
    if max(runs, 2 * len(test.instances) * len(test.seeds)) > MAX_TASKS:
        raise InputError(f"this may take over the limit of {MAX_TASKS:,} tasks; give fewer seeds")
    default_setting = _default_setting(space)
    question = Question(
        defaults=space.variant(default_setting if space.base.own else {}),
        default_setting=default_setting,
        dimensions=tuple(map(_dimension, space.axes)),
        variant_of=space.variant,
        budget=budget,
        search=search,
        test=test,
        trials=trials,
        seed=seed,
        stand_ins=space.required,
    )
    check_applies(question.defaults, search.instances + test.instances)
    warn_if_blind([question.defaults], search.instances + test.instances)
    if len(test.instances) < holding_out.FEWEST_TO_TEST:
        warn(
            f"No gain can be significant on {counted(len(test.instances), 'test instance')}; "
            f"give --test-instances at least {holding_out.FEWEST_TO_TEST}."
        )
    if workers and not cluster:
        check_room(workers, budget)
    return Request(question, settings, solvers, workers, cluster)


def _checked_trials(trials: int) -> int:
    if not isinstance(trials, Integral) or not 1 <= trials <= MOST_SETTINGS:
        raise InputError(
            f"trials must be a whole number from 1 to {MOST_SETTINGS:,}, not {trials!r}"
        )
    return int(trials)


def _samples(settings: Settings) -> tuple[Sample, Sample]:
    def read(words: str | Sequence[InstanceLike], choices: Choices) -> list[Instance]:
        return unique_instances(words, Path(), choices, settings.terms)

    searched, tested, choices = settings.instances, settings.test_instances, settings.choices
    if tested is None:
        search, test = holding_out.held_out(read(searched, choices))
    else:
        # How to read a file may concern only one of the two lists.
        for_test = choices if _can_apply(choices, tested) else NO_CHOICES
        is_only_for_test = for_test is choices and not _can_apply(choices, searched)
        instances = read(searched, NO_CHOICES if is_only_for_test else choices)
        search, test = holding_out.kept_apart(instances, read(tested, for_test))
    return holding_out.with_seeds(search, test, settings.seeds, settings.test_seeds)


def _can_apply(choices: Choices, words: str | Sequence[InstanceLike]) -> bool:
    try:
        check_choices_apply(split_list(words, "instances"), choices)
    except InputError:
        return False
    return True


def _default_setting(space: Space) -> dict[str, Any]:
    """What the solver can do without is left to it, unless its default can stand in a name.

    A parameter that it needs gets a fixed value, as the winner needs something to beat.
    """
    setting = {
        name: value
        for name, value in space.defaults.items()
        if not space.base.own or spelling_of(value) == str(value)
    }
    for axis in space.axes:
        if axis.name in space.required:
            setting[axis.name] = _middle(axis) if isinstance(axis, Range) else axis.values[0]
            tell(f"{axis.name} has no default, so {setting[axis.name]} stands in for one.")
    return setting


def _middle(axis: Range) -> Any:
    interval = Interval(axis.name, axis.low, axis.high, axis.is_whole)
    return interval.value_at(interval.rounded((axis.low + axis.high) / 2))


def _dimension(axis: Axis) -> Dimension:
    if isinstance(axis, Range):
        return Interval(axis.name, axis.low, axis.high, axis.is_whole)
    return Options.of(axis.name, axis.values)
