"""What many workers on one instance are worth in a hunt, at equal CPU time.

Usage: python tests/benchmarks/hunt_workers.py JOBS MACHINES [--workers 1 8] [--cpu-seconds 240]

The real scheduler deals real tasks to simulated workers, whose tasks run here one after another. A
result reaches the scheduler when its task would have ended. The instances are generated.
"""

import argparse
import heapq
import statistics
from dataclasses import replace

from fsrun.catalogue.taillard import generate_times
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.tasks import run_task
from fsrun.problem.instance import Instance
from fsrun.solvers.names import parse_variant

AUTO = parse_variant("auto")


class TargetWithoutPool(Target):
    """Every task goes on from the one best order."""

    def offer_to_pool(self, row):
        self.pool = [self.best] * 100  # so full that no fresh start is made to stock it


def hunt(target, workers, seconds, speed):
    """The best value. `speed` is how fast the simulated CPUs are, against this one."""
    campaign, now = Campaign({target.instance.fingerprint: target}, AUTO, 0, seconds), 0.0
    scheduler = Scheduler(campaign, range(workers), lambda: now)
    reports = [(0.0, number, Report()) for number in range(workers)]
    while reports:
        now, number, report = heapq.heappop(reports)
        if lease := scheduler.exchange(number, report):
            solver = lease.batches[0].solver
            limit = solver.budget.time_limit
            solver.budget = replace(solver.budget, time_limit=limit * speed, clock="cpu")
            row = run_task(solver, AUTO, None) | {"search_seconds": limit}
            heapq.heappush(reports, (now + limit, number, Report({solver.seed: row})))
    return target.best.value


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jobs", type=int)
    parser.add_argument("machines", type=int)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 8])
    parser.add_argument("--cpu-seconds", type=float, default=240, help="of all workers together")
    parser.add_argument("--speed", type=float, default=1, help="below 1 for a quicker simulation")
    parser.add_argument("--instances", type=int, default=8)
    parser.add_argument("--no-pool", action="store_true")
    arguments = parser.parse_args()
    kind = TargetWithoutPool if arguments.no_pool else Target
    instances = [
        Instance(f"generated-{seed}", generate_times(arguments.jobs, arguments.machines, seed))
        for seed in range(1001, 1001 + arguments.instances)
    ]
    for workers in arguments.workers:
        seconds = arguments.cpu_seconds / workers
        values = [hunt(kind(each, None), workers, seconds, arguments.speed) for each in instances]
        print(f"{workers} workers for {seconds:g} s: mean {statistics.fmean(values):.1f}", values)


if __name__ == "__main__":
    main()
