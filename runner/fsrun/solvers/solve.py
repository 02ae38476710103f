"""Runs variants on one instance."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from time import perf_counter, thread_time

from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import CLOCKS, Budget
from fsrun.solvers.compilation import load_kernel, start_kernel
from fsrun.solvers.own import session
from fsrun.solvers.run import Run, Solution, Watcher
from fsrun.solvers.shops.start import neh_start
from fsrun.solvers.target import NO_TARGET
from fsrun.solvers.team import run_as_team
from fsrun.solvers.variants import Start, Variant
from fsrun_kernels.tables import LaneType, Order


@dataclass
class Solver:
    """Solves one instance with one seed and budget. It builds each start only once."""

    instance: Instance
    seed: int
    budget: Budget
    given: Given | None = None  # takes the place of every search's own start
    starts: dict[Start, Solution] = field(default_factory=dict)
    on_compile: Callable[[], object] | None = None
    on_output: Callable[[str], object] | None = None  # gets what an own solver has printed
    workers: int = 1  # threads that search together

    def solve(
        self, variant: Variant, watcher: Watcher | None = None, stop_at: int = NO_TARGET
    ) -> Solution:
        """`stop_at` is the value of the budget's target, and so the same in every call."""
        if own := variant.own:
            given = self.given if own.takes_start else None
            task = self.instance, self.seed, self.budget
            return session.run(own, *task, given, self.on_output, stop_at)
        assert variant.start
        assert variant.applies_to(self.instance.model)
        search = variant.method_for(self.instance.model)
        if search and self.given:
            start = Solution.of_given(self.given)
        else:
            if variant.start not in self.starts:
                self.starts[variant.start] = self._build(variant.start, stop_at)
            start = self.starts[variant.start]
        if not search or start.value <= stop_at:
            return start
        lanes = search.lanes(self.instance, start.value)
        for kernel in search.kernels(self.instance):
            load_kernel(kernel, lanes, self.on_compile)
        task = self.instance, self.seed, self.budget
        relatives = self.given.relatives if self.given else ()
        run = Run(*task, start, lanes, watcher, stop_at, relatives, self.workers)
        if self.workers > 1:
            return run_as_team(search.run, run)
        search.run(run)
        return run.solution()

    def _build(self, start: Start, stop_at: int) -> Solution:
        instance, (kernel, lanes) = self.instance, start_kernel(self.instance)
        load_kernel(kernel, lanes, self.on_compile)
        began, cpu_began = perf_counter(), thread_time()
        clock, trace, permutation = CLOCKS[self.budget.clock], [], []
        origin, limit = clock(), self.budget.seconds(instance.n, instance.m) or math.inf
        for value, order in self._orders(start, lanes, lambda: clock() - origin >= limit):
            trace.append((clock() - origin, value))
            permutation = order.tolist()
            if value <= stop_at:
                break
        seconds, cpu_seconds = perf_counter() - began, thread_time() - cpu_began
        return Solution(permutation, trace, trace[-1][1], seconds, cpu_seconds)

    def _orders(
        self, start: Start, lanes: LaneType, is_late: Callable[[], bool]
    ) -> Iterator[tuple[int, Order]]:
        """Each better than the last."""
        if not self.instance.model.is_classic:
            return neh_start(self.instance, is_late)
        from fsrun_kernels.neh.search import neh_improvements  # numba is slow to import

        orders, seed = (start.tie_orders, self.seed) if start.tie_orders else (1, 0)
        times, ties = self.instance.times, start.tie_break
        return neh_improvements(times, lanes, ties, orders=orders, seed=seed, is_late=is_late)
