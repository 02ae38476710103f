from collections import Counter
from itertools import count

import pytest

from fsrun.engine.messages import Loss, Report
from fsrun.engine.scheduler import Scheduler
from fsrun.solvers.names import parse_variant
from support.examples import sweep_of
from support.simulation import estimates, report_on, simulate, tasks_in, whole_plan

KILLED, PRE_EMPTED = Loss("a", "its process ended"), Loss("a", "its node was lost", with_node=True)


@pytest.mark.parametrize(("workers", "most_tasks"), [(1, None), (3, None), (3, 2), (500, None)])
def test_every_task_runs_exactly_once(workers, most_tasks):
    plan = whole_plan("ta001,ta051,ta111", "all", seeds=[0, 1])
    updates = [update for _, update in simulate(plan, workers, most_tasks=most_tasks)]
    assert Counter(row["task"] for u in updates for row in u.rows) == Counter(list(estimates(plan)))
    assert not any(u.rows for u in updates[[u.is_last for u in updates].index(True) + 1 :])


def test_only_missing_tasks_are_planned():
    sweep = sweep_of("ta001,ta002", "neh,11e", seeds=[5, 6])
    done = sweep.empty_grid().done
    done[0], done[1, 0, 0], done[1, 1, 1] = True, True, True
    assert list(estimates(sweep.plan_missing(done))) == [("ta002", 5, "11e"), ("ta002", 6, "neh")]


def test_long_tasks_go_first_and_alone_and_short_ones_in_batches():
    scheduler = Scheduler(whole_plan("ta001,ta111", "v1,v4", iterations=50_000), [0])
    assert list(tasks_in(scheduler.exchange(0, Report())).values()) == [("ta111", 0, "v1")]
    assert (
        len(
            tasks_in(Scheduler(whole_plan("20x5", "?e", seeds=range(9)), [0]).exchange(0, Report()))
        )
        > 10
    )


def test_workers_keep_to_their_own_instance_until_work_runs_short():
    scheduler = Scheduler(whole_plan("ta001,ta002", "5e,6e,7e", time_limit=9), range(3))
    held, instances = {}, []
    for number in (0, 1, 0, 2):
        held[number] = tasks_in(scheduler.exchange(number, report_on(held.get(number, {}))))
        instances += [instance for instance, *_ in held[number].values()]
    assert instances == ["ta001", "ta002", "ta001", "ta002"]  # the last has the most left


def test_a_worker_that_joins_in_is_given_the_start():
    scheduler = Scheduler(whole_plan("ta051", "5e,6e,7e", iterations=20_000), range(2))
    first = scheduler.exchange(0, Report()).run(print)
    scheduler.exchange(0, first)
    second = scheduler.exchange(1, Report()).run(print)
    assert len({row["start_seconds"] for row in (first.outcomes | second.outcomes).values()}) == 1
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
    batches = Scheduler(whole_plan("20x5", "?e", seeds=range(9)), [0])
    tasks = tasks_in(batches.exchange(0, Report()))
    batches.stop()
    assert not batches.collect().is_last
    assert batches.exchange(0, report_on(tasks)) is None
    last = batches.collect()
    assert (last.is_last, list(last.outcomes)) == (True, list(tasks))

    singles = Scheduler(whole_plan("20x5", "thesis", time_limit=60), [0])
    singles.exchange(0, Report())
    singles.stop()
    assert singles.collect().is_last


@pytest.mark.parametrize("late_comes_first", [False, True])
def test_a_lost_workers_task_runs_again_and_only_one_result_counts(late_comes_first):
    scheduler = Scheduler(whole_plan("ta001", "11e", time_limit=9), range(2))
    tasks = tasks_in(scheduler.exchange(0, Report()))
    assert scheduler.exchange(1, Report()) is None
    scheduler.leave(0, PRE_EMPTED)
    assert scheduler.collect().waiting == 1
    assert tasks_in(scheduler.exchange(1, Report())) == tasks
    results = []
    for number in (0, 1) if late_comes_first else (1, 0):
        assert scheduler.exchange(number, report_on(tasks)) is None
        results.append(len(scheduler.collect().rows))
    assert results == [1, 0]


@pytest.mark.parametrize(("loss", "expected_tries"), [(KILLED, 3), (PRE_EMPTED, 12)])
def test_a_task_that_keeps_killing_fails_alone(loss, expected_tries):
    plan, killer = whole_plan("20x5", "neh,11e", seeds=range(40)), ("ta001", 0, "11e")
    scheduler, numbers, tries = Scheduler(plan), count(), 0
    scheduler.join(number := next(numbers))
    tasks = {}
    while tasks := tasks_in(scheduler.exchange(number, report_on(tasks))):
        if killer in tasks.values():
            scheduler.leave(number, loss)
            scheduler.join(number := next(numbers))
            tasks, tries = {}, tries + 1
    last = scheduler.collect()
    [failure] = last.failures
    assert (failure["instance"], failure["seed"], failure["variant"]) == killer
    assert (tries, len(last.rows), last.is_last) == (expected_tries, plan.tasks - 1, True)


def test_the_tasks_before_an_overdue_one_count_and_a_stop_waits_no_longer():
    scheduler = Scheduler(whole_plan("20x5", "?e", seeds=range(9)), [0])
    *finished, running = (tasks := tasks_in(scheduler.exchange(0, Report())))
    scheduler.stop()
    scheduler.deliver(0, report_on({number: tasks[number] for number in finished}).outcomes)
    update = scheduler.collect()
    assert (update.is_last, list(update.outcomes)) == (True, finished)
    scheduler.exchange(0, report_on(tasks))
    assert list(scheduler.collect().outcomes) == [running]


def test_workers_wait_while_too_many_results_are_uncollected():
    scheduler, tasks = Scheduler(whole_plan("ta001", "neh", seeds=range(50_000)), [0]), {}
    while tasks := tasks_in(scheduler.exchange(0, report_on(tasks))):
        pass
    update = scheduler.collect()
    assert (10_000 <= len(update.rows) < 20_000, update.waiting > 0) == (True, True)
    assert scheduler.exchange(0, Report())


def test_a_start_that_many_need_is_built_first_and_the_long_tasks_do_not_wait_for_it():
    scheduler = Scheduler(whole_plan("ta111,20x5", "all"), range(32))
    firsts = [next(iter(tasks_in(scheduler.exchange(n, Report())).values())) for n in range(32)]
    on_large = [variant for instance, _, variant in firsts if instance == "ta111"]
    assert parse_variant(on_large[0]).start.name == "mneh500"
    assert {"ig", "beam", "auto"} <= set(on_large[:6])
