from datetime import UTC, datetime
from pathlib import Path

import pytest

from fsrun.analysis.ranking import rank_sweep
from fsrun.analysis.report.section import Section
from fsrun.cli.views.sweep_progress import SweepProgress
from fsrun.engine.messages import Update
from fsrun.results.grid import Entrant, Grid
from fsrun.results.schema import FAILURES
from fsrun.results.store import read_table
from support.examples import taillard
from support.reports import columns_of, comparisons, save, traced

INSTANCES = [taillard(f"ta{number:03}") for number in range(1, 11)]
AIMED, TARGET = "time-limit=2,target=1500", 1500
QUITTER, STEADY = "own[a=1]", "own[a=2]"
pytestmark = pytest.mark.filterwarnings("error")


def run(instance, variant, trace, budget=AIMED, day=2):
    target = TARGET if "target" in budget else None
    terms = {"budget": budget, "target": target, "finished_at": datetime(2026, 1, day, tzinfo=UTC)}
    return traced(instance, variant, trace) | terms


def failure(instance, variant=QUITTER, budget=AIMED, day=2):
    row = run(instance, variant, {1: 1}, budget, day) | {"error": "no order", "traceback": ""}
    return {column: row[column] for column in FAILURES.names}


def study(budget=AIMED, values=(1400, 1450)):
    """The quitter is quicker and better on seven instances, and fails on the other three."""
    runs = [run(instance, QUITTER, {0.02: values[0]}, budget) for instance in INSTANCES[:7]]
    runs += [run(instance, STEADY, {0.42: values[1]}, budget) for instance in INSTANCES]
    return runs, [failure(instance, budget=budget) for instance in INSTANCES[7:]]


def empty_grid(budget=AIMED):
    entrants = [Entrant(name) for name in (QUITTER, STEADY, "broken")]
    return Grid(INSTANCES, [0], entrants, budget, targets=[TARGET] * 10 * ("target" in budget))


def assert_scores(folder, runs, failures, expected):
    """PAR2 and success, in the report and in a sweep that resumes."""
    [comparison], grid = comparisons(save(folder, runs, failures)), empty_grid()
    grid.add_stored(read_table(folder))
    grid.add_stored_failures(folder)
    for ranking in (comparison.ranking, *rank_sweep(grid)):
        assert ranking.names == list(expected)
        for standing in ranking.standings:
            found = standing.score, standing.means["success"]
            assert found == pytest.approx(expected[standing.variant])


def test_a_failure_is_a_miss(tmp_path):
    assert_scores(tmp_path, *study(), {STEADY: (21, 100), QUITTER: (60.7, 70)})


def test_a_task_that_has_not_run_is_no_miss(tmp_path):
    assert_scores(tmp_path, study()[0], [], {QUITTER: (1, 100), STEADY: (21, 100)})


@pytest.mark.parametrize(
    ("days", "quitter"), [([1], (60.7, 70)), ([3, 3], (80.6, 60))], ids=["before", "after"]
)
def test_the_last_attempt_counts(tmp_path, days, quitter):
    runs, failures = study()
    failures += [failure(INSTANCES[0], day=day) for day in days]
    assert_scores(tmp_path, runs, failures, {STEADY: (21, 100), QUITTER: quitter})


@pytest.mark.parametrize(
    "other",
    [
        {"solver_hash": "old", "finished_at": datetime(2026, 1, 1, tzinfo=UTC)},
        {"budget": "time-limit=1,target=1500"},
    ],
)
def test_a_failure_of_another_version_or_budget_is_no_miss(tmp_path, other):
    runs, failures = study()
    failures = [row | other for row in failures]
    assert_scores(tmp_path, runs, failures, {QUITTER: (1, 100), STEADY: (21, 100)})


def test_an_instance_or_a_variant_with_only_failures_counts(fsrun):
    runs, failures = study()
    failures += [failure(INSTANCES[9], STEADY), *(failure(i, "broken") for i in INSTANCES)]
    expected = {STEADY: (38.9, 90), QUITTER: (60.7, 70), "broken": (200, 0)}
    assert_scores(Path("out"), runs[:-1], failures, expected)
    status, text, _ = fsrun("report", "out")
    assert (status, "not ranked" in text, "inf" in text.split()) == (0, False, False)


def test_failures_are_in_every_table_and_curve(tmp_path):
    [comparison] = comparisons(save(tmp_path, *study()))
    section = Section(comparison)
    success, primal = (columns_of(section.tables[name]) for name in ("success", "primal-integral"))
    assert (success["missed"], success["ERT s"]) == ([0, 3], pytest.approx([0.42, 6.14 / 7]))
    assert (primal["variant"], primal["integral %"]) == (
        [STEADY, QUITTER],
        pytest.approx([21, 30.7]),
    )
    assert columns_of(section.charts["time-to-target"].numbers)[QUITTER][-1] == pytest.approx(70)
    assert columns_of(section.tables["effects"])["mean %"] == pytest.approx([60.7, 21])
    assert f"Failed runs count as misses: 3 of {QUITTER}." in section.tables["ranking"].note


@pytest.mark.parametrize("budget", ["time-limit=2", AIMED])
def test_a_leader_by_values_is_named_with_its_failures(tmp_path, budget):
    [comparison] = comparisons(save(tmp_path, *study(budget, values=(1600, 1650))))
    sentence, tables = comparison.answer()[0], Section(comparison).tables
    assert sentence.startswith(f"{QUITTER} is best")
    assert f"but {QUITTER} failed 3 tasks that others solved" in sentence
    assert columns_of(tables["primal-integral"])["waiting %"] == pytest.approx([21, 30.7])
    if budget == AIMED:
        assert columns_of(tables["success"])["missed"] == [10, 10]


@pytest.mark.parametrize(
    ("budget", "words"), [(AIMED, "60.700"), ("default", "failed 3 tasks that others solved")]
)
def test_a_sweeps_summary_counts_the_failures_that_it_sees(capsys, budget, words):
    runs, failures = study(budget)
    progress = SweepProgress(empty_grid(budget), 20, Path())
    progress.apply(Update(dict(enumerate(runs + failures))))
    progress.print_summary()
    assert words in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("old", ["old", None])
def test_an_old_version_is_not_ranked_when_the_newest_has_only_failed(fsrun, old):
    runs, _ = study("default")
    runs = [row | {"solver_hash": old} if row["variant"] == QUITTER else row for row in runs]
    failures = [failure(INSTANCES[0], budget="default", day=3) | {"solver_hash": "new"}]
    [comparison] = comparisons(save("out", runs, failures))
    assert comparison.ranking.names == [STEADY]
    text = fsrun("report", "out")[1]
    assert f"{QUITTER} has only failed, so it is not ranked." in text
    assert f"Left out 7 runs of earlier versions of {QUITTER}." in text
