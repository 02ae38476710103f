"""Warns of an own solver that is not told all of the problem that it is scored on."""

from collections.abc import Collection, Iterable, Sequence

from fsrun.notices import warn
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Shop
from fsrun.solvers.own.problem_data import NAMES
from fsrun.solvers.variants import Variant


def warn_if_blind(variants: Iterable[Variant], instances: Sequence[Instance]) -> None:
    """Once for each. The variants must have been checked, which finds out what they take."""
    models = {instance.model.label: instance.model for instance in instances}.values()
    for variant in variants:
        if not (own := variant.own):
            continue
        for model in models:
            if names := _unseen(model, own.data_taken):
                warn(
                    f"{variant.name} cannot see the problem, but its orders are scored by the "
                    f"{model.label}; {own.program.how_to_take(names)}."
                )
                break


def _unseen(model: Model, taken: Collection[str]) -> list[str]:
    """What sets the problem apart from the classic one, and a solver does not take."""
    matters = {
        "objective": model.objective.is_sum and "due" not in taken,
        "shop": model.shop is not Shop.PLAIN,
        "due": model.objective.counts_lateness,
        "weight": model.weight is not None,
        "release": model.release is not None,
        "setups": model.setups is not None,
    }
    return [name for name in NAMES if matters[name] and name not in taken]
