"""The real scheduler, with pretend workers and a pretend clock."""

import heapq

from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler
from support.examples import sweep_of


def whole_plan(*arguments, **options):
    sweep = sweep_of(*arguments, **options)
    return sweep.plan_missing(sweep.empty_grid().done)


def tasks_in(lease):
    """(instance, seed, variant) by task number."""
    return {
        number: (batch.solver.instance.name, batch.solver.seed, variant.name)
        for batch in (lease.batches if lease else [])
        for number, variant in batch.tasks.items()
    }


def estimates(plan):
    sweep = plan.sweep
    return {
        (sweep.instances[group.instance].name, sweep.seeds[seed], sweep.variants[v].name): seconds
        for group in plan.groups
        for seed in group.seeds
        for v, seconds in group.tasks
    }


def report_on(tasks, busy_seconds=0.0):
    result = {"value": 1, "ub_best": None, "ub_original": None}
    return Report({n: result | {"task": task} for n, task in tasks.items()}, [], busy_seconds)


def simulate(plan, workers, slowness=1.0, most_tasks=None):
    """Workers that take `slowness` times the estimates. Yields (time, update) at each report."""
    now, seconds = 0.0, estimates(plan)
    scheduler = Scheduler(plan, range(workers), clock=lambda: now)
    reports = [(0.0, number, Report()) for number in range(workers)]
    while reports:
        now, number, report = heapq.heappop(reports)
        if tasks := dict(list(tasks_in(scheduler.exchange(number, report)).items())[:most_tasks]):
            busy = slowness * sum(seconds[task] for task in tasks.values())
            heapq.heappush(reports, (now + busy, number, report_on(tasks, busy)))
        yield now, scheduler.collect()
