"""How soon runs reach their target. A miss is censored: it counts, and has no time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fsrun.analysis.problems import Described
from fsrun.analysis.traces import Floats
from fsrun.results.fairness import latest_answer
from fsrun.solvers.budget import Budget

_MISS = 200.0  # per cent of the limit: the 2 of PAR2


@dataclass(frozen=True)
class TargetTimes:
    targets: NDArray[np.int64]  # [instance]
    limits: Floats  # [instance], in seconds
    reached: Floats  # [instance, seed, variant], in seconds; infinite for a miss
    is_timed: bool  # else an instance's limit is the time of its longest run

    @property
    def succeeded(self) -> NDArray[np.bool_]:
        return np.isfinite(self.reached)

    @property
    def par2(self) -> Floats:
        """Each run's time to the target in per cent of the limit. A miss is worse than any hit."""
        return np.where(self.succeeded, 100 * self.reached / self.limits[:, None, None], _MISS)


def time_limits(budget: Budget, instances: Sequence[Described]) -> Floats:
    return np.array([budget.seconds(about.n, about.m) for about in instances], float)


def target_times(
    budget: Budget,
    instances: Sequence[Described],
    targets: NDArray[np.int64],
    reached: Floats,
    seconds: Floats,
) -> TargetTimes:
    """`seconds` has each run's length, and 0 for a missing run."""
    if budget.is_timed:
        limits = time_limits(budget, instances)
        # A solver that answers as its time ends is a moment late, and one that overruns has missed.
        reached = np.where(reached <= latest_answer(limits)[:, None, None], reached, np.inf)
    else:
        limits = seconds.max(axis=(1, 2), initial=np.finfo(float).eps)
    within = np.where(np.isfinite(reached), np.minimum(reached, limits[:, None, None]), np.inf)
    return TargetTimes(targets, limits, within, budget.is_timed)
