"""Works through a lease."""

from collections.abc import Callable
from time import perf_counter

from fsrun.engine.messages import Lease, Report, Starts
from fsrun.engine.tasks import failure_row, report_finds, run_task
from fsrun.results.rows import Row


def run_lease(lease: Lease, on_find: Callable[[Row], object]) -> Report:
    """Run the tasks in order, until they are done or the lease's patience is up."""
    report, began = Report(), perf_counter()
    for solver, tasks, bounds, report_below in lease.batches:
        known = set(solver.starts)
        new_starts: Starts = {}
        report.new_starts.append(new_starts)
        for task, variant in tasks.items():
            watcher = report_finds(solver, variant, bounds, report_below, on_find)
            try:
                report.outcomes[task] = run_task(solver, variant, bounds, watcher)
            except Exception as error:
                report.outcomes[task] = failure_row(solver, variant, error)
            new_starts |= {start: solver.starts[start] for start in solver.starts.keys() - known}
            report.busy_seconds = perf_counter() - began
            if report.busy_seconds >= lease.patience:
                return report
    return report
