"""Tunings without Ray: the real scheduler, ledger and store, with pretend workers and clock."""

import heapq
from dataclasses import replace
from pathlib import Path

import numpy as np

from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.tasks import failure_row
from fsrun.engine.tuning.plan import Tuning
from fsrun.problem.posing import USUAL_TERMS
from fsrun.request.tune import Settings, resolve
from fsrun.results.rows import published_columns
from fsrun.results.tuning_files import add_decisions
from fsrun.solvers.budget import Budget

# It spoils a good order by as many random swaps as its setting is far from a=6, b=3.
PLANTED = """
import random
def solve(times, seed, budget, a=1, b=8, idle=0):
    n, m = times.shape
    weights = [2 * machine - m + 1 for machine in range(m)]
    order = sorted(range(n), key=lambda job: -(times[job] @ weights))
    chance = random.Random(f"{seed} {a} {b} {idle} {times.sum()}")
    for _ in range(3 * (abs(a - 6) + abs(b - 3))):
        one, other = chance.sample(range(n), 2)
        order[one], order[other] = order[other], order[one]
    return order
"""


def request_of(variant="ig", vary=("d=1..8",), instances="ta001-ta030", **options):
    usual = Settings(
        variant=variant,
        vary=vary,
        instances=instances,
        test_instances=None,
        trials=20,
        seeds=None,
        test_seeds=None,
        seed=0,
        budget=Budget(),
        terms=USUAL_TERMS,
        warm_up=False,
        workers=None,
        out=Path("out"),
        address=None,
    )
    return resolve(replace(usual, **options))


def with_fresh_seeds(question, number):
    """So that no two numbers share a run."""
    search = question.search._replace(seeds=[2 * number])
    test = question.test._replace(seeds=[2 * number + 1])
    return replace(question, seed=number, search=search, test=test)


def really(lease):
    """Runs the solver, and counts a second for each run."""
    report = lease._replace(patience=np.inf).run(lambda _: None)
    return replace(report, busy_seconds=len(report.outcomes))


def pretending(value_of, seconds_of=lambda search, instance: 1.0):
    """For a built-in variant. `value_of(search, instance, seed)` may raise."""

    def run(lease):
        report = Report()
        for solver, tasks, *_ in lease.batches:
            [(number, variant)] = tasks.items()
            seconds = seconds_of(variant.search, solver.instance)
            row = failure_row(solver, variant, ValueError("no good"))
            try:
                value = value_of(variant.search, solver.instance, solver.seed)
            except ValueError:
                report.outcomes[number] = row
            else:
                del row["error"], row["traceback"]
                times = dict.fromkeys(["search_seconds", "cpu_seconds"], seconds)
                rest = {"start_seconds": 0.0, "trace_seconds": [seconds], "target": None}
                report.outcomes[number] = (
                    row | times | rest | {"value": value} | published_columns(value, None)
                )
            report.busy_seconds += seconds
        return report

    return run


def updates_of(history, run, workers=1, lose_scheduler_at=()):
    """Yields (time, update) at each report, once the history has followed it."""
    now, work = 0.0, Tuning(history)
    ledger, scheduler = work.new_ledger(), Scheduler(work, range(workers), lambda: now)
    reports, idle, step = [(0.0, number, Report()) for number in range(workers)], [], 0
    while True:
        now, number, report = heapq.heappop(reports)
        if lease := scheduler.exchange(number, report):
            report = run(lease)
            heapq.heappush(reports, (now + report.busy_seconds, number, report))
        else:
            idle.append(number)
        if (step := step + 1) in lose_scheduler_at:
            scheduler = Scheduler(ledger.remainder(), range(workers), lambda: now)  # noqa: B023
        update = scheduler.collect()
        ledger.record(update)
        history.follow(update)
        yield now, update
        if update.is_last:
            return
        while idle and update.waiting:
            heapq.heappush(reports, (now, idle.pop(), Report()))


def rows_of(history, run, workers=1, store=None, most_rows=np.inf, **options):
    """With a store, it keeps what the driver would."""
    rows = []
    if store:
        store.begin(Tuning(history).instances, lambda _: None)
    for _, update in updates_of(history, run, workers, **options):
        rows += update.rows
        if store:
            add_decisions(store, update.decisions)
            store.add(update.rows, update.failures)
        if len(rows) >= most_rows:
            break
    if store:
        store.save()
    return rows
