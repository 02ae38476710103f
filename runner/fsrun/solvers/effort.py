"""Rough running times, for ordering and batching tasks. The scheduler corrects their scale."""

from functools import cached_property, lru_cache

from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.variants import Start, Variant
from fsrun_kernels.neh.rules import TieBreak
from fsrun_kernels.neh.ties import count_arrangements, priority_order, tie_groups
from fsrun_kernels.tables import lane_type, lanes_in_vector

# Seconds, as a fixed part and a part for each vector of operations, on a core with AVX-512.
_INSERTION = (0.1e-6, 4e-9)
_TIE_ORDER = 15e-6
_CHECK = (150e-6, 60e-9)  # for each task; the second part is for each operation
_OWN_SOLVER = 0.1  # a mere guess
_NEW_OPENINGS = 0.3  # the share of mNEH's orders that do not repeat an earlier one


@lru_cache(maxsize=1)  # planning asks about one instance for each variant in turn
def schedule_vectors(instance: Instance) -> float:
    """How many vectors a table of all operations fills."""
    return instance.m * (instance.n / lanes_in_vector(lane_type(instance.times)) + 1)


class Effort:
    """Estimates for one instance and budget."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._limit = budget.seconds(instance.n, instance.m)

    @cached_property
    def _tie_arrangements(self) -> int:
        times = self._instance.times
        return count_arrangements(tie_groups(times, priority_order(times, TieBreak.NONE)))

    def start_seconds(self, start: Start | None) -> float:
        if not start:
            return 0.0
        neh = self._instance.n * (_INSERTION[0] + _INSERTION[1] * schedule_vectors(self._instance))
        orders = min(start.tie_orders, self._tie_arrangements) if start.tie_orders else 1
        seconds = neh + (orders - 1) * (_TIE_ORDER + _NEW_OPENINGS * neh)
        return min(seconds, self._limit or seconds)

    def seconds_after_start(self, variant: Variant) -> float:
        check = _CHECK[0] + _CHECK[1] * self._instance.times.size
        if variant.own:
            return check + (self._limit or _OWN_SOLVER)
        if not (method := variant.method_for(self._instance.model)):
            return check
        if self._limit:
            return check + self._limit - self.start_seconds(variant.start)
        return check + method.seconds(self._instance, self._budget)
