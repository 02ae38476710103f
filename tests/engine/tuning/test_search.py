"""What a tuning tries, drops and finds, and how it uses its workers."""

import random
from collections import Counter

import pytest

from fsrun.engine.messages import Loss, Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.tuning.costs import as_percent, cost_of
from fsrun.engine.tuning.history import History, State
from fsrun.engine.tuning.plan import Tuning
from fsrun.engine.tuning.racing import is_behind
from fsrun.solvers.budget import Budget
from fsrun.tuning.verdict import verdict_of
from support.faults import identities
from support.tunings import (
    PLANTED,
    pretending,
    really,
    request_of,
    rows_of,
    updates_of,
    with_fresh_seeds,
)


def bowl(search, instance, seed):
    """Least at d=5, with some noise."""
    noise = random.Random(f"{search} {instance.name} {seed}").randrange(20)
    return instance.lower_bound + 15 * abs(search.d - 5) + noise


def history_of(**options):
    return History(request_of(**options).question)


@pytest.fixture
def planted(tmp_path):
    (tmp_path / "planted.py").write_text(PLANTED)
    return f"{tmp_path}/planted.py:solve"


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_setting_is_found_with_a_quarter_of_the_grids_runs(planted, seed):
    vary = "a=1..10", "b=1..10"
    history = history_of(variant=planted, vary=vary, instances="ta031-ta060", trials=40, seed=seed)
    rows = rows_of(history, really, workers=2)
    verdict = verdict_of(history)
    assert (history.setting_of(verdict.winner), verdict.is_significant) == ({"a": 6, "b": 3}, True)
    # The test's runs count too, but the grid is only over the instances that were searched on.
    assert len(rows) <= 100 * len(history.question.search_blocks) / 4


def test_a_parameter_that_does_nothing_seldom_seems_to_gain(planted):
    question, claims, tested = request_of(planted, ["idle=0..1000"], trials=6).question, 0, 0
    for seed in range(20):
        history = History(with_fresh_seeds(question, seed))
        rows_of(history, really, workers=2)
        claims += verdict_of(history).is_significant
        tested += history.winner is not history.defaults
    assert tested > 10
    assert claims <= 2


def test_costs_differ_by_per_cents_and_allow_zero():
    assert as_percent(cost_of(2020, 50) - cost_of(2000, 50)) == pytest.approx(1, abs=0.001)
    assert 0 == cost_of(0, 50) < cost_of(1, 50) < 2


@pytest.mark.parametrize(
    ("differences", "expected"),
    [
        ([5, 5], False),
        ([5, 5, 5], True),
        ([4, 5, 6], True),
        ([0, 0, 0], False),
        ([0, 0, 9], False),
        ([-4, -5, -6], False),
    ],
)
def test_a_setting_is_behind_only_on_evidence(differences, expected):
    assert is_behind(differences) is expected


def test_a_dropped_setting_is_scored_as_if_it_had_run_everything():
    history = history_of(vary=["d=2,3"])
    rows_of(history, pretending(lambda search, one, _: one.lower_bound * (98 + search.d)))
    dropped = history.trials["ig[d=3]"]
    assert (dropped.state, dropped.raced) == (State.DROPPED, 3)
    assert as_percent(dropped.score - history.defaults.score) == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize("workers", [1, 3, 500])
@pytest.mark.parametrize(("vary", "settings"), [("d=1..8", 8), ("d=5,7", 3), ("d=2", 1)])
def test_a_small_space_is_tried_once_and_ends(vary, settings, workers):
    history = history_of(vary=[vary], trials=50)
    rows = identities(rows_of(history, pretending(bowl), workers))
    assert (len(history.trials), len(set(rows)), history.is_complete) == (settings, len(rows), True)
    assert history.winner.name == ("ig" if settings == 1 else "ig[d=5]")


def test_real_values_are_short_and_within_their_range():
    history = history_of(vary=["t=0.1..2.0"])
    rows_of(history, pretending(bowl))
    values = [history.setting_of(trial)["t"] for trial in history.trials.values()]
    assert len(set(values)) == 21
    assert all(0.1 <= value <= 2 and value == round(value, 2) for value in values)


