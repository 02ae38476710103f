from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from fsrun.analysis.archive import load_archive
from fsrun.analysis.effects import effects_in
from fsrun.analysis.report.effects import effects_table
from fsrun.request.inputs import named_instances
from fsrun.solvers.names import parse_variant
from support.reports import read_csv, save, traced

INSTANCES = named_instances(["20x5"])
BEST = np.array([1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108])
POINTS = 100 / BEST  # of rpd, for one unit of time
D_COSTS, T_COSTS = {2: 10, 4: 4, 6: 30, 8: 50}, {0.4: 100, 0.7: 0}


def ig_rows(settings, instances=range(10), seed=0):
    """The costs add up, and t's is large, so that any confounding with it shows."""
    return [
        traced(INSTANCES[i], parse_variant(f"ig[d={d},t={t}]").name, {0.1: value}, seed)
        for d, t in settings
        for i in instances
        for value in [int(BEST[i]) + D_COSTS[d] + T_COSTS[t] + 7 * i + 500 * seed]
    ]


def effects_of(folder, rows):
    [study] = load_archive([save(folder, rows)], [], [], None).studies()
    return effects_in(study, 0.05)


def table_of(effects):
    columns = effects_table(effects).columns
    rows = zip(*(column.values for column in columns), strict=True)
    return {row[1]: dict(zip((c.title for c in columns), row, strict=True)) for row in rows}


def test_a_whole_grid_gives_the_paired_t_intervals(tmp_path):
    costs = np.random.default_rng(1).integers(0, 40, (3, 2, 10, 2))  # [d, t, instance, seed]
    costs[2] += 50
    rows = [
        traced(INSTANCES[i], name, {0.1: int(BEST[i] + costs[d, t, i, seed])}, seed)
        for d, t, i, seed in np.ndindex(costs.shape)
        for name in [parse_variant(f"ig[d={(2, 4, 10)[d]},t={(0.4, 0.7)[t]}]").name]
    ]
    effects = effects_of(tmp_path, rows)
    table, by_d, by_t = table_of(effects), costs.mean((1, 3)) * POINTS, costs.mean((0, 3)) * POINTS
    assert list(table) == ["d=2", "d=4", "d=10", "t=0.4", "t=0.7"]
    assert [table[name]["verdict"] for name in ("d=2", "t=0.7")] == ["default", "default"]
    pairs = {"d=4": by_d[[1, 0]], "d=10": by_d[[2, 0]], "t=0.4": by_t}
    for name, (ours, default) in pairs.items():
        low, high = stats.ttest_rel(ours, default).confidence_interval()
        found = [table[name][title] for title in ("mean %", "effect", "from", "to")]
        assert found == pytest.approx([ours.mean(), (ours - default).mean(), low, high])
    assert table["d=10"]["p"] == pytest.approx(3 * 2 / 2**10)  # it lost ten times, in three tests
    assert (table["d=4"]["instances"], table["d=4"]["runs"], effects.omissions()) == (10, 40, [])
    assert effects.findings() == [
        "ig: against d=2, d=10 is significantly worse.",
        "ig: no value differs significantly from t=0.7.",
    ]


GRID = list(product((2, 4, 6), (0.4, 0.7)))
GAPS = {
    "a failed setting": ig_rows(GRID[:2] + GRID[3:]),
    "a second sweep": ig_rows([*GRID, (8, 0.4)]),
    "one at a time": ig_rows([(2, 0.7), (4, 0.7), (6, 0.7), (2, 0.4)]),
    "unfinished": ig_rows(GRID[1::2]) + ig_rows(GRID[:3:2], range(3)) + ig_rows([GRID[4]], [0]),
    "more seeds of some": ig_rows(GRID) + ig_rows(GRID[2:5], seed=1),
    "a value that has hardly run": ig_rows(GRID) + ig_rows([(8, 0.7)], [9]),
}


