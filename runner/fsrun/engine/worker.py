"""Works through a lease."""

from collections.abc import Callable
from time import perf_counter

from fsrun.engine.messages import LEASE_SECONDS, Lease, Report, Starts
from fsrun.engine.tasks import failure_row, report_finds, run_task
from fsrun.results.rows import Row


def run_lease(
    lease: Lease, on_find: Callable[[Row], object], patience: float = 2 * LEASE_SECONDS
) -> Report:
    """Run the tasks in order. If they outlast `patience`, report early and hand back the rest."""
    report, began = Report(), perf_counter()
    for solver, variants, bounds, report_below in lease:
        known = set(solver.starts)
        new_starts: Starts = {}
        report.new_starts.append(new_starts)
        for variant in variants:
            watcher = report_finds(solver, variant, bounds, report_below, on_find)
            try:
                report.rows.append(run_task(solver, variant, bounds, watcher))
            except Exception as error:
                report.failures.append(failure_row(solver, variant, error))
            new_starts |= {start: solver.starts[start] for start in solver.starts.keys() - known}
            report.busy_seconds = perf_counter() - began
            if report.busy_seconds >= patience:
                return report
    return report
