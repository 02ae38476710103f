"""A target ends a run, and changes nothing before that."""

import json
from pathlib import Path

import pytest

import fsrun as api
from fsrun import catalogue
from fsrun.engine.sweep.plan import Sweep
from fsrun.errors import InputError
from fsrun.problem.given import Given
from fsrun.results.fairness import Flaw, flaw_of
from fsrun.results.rows import seconds_to_target
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import select_variants
from fsrun.solvers.target import Target
from support.examples import generated, solved, taillard
from support.problems import posed, write_plan


@pytest.mark.parametrize(
    ("spellings", "label", "value"),
    [
        (["best", "BEST", "0%", "+0.0%"], "best", 1278),
        (["1%", "1.0 %", "+1%", "best+1%"], "1%", 1290),
        ([".5%", "0.50%"], "0.5%", 1284),
        (["150%"], "150%", 3195),
        ([1300, 1300.0, "1300", "01300.00"], "1300", 130_000),
        ([1.159, "1.1590"], "1.159", 115),
        ([1.15], "1.15", 115),  # 1.15 * 100 is below 115 in floats
        ([0, "0.0"], "0", 0),
        ([1e18], "1000000000000000000", 2**63 - 1),
    ],
)
def test_equal_targets_have_one_label_and_an_exact_value(spellings, label, value):
    targets = [Target.parse(spelling) for spelling in spellings]
    assert {(target.label, target.value(1278, 2)) for target in targets} == {(label, value)}


@pytest.mark.parametrize("given", ["", "-1%", -3, "1,5", "bets", "%", True, float("nan"), 1e300])
def test_bad_targets(given):
    with pytest.raises(InputError, match="bad target"):
        Target.parse(given)


@pytest.mark.parametrize(
    "label", ["default,target=best", "cpu-time-limit=1.5,target=0.5%", "iterations=9,target=0"]
)
def test_a_label_gives_its_budget_back(label):
    assert Budget.of_label(label).label == label


def with_and_without_a_target(instance, variant, **budget):
    """The target is a value from the middle of the free run's trace."""
    free = solved(instance, variant, **budget)
    steps = (len(free["trace_value"]) + 1) // 2
    assert steps < len(free["trace_value"])
    target = Target.parse(free["trace_value"][steps - 1])
    return free, solved(instance, variant, target=target, **budget), steps


@pytest.mark.parametrize("variant", ["mneh1000", "11e", "v3", "11dp5p", "ig", "beam", "auto"])
def test_a_search_takes_the_same_path_and_stops_at_the_hit(variant):
    free, stopped, steps = with_and_without_a_target(taillard("ta051"), variant)
    assert stopped["trace_value"] == free["trace_value"][:steps]
    assert stopped["value"] == stopped["target"]
    assert (stopped["optimal"], free["target"]) == (False, None)


def test_exact_proves_nothing_by_reaching_the_optimum_as_a_target():
    row = solved(taillard("ta021"), "exact", target=Target.parse("best"))
    assert (row["value"], row["optimal"]) == (2297, False)
    assert row["lower_bound"] < 2297


@pytest.mark.parametrize(
    ("variant", "terms"),
    [
        *((variant, {"objective": "flowtime"}) for variant in ("ig", "beam", "auto")),
        *((variant, {"shop": "no-wait"}) for variant in ("ig", "auto")),
    ],
    ids=str,
)
def test_other_problems_stop_too(variant, terms):
    instance = posed(generated(40, 8), **terms)
    free = solved(instance, variant)
    row = solved(instance, variant, target=Target.parse(free["start_value"] - 1))
    assert free["value"] <= row["value"] < free["start_value"]
    assert row["iterations"] < free["iterations"]
    assert solved(instance, variant, target=Target.parse(free["value"]))["value"] == free["value"]


