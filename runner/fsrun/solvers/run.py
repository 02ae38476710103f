"""One search in progress: its best solution so far, and its clock."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter, thread_time

import numpy as np

from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.commons import Commons
from fsrun.solvers.target import NO_TARGET
from fsrun_kernels.tables import LaneType, Order

_SLICE_SECONDS = 0.05  # Python sees Ctrl-C only between calls of a kernel
# How late a target's hit may be seen, where a kernel does not return at each new best.
_HIT_SECONDS, _HIT_SHARE = 0.001, 0.01
_SEED_STEP = 2**40 + 1  # between teammates: odd, and far from the seeds that people choose


@dataclass(frozen=True)
class Solution:
    permutation: list[int]
    trace: list[tuple[float, int]]  # each new best as (seconds, value), the start's included
    start_value: int
    start_seconds: float = 0.0
    cpu_seconds: float = 0.0
    search_seconds: float = 0.0
    iterations: int = 0
    lower_bound: int = 0  # as far as the search has proven it
    was_given: bool = False  # the start came from outside

    @classmethod
    def of_given(cls, given: Given) -> "Solution":
        return cls(list(given.permutation), [(0, given.value)], given.value, was_given=True)

    @property
    def value(self) -> int:
        return self.trace[-1][1]


Watcher = Callable[["Run"], None]
"""Is shown the run between the slices of its search."""


class Run:
    def __init__(
        self,
        instance: Instance,
        seed: int,
        budget: Budget,
        start: Solution,
        lanes: LaneType,
        watcher: Watcher | None = None,
        stop_at: int = NO_TARGET,
        relatives: Sequence[Sequence[int]] = (),
        workers: int = 1,
    ) -> None:
        self.instance, self.seed, self.budget, self.lanes = instance, seed, budget, lanes
        self.limit = budget.seconds(instance.n, instance.m) or math.inf
        self.order: Order = np.array(start.permutation, np.int32)
        self.value = start.value
        self.iterations = 0
        self.lower_bound = instance.lower_bound  # a search may prove a higher one
        self.was_given = start.was_given
        self.relatives = [np.array(order, np.int32) for order in relatives]
        self.commons, self.rank = Commons(workers, self.value, self.order), 0
        self._start, self._trace, self._watcher = start, list(start.trace), watcher
        self._stop_at = stop_at  # private, as no search may steer by it
        self._began, self._cpu_began = perf_counter(), thread_time()

    @property
    def is_timed(self) -> bool:
        return self.limit < math.inf

    @property
    def elapsed(self) -> float:
        """On the budget's clock, with the start."""
        if self.budget.clock == "cpu":
            return self._start.cpu_seconds + thread_time() - self._cpu_began
        return self._start.start_seconds + perf_counter() - self._began

    @property
    def has_target(self) -> bool:
        return self._stop_at != NO_TARGET

    @property
    def is_at_target(self) -> bool:
        return self.value <= self._stop_at

    @property
    def is_over(self) -> bool:
        has_arrived = self.value == self.lower_bound or self.is_at_target
        return has_arrived or self.commons.is_closed or self.elapsed >= self.limit

    def next_slice(self) -> float:
        """How many seconds the next call of a kernel may take."""
        if self._watcher:
            self._watcher(self)
        elapsed = self.elapsed
        seconds = min(_SLICE_SECONDS, self.limit - elapsed)
        if self.has_target:
            return min(seconds, max(_HIT_SECONDS, _HIT_SHARE * elapsed))
        return seconds

    def offer(self, value: int, order: Order, found_at: float | None = None) -> None:
        """Keep the order if it is no worse. An equal one lets a search drift along a plateau."""
        if value < self.value:
            # A kernel tells wall time, which may run ahead of the CPU's.
            self._trace.append((min(found_at or math.inf, self.elapsed), value))
        if value <= self.value:
            self.value, self.order = value, order.copy()
            self.commons.offer(value, self.order)

    def teammate(self, rank: int) -> "Run":
        """A run like this one, with the same clock and commons but another seed."""
        run = copy.copy(self)
        run.rank, run.seed = rank, (self.seed + rank * _SEED_STEP) % 2**63
        run._trace, run._watcher = [], None
        return run

    def catch_up(self) -> None:
        """Take over the best order and the highest bound of any teammate."""
        self.commons.raise_bound(self.lower_bound)
        self.lower_bound = self.commons.lower_bound
        if self.commons.best[0] < self.value:
            self.offer(*self.commons.best)

    def solution(self) -> Solution:
        return Solution(
            permutation=self.order.tolist(),
            trace=list(self._trace),
            start_value=self._start.start_value,
            start_seconds=self._start.start_seconds,
            search_seconds=perf_counter() - self._began,
            cpu_seconds=self._start.cpu_seconds + thread_time() - self._cpu_began,
            iterations=self.iterations,
            lower_bound=self.lower_bound,
            was_given=self._start.was_given,
        )
