"""Whether a target can be set on these instances."""

from collections.abc import Sequence

from fsrun import catalogue
from fsrun.engine.tasks import target_of
from fsrun.errors import InputError
from fsrun.notices import listed, warn
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget


def check_target(budget: Budget, instances: Sequence[Instance]) -> None:
    if not (target := budget.target):
        return
    published = [(instance, catalogue.look_up(instance.fingerprint)) for instance in instances]
    unknown = [instance for instance, bounds in published if not bounds]
    if target.is_relative and unknown:
        which = listed([instance.name for instance in unknown])
        raise InputError(
            f"the target {target.label} needs a published value, but fsrun has none for {which} "
            f"({unknown[0].model.label}); give a number as the target"
        )
    hopeless = [i.name for i, bounds in published if target_of(i, budget, bounds) < i.lower_bound]
    if hopeless:
        warn(
            f"The target {target.label} is below the lower bound of {listed(hopeless)}, so no run "
            "can reach it. A per cent is written as 1%."
        )
