"""A tuning that goes on from its folder."""

import pytest

from fsrun.engine.tuning.resuming import resumed
from fsrun.errors import InputError
from fsrun.results.fairness import Flaw
from fsrun.solvers.budget import Budget
from fsrun.tuning.verdict import verdict_of
from support.faults import identities
from support.tunings import pretending, request_of, rows_of

VARY = "d=1..30", "t=0.1..2.0"
SLOPE = pretending(lambda search, one, _: one.lower_bound + 200 - 5 * search.d - int(9 * search.t))


def go_on(out, most_rows=10**6, **options):
    with resumed(request_of(**{"vary": VARY} | options).question, out) as (history, store):
        rows = [] if history.is_complete else rows_of(history, SLOPE, 3, store, most_rows)
    return history, identities(rows)


def test_stops_at_any_point_repeat_no_run(tmp_path):
    rows = []
    for _ in range(100):
        history, more = go_on(tmp_path, most_rows=13, trials=8)
        rows += more
        if history.is_complete:
            break
    assert len(rows) == len(set(rows)) == history.search_runs + history.test_runs
    again, none = go_on(tmp_path, trials=8)
    assert (len(history.trials), none) == (9, [])
    assert verdict_of(again).lines == verdict_of(history).lines


def test_runs_that_a_kill_left_unsaved_are_made_up(tmp_path):
    go_on(tmp_path, most_rows=30)
    [part] = (tmp_path / "runs").iterdir()
    early = part.read_bytes()
    winner = go_on(tmp_path)[0].winner.name
    part.write_bytes(early)
    history, rows = go_on(tmp_path)
    assert (history.winner.name, len(rows)) == (winner, 20)  # only the test is still needed
    assert verdict_of(history).is_significant


def test_more_trials_keep_the_test_unseen_and_raise_its_bar(tmp_path):
    first, rows = go_on(tmp_path, trials=2)
    second, more = go_on(tmp_path, trials=30)
    held_out = {instance.name for instance in first.question.test.instances}
    tested = {variant for instance, variant, _ in rows + more if instance in held_out}
    assert tested == {"ig", first.winner.name, second.winner.name}
    assert (len(tested), len(second.trials), set(rows) & set(more)) == (3, 31, set())
    assert "2 winners have met this test, so p must be below 0.025." in verdict_of(second).lines
    assert go_on(tmp_path, trials=5)[1] == []


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"vary": ["d=1..8", "t=0.1..2.0"]}, "--vary"),
        ({"instances": "ta001-ta031"}, "instances"),
        ({"test_instances": "ta031-ta040"}, "test instances"),
        ({"budget": Budget(iterations=9)}, "budget"),
        ({"seeds": "1"}, "--seeds"),
        ({"seed": 1}, "--seed"),
    ],
)
def test_a_changed_command_is_refused(tmp_path, change, named):
    go_on(tmp_path, most_rows=5)
    with pytest.raises(InputError, match=f"differs from this one in its .*{named}.*another --out"):
        go_on(tmp_path, **change)


def test_the_order_of_the_lists_is_no_change(tmp_path):
    go_on(tmp_path, trials=3)
    assert not go_on(tmp_path, trials=3, vary=VARY[::-1], instances="ta011-ta030,ta001-ta010")[1]


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("tuning.json", None, "not a tuning's"),
        ("tuning.json", "[]", "is damaged"),
        ("decisions.jsonl", None, "No such file"),
        ("decisions.jsonl", '{"decision": "drop", "variant": "x"}', "is damaged"),
    ],
)
def test_runs_that_nothing_accounts_for_are_refused(tmp_path, name, text, complaint):
    go_on(tmp_path, most_rows=5)
    (tmp_path / name).unlink()
    if text:
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=complaint):
        go_on(tmp_path)


def test_a_timed_tuning_remembers_its_late_runs(tmp_path):
    budget = Budget(time_limit=0.5)  # the runs take a second
    go_on(tmp_path, most_rows=1, budget=budget)
    with resumed(request_of(vary=VARY, budget=budget).question, tmp_path) as (again, _):
        assert list(again.defaults.flaws.values()) == [Flaw.OVERRAN]
