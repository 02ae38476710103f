"""Runs variants on one instance."""

import math
from dataclasses import dataclass, replace
from time import perf_counter, thread_time

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.compilation import KernelNeed, load_kernels
from fsrun.solvers.variants import Start, Tabu, Variant
from fsrun_kernels.tables import lane_type

_SLICE_SECONDS = 0.05  # Python sees Ctrl-C only between calls of a kernel
_UNLIMITED = 2**63 - 1


@dataclass(frozen=True)
class Solution:
    permutation: list[int]
    trace: list[tuple[float, int]]  # each new best as (seconds, Cmax), the start's included
    start_cmax: int
    start_seconds: float
    cpu_seconds: float
    search_seconds: float = 0.0
    iterations: int = 0

    @property
    def cmax(self) -> int:
        return self.trace[-1][1]


class Solver:
    """Solves one instance with one seed and budget. It builds each start only once."""

    def __init__(
        self,
        instance: Instance,
        seed: int,
        budget: Budget,
        starts: dict[Start, Solution] | None = None,
    ) -> None:
        self.instance, self.seed, self.budget = instance, seed, budget
        self.starts = dict(starts or {})
        self._lanes = lane_type(instance.times)
        self._seconds = budget.seconds(instance.n, instance.m) or math.inf

    def solve(self, variant: Variant) -> Solution:
        load_kernels(KernelNeed(self._lanes, variant.search is not None))
        if variant.start not in self.starts:
            self.starts[variant.start] = self._build(variant.start)
        start = self.starts[variant.start]
        return self._search(variant.search, start) if variant.search else start

    def _build(self, start: Start) -> Solution:
        from fsrun_kernels.neh import neh_improvements  # numba is slow to import

        began, cpu_began = perf_counter(), thread_time()
        trace, permutation = [], []
        for cmax, order in neh_improvements(
            self.instance.times,
            self._lanes,
            start.tie_break,
            orders=start.tie_orders or 1,
            seed=self.seed if start.tie_orders else 0,
            deadline=began + self._seconds,
        ):
            trace.append((perf_counter() - began, cmax))
            permutation = order.tolist()
        seconds, cpu_seconds = perf_counter() - began, thread_time() - cpu_began
        return Solution(permutation, trace, trace[-1][1], seconds, cpu_seconds)

    def _search(self, tabu: Tabu, start: Solution) -> Solution:
        from fsrun_kernels.tabu import TabuSearch

        instance, timed = self.instance, self._seconds < math.inf
        iterations = _UNLIMITED if timed else tabu.iterations(instance.n, self.budget)
        began, cpu_began = perf_counter(), thread_time()
        order, rules = np.array(start.permutation, np.int32), tabu.rules(instance.n, instance.m)
        search = TabuSearch(instance.times, self._lanes, order, rules)
        trace = list(start.trace)
        while not search.has_made(iterations):
            spent = start.start_seconds + perf_counter() - began
            if spent >= self._seconds or (timed and search.best_cmax == instance.lower_bound):
                break
            improvements = search.advance(iterations, min(_SLICE_SECONDS, self._seconds - spent))
            trace += [(spent + moment, cmax) for moment, cmax in improvements]
        return replace(
            start,
            permutation=search.best_order.tolist(),
            trace=trace,
            search_seconds=perf_counter() - began,
            cpu_seconds=start.cpu_seconds + thread_time() - cpu_began,
            iterations=search.iterations,
        )
