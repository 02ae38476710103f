"""The lease that runs variants on instances."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from time import perf_counter
from typing import NamedTuple

from fsrun.catalogue import Entry
from fsrun.engine.messages import LEASE_SECONDS, Activity, Outcomes, Report, Starts
from fsrun.engine.tasks import failure_row, report_finds, run_task
from fsrun.problem.instance import value_decimals
from fsrun.problem.units import as_text
from fsrun.results.rows import Row
from fsrun.solvers.compilation import KernelNeed, likely_kernels, load_kernels
from fsrun.solvers.solve import Solver
from fsrun.solvers.variants import Variant


class Batch(NamedTuple):
    """Some tasks on one instance and seed."""

    solver: Solver  # with the starts that have been built so far
    tasks: dict[int, Variant]
    bounds: Entry | None = None  # for the rows; the solver never sees them
    report_below: int = 0  # a value below this is reported at once, before its task ends
    returns_starts: bool = True  # those that it builds, for other tasks to use


class BatchLease(NamedTuple):
    batches: list[Batch]
    patience: float = 2 * LEASE_SECONDS  # after this, the worker hands back what it has not begun
    later_kernels: frozenset[KernelNeed] = frozenset()  # that the worker may still lack

    @property
    def activity(self) -> Activity:
        solver, variant = self.batches[0].solver, next(iter(self.batches[0].tasks.values()))
        start = f"seed {solver.seed}"
        if solver.given and variant.search:
            start = f"from {as_text(solver.given.value, value_decimals(solver.instance))}"
        tasks = sum(len(batch.tasks) for batch in self.batches)
        return Activity(f"{solver.instance.name} {variant.name} {start}", tasks - 1)

    @property
    def _kernels(self) -> set[KernelNeed]:
        needs = (likely_kernels([b.solver.instance], list(b.tasks.values())) for b in self.batches)
        return set().union(*needs)

    def run(
        self,
        on_find: Callable[[Row], object],
        on_overdue: Callable[[Outcomes], object] = lambda _: None,
    ) -> Report:
        """Run the tasks in order, until they are done or the patience is up."""
        if self.later_kernels and self.later_kernels & self._kernels:
            load_kernels(self.later_kernels)  # all, so that the workers share the compiling
        report, began = Report(), perf_counter()

        def hand_over() -> None:
            on_overdue(report.outcomes.copy())

        with _alarm(self.patience, hand_over) if self.activity.more_tasks else nullcontext():
            for _ in self._run_each(report, on_find):
                report.busy_seconds = perf_counter() - began
                if report.busy_seconds >= self.patience:
                    break
        return report

    def _run_each(self, report: Report, on_find: Callable[[Row], object]) -> Iterator[None]:
        """Yields whenever it has added a task to the report."""
        for solver, tasks, bounds, report_below, returns_starts in self.batches:
            known = set(solver.starts)
            new_starts: Starts = {}
            report.new_starts.append(new_starts)
            for task, variant in tasks.items():
                watcher = report_finds(solver, variant, bounds, report_below, on_find)
                try:
                    report.outcomes[task] = run_task(solver, variant, bounds, watcher)
                except Exception as error:
                    report.outcomes[task] = failure_row(solver, variant, error)
                if returns_starts:
                    new_starts |= {new: solver.starts[new] for new in solver.starts.keys() - known}
                yield


@contextmanager
def _alarm(seconds: float, action: Callable[[], object]) -> Iterator[None]:
    """Takes the action in another thread, if the block lasts so long."""
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), action)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
