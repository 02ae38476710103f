from pathlib import Path

import pytest

from fsrun.analysis.ranking import rank_sweep
from fsrun.analysis.report.section import Section
from fsrun.results.grid import Entrant, Grid
from support.examples import taillard
from support.reports import columns_of, comparisons, save, traced

FIRST, SECOND = taillard("ta001"), taillard("ta002")
TARGETS = {"ta001": 1290, "ta002": 1372}
TIMED = "time-limit=2,target=1%"
# `deep` ends lowest, as its last step overshoots the target; `quick` gets there sooner.
RUNS = [
    (FIRST, "quick", {0.01: 1400, 0.2: 1290}, 0),
    (FIRST, "quick", {0.4: 1290}, 1),
    (SECOND, "quick", {0.6: 1372}, 0),
    (FIRST, "deep", {1.0: 1278}, 0),
    (FIRST, "deep", {0.5: 1291}, 1),
    (SECOND, "deep", {1.5: 1359}, 0),
    (FIRST, "never", {0.1: 1419}, 0),
    (FIRST, "never", {0.1: 1419}, 1),
    (SECOND, "never", {0.1: 1373}, 0),
]


def aimed(runs, budget=TIMED):
    return [traced(*run) | {"budget": budget, "target": TARGETS[run[0].name]} for run in runs]


def section_of(folder, runs, budget=TIMED):
    [comparison] = comparisons(save(folder, aimed(runs, budget)))
    return Section(comparison)


def scores(ranking):
    return {standing.variant: pytest.approx(standing.score) for standing in ranking.standings}


@pytest.mark.parametrize(
    ("budget", "expected"),
    [
        (TIMED, {"quick": (15 + 30) / 2, "deep": (125 + 75) / 2, "never": 200}),
        ("default,target=1%", {"quick": (30 + 40) / 2, "deep": (150 + 100) / 2, "never": 200}),
    ],
)
def test_the_report_and_the_sweep_rank_by_the_time_to_the_target(tmp_path, budget, expected):
    entrants = [Entrant(name) for name in sorted(expected)]
    grid = Grid([FIRST, SECOND], [0, 1], entrants, budget, targets=list(TARGETS.values()))
    grid.add(aimed(RUNS, budget))
    for ranking in (*rank_sweep(grid), section_of(tmp_path, RUNS, budget).comparison.ranking):
        assert (ranking.names, scores(ranking)) == (list(expected), expected)


def test_misses_stay_in_every_rate_and_time(tmp_path):
    table = columns_of(section_of(tmp_path, RUNS).tables["success"])
    assert (table["reached"], table["missed"]) == ([3, 2, 0], [0, 1, 3])
    assert table["success %"] == [100, 75, 0]
    assert table["median s"] == [0.4, 1.5, None]
    assert table["ERT s"] == pytest.approx([0.45, (0.25 + 0.125 + 0.75) / 0.75, None])
    assert (table["from"][0], table["to"][2]) == pytest.approx((15.811388, 84.188612))  # √0.025


@pytest.mark.parametrize(
    ("budget", "title", "scale"), [(TIMED, "seconds", 1), ("time-factor=40,target=1%", "T", 20)]
)
def test_a_curve_ends_at_the_success_rate(tmp_path, budget, title, scale):
    charts = section_of(tmp_path, RUNS, budget).charts
    curves = columns_of(charts["time-to-target"].numbers)
    expected = [25 * (t >= scale) + 50 * (t >= 1.5 * scale) for t in curves[title]]
    assert (curves["deep"], set(curves["never"])) == (expected, {0})
    assert (curves[title][-1], curves["quick"][0], curves["quick"][-1]) == (2 * scale, 0, 100)
    assert not charts.keys() & {"convergence", "pareto", "profile"}


def test_an_answer_as_the_time_ends_is_a_hit_and_an_overrun_is_not(tmp_path):
    runs = [(FIRST, "punctual", {2.01: 1290}), (FIRST, "late", {3.0: 1278})]
    assert scores(section_of(tmp_path, runs).comparison.ranking) == {"punctual": 100, "late": 200}


def test_those_that_always_miss_are_ranked_by_their_shortfall(tmp_path):
    runs = [(FIRST, "a", {1: 1419}), (FIRST, "b", {1: 1300}), (FIRST, "c", {1: 1278})]
    standings = section_of(tmp_path, runs).comparison.ranking.standings
    assert [(s.variant, s.rank) for s in standings] == [("c", 1), ("b", 2), ("a", 3)]
    assert [s.means["shortfall"] for s in standings] == pytest.approx([0, 1000 / 1290, 10])


def test_if_no_run_stopped_the_values_are_ranked(tmp_path):
    section = section_of(tmp_path, [(FIRST, "a", {1: 1419}), (FIRST, "b", {1: 1300})])
    assert scores(section.comparison.ranking) == {"b": 2200 / 1278, "a": 14100 / 1278}
    assert "None of them reached the target" in section.comparison.basis()[1]
    assert columns_of(section.tables["success"])["missed"] == [1, 1]


def test_a_target_that_moved_is_the_same_for_all(tmp_path):
    rows = aimed([(FIRST, "a", {1: 1290}), (FIRST, "b", {0.5: 1290, 1.5: 1280})])
    [comparison] = comparisons(save(tmp_path, [rows[0], rows[1] | {"target": 1280}]))
    assert scores(comparison.ranking) == {"b": 25, "a": 50}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("budget", [TIMED, "default,target=1%"])
def test_a_start_that_is_at_the_target_takes_no_time(fsrun, budget):
    save("out", aimed([(FIRST, name, {0: 1290}) for name in "ab"], budget))
    status, text, _ = fsrun("report", "out")
    assert (status, "a and b share the lead, with a PAR2 of 0.000%" in text) == (0, True)


def test_a_target_is_reported_apart_and_exported_under_a_name_that_latex_takes(fsrun):
    save("out", aimed(RUNS) + [traced(*run) | {"budget": "time-limit=2"} for run in RUNS])
    _, text, _ = fsrun("report", "out", "--export", "paper")
    assert "quick is best, with a PAR2 of 22.500% and 100.0% success." in text
    assert "deep is best, 0.254% above" in text
    for name in ("success.tex", "time-to-target.pdf", "primal-integral.md"):
        assert Path(f"paper/time-limit-2-target-1pct-{name}").exists()
    assert "<h3>Time to target</h3>" in Path("out/report.html").read_text("utf-8")