def test_a_target_out_of_reach_changes_nothing():
    instance = taillard("ta052")
    for variant in ("11e", "ig", "auto"):
        free, row = (solved(instance, variant, target=t) for t in (None, Target.parse(1)))
        assert (row["permutation"], row["iterations"]) == (free["permutation"], free["iterations"])
        assert seconds_to_target(row) == float("inf")


def test_a_start_that_meets_the_target_is_the_answer():
    instance, target = taillard("ta001"), Target.parse(1448)
    assert solved(instance, "ig", target=target)["iterations"] == 0
    row = solved(instance, "11e", given=Given(tuple(range(20)), 1448, ""), target=target)
    assert (row["value"], seconds_to_target(row)) == (1448, 0)


def test_a_hit_is_not_starved_but_can_be_late():
    row = {"start_seconds": 0, "search_seconds": 9.2, "cpu_seconds": 7.9, "trace_seconds": [9.2]}
    assert flaw_of(row | {"value": 5, "target": 5}, 10) is None
    assert flaw_of(row | {"value": 6, "target": 5}, 10) is Flaw.STARVED
    assert flaw_of(row | {"value": 5, "target": 5}, 5) is Flaw.OVERRAN


def test_a_sweep_counts_only_the_runs_with_its_target():
    instance, best = taillard("ta001"), Target.parse("best")
    hit = solved(instance, "auto", target=best)

    def grid_with(row, target):
        grid = Sweep([instance], [0], select_variants(["auto"]), Budget(target=target)).empty_grid()
        grid.add([row])
        return grid

    assert grid_with(hit, best).reached.tolist() == [[[hit["trace_seconds"][-1]]]]
    assert grid_with(hit, best).target.tolist() == [catalogue.named("ta001").ub_best]
    assert not grid_with(hit, None).done.any()
    assert not grid_with(solved(instance, "auto"), best).done.any()
    assert not grid_with(hit | {"target": 1279}, best).done.any()  # from an older table


def test_solve_tells_whether_it_was_reached(fsrun):
    assert "Target    1290, reached after" in fsrun("solve", "ta001", "--target", "1%")[1]
    assert "1278, not reached" in fsrun("solve", "ta001", "--variant", "neh", "--target", "best")[1]
    assert "below the lower bound of ta001" in fsrun("solve", "ta001", "--target", "1")[2]
    result = api.solve("ta001", "ig", target=1290, time_limit="1m")
    assert (result.target, result.value, result.optimal) == (1290, 1286, False)


def test_a_number_is_in_the_unit_of_the_instance(fsrun):
    write_plan(due=[12, 9, 20, 8], weight=[1, 2.5, 1, 3])
    words = "solve plan.json --objective weighted-tardiness --target 400.55 --json"
    row = json.loads(fsrun(*words.split())[1])
    assert (row["target"], row["budget"], row["iterations"]) == (400.5, "default,target=400.55", 0)


@pytest.mark.parametrize("words", ["solve plan.json", "sweep --instances ta001,plan.json"])
def test_a_relative_target_needs_a_published_value(fsrun, words):
    write_plan()
    status, _, messages = fsrun(*words.split(), "--target", "1%")
    assert (status, "has none for plan (makespan)" in messages) == (2, True)
    assert not Path("outputs").exists()


@pytest.mark.usefixtures("engine")
def test_a_sweep_stores_and_resumes_its_target(fsrun):
    Path("c.toml").write_text('variants = "ig,neh"\ninstances = "ta001"\ntarget = "best"')
    common = {"time_limit": 60, "workers": 1, "out": "out"}
    rows = api.sweep("ig,neh", "ta001", target="0%", **common).sort_by("variant").to_pydict()
    assert (rows["value"], rows["target"]) == ([1278, 1286], [1278, 1278])
    words = ["sweep", "--config", "c.toml", "--out", "out", "--time-limit", "1m", "--dry-run"]
    assert "2 stored, 0 to run" in fsrun(*words)[1]
    assert "0 stored, 2 to run" in fsrun(*words, "--target", "1%")[1]
