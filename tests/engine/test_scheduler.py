import heapq
from collections import Counter

import pytest

from fsrun.engine.messages import Report
from fsrun.engine.plan import plan_missing
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.worker import run_lease
from support.examples import sweep_of


def whole_plan(*arguments, **options):
    sweep = sweep_of(*arguments, **options)
    return plan_missing(sweep, sweep.empty_grid().done)


def tasks_in(lease):
    return [
        (b.solver.instance.name, b.solver.seed, variant.name)
        for b in lease
        for variant in b.variants
    ]


def estimates(plan):
    return {
        (bundle.instance.name, bundle.seed, task.variant.name): task.seconds
        for bundle in plan.bundles
        for task in bundle.tasks
    }


def simulate(plan, workers, slowness=1.0, most_tasks=None):
    """Workers that take `slowness` times the estimates. Yields (time, update) at each report."""
    now, seconds = 0.0, estimates(plan)
    scheduler = Scheduler(plan, workers, clock=lambda: now)
    reports = [(0.0, number, Report()) for number in range(workers)]
    while reports:
        now, number, report = heapq.heappop(reports)
        if tasks := tasks_in(scheduler.exchange(number, report))[:most_tasks]:
            busy = slowness * sum(seconds[task] for task in tasks)
            heapq.heappush(reports, (now + busy, number, Report(tasks, busy_seconds=busy)))
        yield now, scheduler.collect()


@pytest.mark.parametrize(("workers", "most_tasks"), [(1, None), (3, None), (3, 2), (500, None)])
def test_every_task_runs_exactly_once(workers, most_tasks):
    plan = whole_plan("ta001,ta051,ta111", "all", seeds=[0, 1])
    updates = [update for _, update in simulate(plan, workers, most_tasks=most_tasks)]
    assert Counter(row for update in updates for row in update.rows) == Counter(
        estimates(plan).keys()
    )
    assert not any(
        update.rows for update in updates[[u.is_last for u in updates].index(True) + 1 :]
    )


def test_only_missing_tasks_are_planned():
    sweep = sweep_of("ta001,ta002", "neh,11e")
    done = sweep.empty_grid().done
    done[0], done[1, 0, 0] = True, True
    assert list(estimates(plan_missing(sweep, done))) == [("ta002", 0, "11e")]


def test_long_tasks_go_first_and_alone_and_short_ones_in_batches():
    scheduler = Scheduler(whole_plan("ta001,ta111", "v1,v4", iterations=50_000), 1)
    assert tasks_in(scheduler.exchange(0, Report())) == [("ta111", 0, "v1")]
    assert len(tasks_in(Scheduler(whole_plan("20x5", "all"), 1).exchange(0, Report()))) > 10


def test_workers_keep_to_their_own_instance_until_work_runs_short():
    scheduler = Scheduler(whole_plan("ta001,ta002", "5e,6e,7e", time_limit=9), 3)

    def next_instance(number, finished):
        [(instance, *_)] = tasks_in(scheduler.exchange(number, Report([{}] * finished)))
        return instance

    assert [next_instance(0, 0), next_instance(1, 0), next_instance(0, 1)] == [
        "ta001",
        "ta002",
        "ta001",
    ]
    assert next_instance(2, 0) == "ta002"  # which has the most left


def test_a_worker_that_joins_in_is_given_the_start():
    scheduler = Scheduler(whole_plan("ta051", "5e,6e,7e", iterations=20_000), 2)
    first = run_lease(scheduler.exchange(0, Report()), print)
    scheduler.exchange(0, first)
    second = run_lease(scheduler.exchange(1, Report()), print)
    assert second.rows[0]["start_seconds"] == first.rows[0]["start_seconds"]
    assert second.new_starts == [{}]


@pytest.mark.parametrize("slowness", [0.5, 4])
def test_the_forecast_learns_the_machines_pace_and_workers_end_together(slowness):
    history = list(simulate(whole_plan("taillard", "all"), 4, slowness))
    end, last = history[-1]
    for now, update in history:
        if now > end / 5:
            assert now + update.seconds_left == pytest.approx(end, rel=0.1)
    assert (last.fraction_done, last.busy_fraction) == pytest.approx((1, 1), abs=0.02)


def test_a_stop_waits_for_batches_but_not_for_single_tasks():
    batches = Scheduler(whole_plan("20x5", "all"), 1)
    batches.exchange(0, Report())
    batches.stop()
    assert not batches.collect().is_last
    assert batches.exchange(0, Report([{"cmax": 1}])) == []
    last = batches.collect()
    assert (last.is_last, last.rows) == (True, [{"cmax": 1}])

    singles = Scheduler(whole_plan("20x5", "thesis", time_limit=60), 1)
    singles.exchange(0, Report())
    singles.stop()
    assert singles.collect().is_last
