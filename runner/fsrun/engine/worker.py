"""Works through a lease."""

from time import perf_counter

from fsrun.engine.messages import Lease, Report, Starts
from fsrun.engine.scheduler import LEASE_SECONDS
from fsrun.engine.tasks import failure_row, run_task
from fsrun.solvers.budget import Budget
from fsrun.solvers.solve import Solver


def run_lease(lease: Lease, budget: Budget, patience: float = 2 * LEASE_SECONDS) -> Report:
    """Run the tasks in order. If they outlast `patience`, report early and hand back the rest."""
    report, began = Report(), perf_counter()
    for batch in lease:
        solver = Solver(batch.instance, batch.seed, budget, batch.starts)
        new_starts: Starts = {}
        report.new_starts.append(new_starts)
        for variant in batch.variants:
            try:
                report.rows.append(run_task(solver, variant))
                if variant.start not in batch.starts:
                    new_starts[variant.start] = solver.starts[variant.start]
            except Exception as error:
                report.failures.append(failure_row(solver, variant, error))
            report.busy_seconds = perf_counter() - began
            if report.busy_seconds >= patience:
                return report
    return report
