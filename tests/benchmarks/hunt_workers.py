"""What many workers on one instance are worth in a hunt, at equal CPU time.

Usage: python tests/benchmarks/hunt_workers.py JOBS MACHINES CPU_SECONDS [--workers 8]

The real scheduler deals real tasks to simulated workers, whose tasks run here one after another. A
result reaches the scheduler when its task would have ended. The instances are generated.
"""

import argparse
import heapq
import statistics
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

from fsrun.catalogue.taillard import generate_times
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.tasks import run_task
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.solve import Solver

AUTO = parse_variant("auto")
# The scheduler's clock runs so much faster, or its shortest tasks would fill the whole hunt.
HASTE = 15


class TargetWithoutPool(Target):
    """Every task goes on from the one best order."""

    def offer_to_pool(self, rows):
        self.pool = [self.best] * 100  # so full that no fresh start is made to stock it


def hunt(instance, workers, cpu_seconds, kind=Target):
    """The best value."""
    target, now = kind(instance, None), 0.0
    campaign = Campaign({instance.fingerprint: target}, AUTO, 0, HASTE * cpu_seconds / workers)
    scheduler = Scheduler(campaign, range(workers), lambda: now)
    reports = [(0.0, number, Report()) for number in range(workers)]
    while reports:
        now, number, report = heapq.heappop(reports)
        if lease := scheduler.exchange(number, report):
            solver = lease.batches[0].solver
            limit = solver.budget.time_limit
            solver.budget = replace(solver.budget, time_limit=limit / HASTE, clock="cpu")
            row = run_task(solver, AUTO, None) | {"search_seconds": limit}
            heapq.heappush(reports, (now + limit, number, Report({solver.seed: row})))
    return target.best.value


def solve(instance, cpu_seconds):
    return Solver(instance, 0, Budget(time_limit=cpu_seconds, clock="cpu")).solve(AUTO).value


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jobs", type=int)
    parser.add_argument("machines", type=int)
    parser.add_argument("cpu_seconds", type=float, help="of all workers together")
    parser.add_argument("--workers", type=int, default=8)
    parser.add_argument("--instances", type=int, default=12)
    arguments = parser.parse_args()
    many, seconds = arguments.workers, arguments.cpu_seconds
    instances = [
        Instance(f"generated-{seed}", generate_times(arguments.jobs, arguments.machines, seed))
        for seed in range(1001, 1001 + arguments.instances)
    ]
    with_many = partial(hunt, workers=many, cpu_seconds=seconds)
    searches = {
        f"{many} workers": with_many,
        f"{many} workers and no pool": partial(with_many, kind=TargetWithoutPool),
        "One worker for as long": partial(hunt, workers=1, cpu_seconds=seconds / many),
        "One worker with as much CPU time": partial(hunt, workers=1, cpu_seconds=seconds),
        "One run of `solve` with as much": partial(solve, cpu_seconds=seconds),
    }
    print("| Search | Mean Cmax | Above the first | Standard error |")
    first = None
    with ProcessPoolExecutor(2) as cores:
        for name, search in searches.items():
            values = list(cores.map(search, instances))
            first = first or values
            losses = [value - own for value, own in zip(values, first, strict=True)]
            error = statistics.stdev(losses) / len(losses) ** 0.5
            figures = statistics.fmean(values), statistics.fmean(losses), error
            print(f"| {name} | {' | '.join(f'{figure:.1f}' for figure in figures)} |", flush=True)


if __name__ == "__main__":
    main()