def test_where_every_value_is_zero_the_defaults_win():
    history = history_of()
    rows_of(history, pretending(lambda *_: 0), workers=4)
    assert verdict_of(history).lines == ["The defaults, ig, won: no setting did better."]


def test_a_setting_that_fails_once_loses_however_good_it_is():
    history = history_of()
    fatal = history.question.blocks[7].instance

    def value_of(search, instance, seed):
        if search.d == 5 and instance is fatal:
            raise ValueError
        return bowl(search, instance, seed)

    rows_of(history, pretending(value_of), workers=2)
    assert history.trials["ig[d=5]"].state is State.FAILED
    assert history.winner.name in ("ig[d=4]", "ig[d=6]")


def test_a_setting_that_hangs_holds_one_worker_and_only_once():
    def value_of(search, instance, seed):
        if search.d == 8:
            raise ValueError
        return bowl(search, instance, seed)

    history, hangs = history_of(vary=["d=3..8"]), []

    def seconds_of(search, instance):
        hangs.append(search.d == 8)
        return 600.0 if search.d == 8 else 1.0

    *_, (ended_at, _) = updates_of(history, pretending(value_of, seconds_of), workers=2)
    assert (history.winner.name, ended_at < 1200) == ("ig[d=5]", True)
    assert sum(hangs) <= 2  # the second once nothing else is left to do


def test_a_setting_cannot_win_by_overrunning_the_limit():
    history = history_of(budget=Budget(time_limit=1))
    rows_of(history, pretending(bowl, lambda search, _: 2.0 if search.d == 5 else 1.0))
    assert history.trials["ig[d=5]"].error == "ig[d=5] overruns the time limit"
    assert history.winner.name in ("ig[d=4]", "ig[d=6]")


def test_a_setting_that_kills_its_worker_loses_after_three_tries():
    history, run = history_of(vary=["d=2,5"]), pretending(bowl)
    scheduler, report, kills = Scheduler(Tuning(history), [0]), Report(), 0
    while lease := scheduler.exchange(0, report):
        report = run(lease)
        if "ig[d=5]" in lease.activity.text:
            scheduler.leave(0, Loss("node", "its process ended"))
            scheduler.join(0)
            report, kills = Report(), kills + 1
    history.follow(update := scheduler.collect())
    assert (kills, update.is_last, history.winner.name) == (3, True, "ig")
    assert "lost in 3 tries" in history.trials["ig[d=5]"].error


@pytest.mark.parametrize("workers", [2, 8, 32])
def test_workers_stay_busy_from_the_start_to_the_end_of_the_test(workers):
    history, chance = history_of(vary=["d=1..8", "t=0.1..2.0"], trials=40), random.Random(0)
    run = pretending(bowl, lambda *_: chance.uniform(0.9, 1.1))
    timed = list(updates_of(history, run, workers))
    busy = sum(row["search_seconds"] for _, update in timed for row in update.rows)
    assert busy / (workers * timed[-1][0]) > 0.85
    assert timed[-1][1].fraction_done == 1


def test_a_lost_scheduler_costs_no_result_twice():
    history = history_of(vary=["d=1..8", "t=0.1..2.0"])
    rows = rows_of(history, pretending(bowl), workers=4, lose_scheduler_at=range(7, 999, 23))
    assert max(Counter(identities(rows)).values()) == 1
    assert (len(history.trials), verdict_of(history).is_significant) == (21, True)


def test_one_worker_decides_the_same_however_fast_it_is():
    def decisions(seconds):
        history = history_of(vary=["d=1..8", "t=0.1..2.0"])
        timed = updates_of(history, pretending(bowl, lambda *_: seconds))
        return [decision for _, update in timed for decision in update.decisions]

    assert decisions(0.001) == decisions(1.0)


def test_the_test_runs_make_no_difference_to_the_search():
    def decisions(sign):
        history = history_of(vary=["d=1..8", "t=0.1..2.0"])

        def value_of(search, instance, seed):
            is_held_out = instance in history.question.test.instances
            return bowl(search, instance, seed) + is_held_out * sign * 99 * search.d

        timed = updates_of(history, pretending(value_of), workers=16)
        return [decision for _, update in timed for decision in update.decisions]

    assert decisions(1) == decisions(-1)