@pytest.mark.parametrize("gap", GAPS)
def test_no_gap_in_a_grid_confounds_an_effect(tmp_path, gap):
    effects = effects_of(tmp_path, GAPS[gap])
    table = table_of(effects)
    t_points = POINTS[: table["t=0.4"]["instances"]]
    assert table["d=4"]["effect"] == pytest.approx(-6 * POINTS.mean())
    assert table["d=6"]["effect"] == pytest.approx(20 * POINTS.mean())
    assert table["t=0.4"]["effect"] == pytest.approx(100 * t_points.mean())
    assert "the grid is incomplete" in effects.omissions()[0]


def test_a_value_that_is_left_out_is_named(tmp_path):
    omission = effects_of(tmp_path, GAPS["a value that has hardly run"]).omissions()[0]
    assert omission.endswith("the effect of d leaves out 1 run, with all of d=8.")


def test_parameters_that_vary_only_together_get_no_effect(tmp_path):
    effects = effects_of(tmp_path, ig_rows([(2, 0.7), (4, 0.4)]))
    assert effects.found == []
    assert effects.omissions()[0].startswith("No effect is given for d of ig and t of ig")


def test_two_revisions_of_a_solver_are_not_one_grid(tmp_path):
    newer = [row | {"solver_hash": "revision-2"} for row in ig_rows([(4, 0.7)])]
    [effect] = effects_of(tmp_path, ig_rows([(2, 0.7), (6, 0.7)]) + newer).found
    assert effect.levels == ["2", "6"]


def test_an_own_solver_has_its_own_defaults_even_under_a_built_in_name(tmp_path):
    costs = {"tabu": 5, "tabu[tenure=11]": 5, "tabu[tenure=9]": 2, "other[tenure=3]": 0}
    rows = [
        traced(instance, name, {0.1: int(best) + cost}) | {"solver_hash": f"of {name}"}
        for name, cost in costs.items()
        for instance, best in zip(INSTANCES, BEST, strict=True)
    ]
    table = table_of(effects_of(tmp_path, rows))
    assert [(name, row["verdict"]) for name, row in table.items()] == [
        ("tenure=default", "default"),
        ("tenure=9", "better"),
        ("tenure=11", "identical"),
    ]


def test_with_a_target_the_effect_is_on_the_time_to_it(tmp_path):
    aim = {"budget": "time-limit=2,target=best"}
    rows = [
        traced(instance, name, {seconds: int(best)}) | aim | {"target": int(best)}
        for name, seconds in (("ig", 1.0), ("ig[d=4]", 0.5))
        for instance, best in zip(INSTANCES, BEST, strict=True)
    ]
    effects = effects_of(tmp_path, rows)
    assert (effects.score, table_of(effects)["d=4"]["effect"]) == ("PAR2", -25)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("instances", [1, 10])
@pytest.mark.usefixtures("charts")
def test_effects_reach_the_terminal_the_page_and_the_exports(fsrun, instances):
    save("out", ig_rows(GRID, range(instances)))
    status, text, _ = fsrun("report", "out", "--export", "paper")
    finding = (
        "ig: against d=2, d=4 is significantly better, and d=6 is significantly worse."
        if instances > 1
        else "With only 1 instance, no effect can be significant: that needs 7."
    )
    assert (status, finding in text) == (0, True)
    assert finding in Path("out/report.html").read_text("utf-8")
    assert float(read_csv("paper/effects.csv")[1]["effect"]) == pytest.approx(
        -6 * POINTS[:instances].mean()
    )
    assert {path.suffix for path in Path("paper").glob("effects*")} == {
        *(".csv", ".md", ".tex", ".svg", ".pdf")
    }


@pytest.mark.filterwarnings("error")  # matplotlib warns when names leave no room for the axes
def test_long_settings_fit_every_figure(fsrun):
    name = "solvers.py:annealing[mode={}_improvement,moves_at_each_temperature={}]"
    rows = [
        traced(instance, name.format(mode, moves), {0.1: 1500 + moves}) | {"solver_hash": "abc"}
        for instance in INSTANCES[:2]
        for mode, moves in product(("first", "best"), (10, 20))
    ]
    assert fsrun("report", save("out", rows))[0] == 0
    page = Path("out/report.html").read_text("utf-8")
    assert ">annealing[mode=first_improv…,moves_at_eac…=20]</text>" in page
