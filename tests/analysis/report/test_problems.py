"""Reports of other problems than the plain makespan, and of several at once."""

import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from fsrun import catalogue
from fsrun.analysis.archive import load_archive
from fsrun.analysis.improvements import Improvement, new_improvements
from fsrun.analysis.problems import Problem
from fsrun.analysis.ranking import rank_sweep
from fsrun.analysis.report.contents import Report
from fsrun.analysis.report.curve_charts import convergence
from fsrun.catalogue import library
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Objective, Setups, Shop
from fsrun.problem.posing import Terms, pose
from fsrun.results.grid import Entrant, Grid
from support.examples import TOY, solved, taillard
from support.reports import claim, comparisons, read_csv, save

pytestmark = pytest.mark.filterwarnings("error")


def posed(instance, objective="makespan", shop="plain"):
    return pose(instance, Terms(objective=Objective(objective), shop=Shop(shop)))


def late(due, scale=1, weight=None):
    """The toy, whose times add up to 41."""
    instance = Instance(f"due-{due}", TOY.times * scale, due=np.full(4, due * scale), weight=weight)
    return posed(instance, "tardiness" if weight is None else "weighted-tardiness")


def claims(values):
    """From the values of variants a, b and c, by instance."""
    return [
        claim(instance, variant, value)
        for instance, row in values.items()
        for variant, value in zip("abc", row, strict=False)
    ]


def rankings(values):
    grid = Grid(list(values), [0], [Entrant(name) for name in "abc"], "default")
    grid.add(claims(values))
    return rank_sweep(grid)


def means(values):
    [ranking] = rankings(values)
    return {standing.variant: standing.means["rpd"] for standing in ranking.standings}


PLAIN = taillard("ta001")  # best 1278
FLOW, BLOCKING = posed(PLAIN, "flowtime"), posed(PLAIN, shop="blocking")  # best 14033 and 1374
BOTH = posed(PLAIN, "flowtime", "blocking")  # nothing is published
MIXED = {PLAIN: (1278, 1300), FLOW: (15000, 14033), BLOCKING: (1400, 1373), BOTH: (16000, 20000)}
TARDY = library.load(catalogue.named("I_0,2_0,2_50_10_1"))  # best 1871
ON_TIME = library.load(next(e for e in catalogue.entries(["vallada"]) if e.ub_best == 0))
IDLE = Instance("idle", np.zeros((3, 2), np.int64), due=np.zeros(3))


@pytest.mark.parametrize("shop", Shop)
@pytest.mark.parametrize("objective", Objective)
def test_a_label_tells_its_objective_and_shop(shop, objective):
    setups = Setups(np.ones((1, 1, 1), int), np.zeros(2, int), np.zeros(1, int))
    for model in (Model(shop, objective), Model(shop, objective, setups, np.ones(1, int))):
        assert Problem.labelled(model.label) == (model.label, objective, shop)


def test_excess_is_a_share_of_the_best_value_plus_the_processing_time():
    assert means({late(30): (0, 1), late(9): (19, 9)}) == pytest.approx(
        {"a": (0 + 1000 / 50) / 2, "b": (100 / 41 + 0) / 2}
    )


def test_a_poor_third_variant_does_not_change_the_excess_of_the_others():
    two = means({late(30): (0, 1), late(9): (19, 9)})
    three = means({late(30): (0, 1, 2), late(9): (19, 9, 9000)})
    assert {name: three[name] for name in two} == two


def test_excess_does_not_depend_on_the_unit_of_times_or_weights():
    weights = np.array([1, 2, 3, 4])  # the weighted times add up to 98
    whole, hundredths = late(9, weight=weights), late(9, weight=weights / 100)
    assert means({whole: (2, 12)}) == {"a": 0, "b": 10}
    assert means({hundredths: (2, 12)}) == {"a": 0, "b": 10}
    assert means({late(9, 60, weights): (120, 720)}) == {"a": 0, "b": 10}
    assert rankings({hundredths: (2, 12)})[0].standings[1].means["value"] == 0.12


def test_a_published_zero_and_a_result_below_the_published_value():
    [ranking] = rankings({ON_TIME: (0, 50), TARDY: (1771, 1871)})
    assert (ranking.distance, ranking.measures.published) == ("excess", True)
    assert [(s.hits, s.means["rpd"]) for s in ranking.standings] == [
        (2, pytest.approx(-100 * 100 / (1871 + TARDY.times.sum()) / 2)),
        (1, pytest.approx(100 * 50 / ON_TIME.times.sum() / 2)),
    ]


def test_a_flow_time_of_zero_beats_one():
    assert means({posed(IDLE, "flowtime"): (1, 0)}) == {"b": 0, "a": 100}


def test_a_sweep_ranks_each_problem_apart_and_by_its_own_bounds():
    found = [(r.problem, r.distance, r.names, r.measures.reference[0]) for r in rankings(MIXED)]
    assert found == [
        ("makespan", "rpd", ["a", "b"], 1278),
        ("flow time", "rpd", ["b", "a"], 14033),
        ("blocking makespan", "rpd", ["b", "a"], 1374),
        ("blocking flow time", "gap", ["a", "b"], 16000),
    ]


def test_a_report_measures_as_the_sweep_did(tmp_path):
    weights = np.array([0.5, 2, 3, 4])
    values = {late(30, weight=weights): (0, 15), late(9, weight=weights): (190, 95)}
    [comparison] = comparisons(save(tmp_path, claims(values), instances=values))
    assert comparison.ranking.standings[0].means["rpd"] == means(values)["b"]
    assert convergence(comparison, "a")[1][-1] == pytest.approx(means(values)["a"])


def test_real_runs_are_ranked_traced_and_drawn_by_their_value(tmp_path):
    rows = [solved(TARDY, "neh"), solved(TARDY, "ig", iterations=20) | {"budget": "default"}]
    report = Report(load_archive([save(tmp_path, rows)], [], [], None), 0.05, None)
    comparison, best = report.sections[0].comparison, rows[1]["value"]
    assert comparison.ranking.names == ["ig", "neh"]
    excess = 100 * (best - 1871) / (1871 + TARDY.times.sum())
    assert convergence(comparison, "ig")[1][-1] == pytest.approx(excess)
    assert re.search(f"{best}[^<]*, by ig", report.gantts[0].as_bytes("svg").decode())


def test_without_the_times_the_excess_is_estimated_and_says_so(tmp_path):
    with pytest.warns(UserWarning, match="times of due-9 are not in the folder"):
        [comparison] = comparisons(save(tmp_path, claims({late(9): (0, 1)})))
    assert comparison.distances.tolist() == [[0, pytest.approx(100 / (3 * 25))]]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({late(30): (0,)}, "a ends with a mean tardiness of 0.0."),
        ({ON_TIME: (0,)}, "a ends with a mean excess of 0.000% over the best published tardiness"),
        ({late(30): (0, 0, 0), late(31): (0, 0, 0)}, "nothing to test"),
        ({ON_TIME: (0, 7), TARDY: (0, 1871)}, "a is best, with a mean excess of -"),
        ({posed(IDLE, "tardiness"): (0, 0)}, "a and b share the lead"),
        ({posed(IDLE, "flowtime"): (0, 0)}, "a and b share the lead"),
        ({late(9, weight=np.zeros(4)): (0, 0)}, "the jobs' total weighted processing time"),
        ({BOTH: (1234567,)}, "a mean blocking flow time of 1234567.0."),
    ],
)
@pytest.mark.usefixtures("charts")
def test_zeros_and_lone_variants_get_plain_words_and_finite_figures(fsrun, values, words):
    save("out", claims(values), instances=values)
    status, text, _ = fsrun("report", "out")
    assert (status, words in " ".join(text.split())) == (0, True)
    assert not re.search(r"\b(nan|inf)\b", text + Path("out/report.html").read_text())


def test_a_given_solution_with_no_tardiness_is_not_said_to_be_improved(tmp_path):
    [comparison] = comparisons(save(tmp_path, [claim(ON_TIME, "ig", 0) | {"start_hash": "abc"}]))
    assert "improved them by 0.000%" in comparison.answer()[1]


@pytest.mark.usefixtures("charts")
def test_a_mixed_folder_names_each_problem_in_all_that_it_writes(fsrun):
    values = MIXED | {TARDY: (1900, 2000)}
    save("out", claims(values), instances=values)
    _, text, _ = fsrun("report", "out", "--export", "paper")
    titles = ["Blocking flow time", "Blocking makespan", "Flow time", "Makespan", "Tardiness"]
    assert re.findall(r"(?m)^(.*), budget default: ranking", text) == titles
    for title in titles:
        prefix = f"paper/{title.lower().replace(' ', '-')}"
        assert title in Path(f"{prefix}-ranking.tex").read_text()
        assert title in Path(f"{prefix}-pareto.svg").read_text()
        assert Path(f"{prefix}-gantt.svg").exists()
    assert "processing time" in Path("paper/tardiness-by-size.md").read_text()
    assert "b_upper %" in read_csv("paper/makespan-ranking.csv")[0]
    best = read_csv("paper/flow-time-ranking.csv")[0]
    assert list(best.items())[1:4] == [("variant", "b"), ("rpd %", "0.0"), ("Flow time", "14033.0")]
    [record] = read_csv("paper/improvements.csv")
    assert list(record.values())[:4] == ["blocking makespan", "ta001", "1373", "1374"]


@pytest.mark.parametrize(
    ("flags", "titles"),
    [
        ("--objective flowtime", ["Blocking flow time", "Flow time"]),
        ("--shop blocking", ["Blocking flow time", "Blocking makespan"]),
        ("--objective flowtime --shop blocking --instances 20x5", ["Blocking flow time"]),
        ("--objective makespan --instances open", ["Blocking makespan"]),
    ],
)
@pytest.mark.usefixtures("charts")
def test_filters_choose_among_the_problems(fsrun, flags, titles):
    save("out", claims(MIXED), instances=MIXED)
    _, text, _ = fsrun("report", "out", *flags.split())
    assert re.findall(r"(?m)^(.*)udget default: ranking", text) == [f"{t}, b" for t in titles]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--shop no-wait", "nothing for the no-wait shop; they hold blocking makespan, flow time"),
        ("--objective flowtime --shop blocking", "nothing for flow time in the blocking shop"),
        ("--objective flowtime --variants c", "no variant 'c' for flow time"),
        ("--objective flowtme", "weighted-flowtime"),
        ("--thesis", "of the plain makespan"),
    ],
)
def test_a_filter_that_leaves_nothing_says_what_there_is(fsrun, flags, message):
    save("out", [claim(FLOW, "neh", 15000), claim(BLOCKING, "c", 1400)])
    status, _, log = fsrun("report", "out", *flags.split())
    assert (status, message in " ".join(log.split())) == (2, True)


@pytest.mark.usefixtures("charts")
def test_versions_and_failures_of_a_solver_count_within_their_problem(fsrun):
    new = claim(FLOW, "mine", 15000) | {"solver_hash": "new"}
    old = claim(PLAIN, "mine", 1300) | {"solver_hash": "old"}
    old["finished_at"] -= timedelta(1)
    failure = claim(BLOCKING, "mine", 0) | {"error": "no blocking", "traceback": ""}
    save("out", [old, new], [failure])
    assert sorted(c.study.value.item() for c in comparisons(Path("out"))) == [1300, 15000]
    _, text, _ = fsrun("report", "out", "--export", "paper")
    assert "Blocking makespan: mine has only failed" in text
    assert read_csv("paper/failures.csv")[0]["problem"] == "blocking makespan"
    assert "failed" not in fsrun("report", "out", "--shop", "plain")[1]


@pytest.mark.usefixtures("charts")
def test_many_budgets_of_one_problem_do_not_crowd_out_another(fsrun):
    rows = [
        row | {"budget": f"iterations={n}"} for row in claims({PLAIN: (1, 2)}) for n in range(5)
    ]
    save("out", [*rows, claim(FLOW, "a", 15000)])
    _, text, _ = fsrun("report", "out")
    assert (text.count("Makespan, budget"), text.count("Flow time, budget")) == (4, 1)


def test_an_improvement_beats_only_its_own_problems_value():
    rows = [claim(PLAIN, "a", 1300), claim(FLOW, "a", 14032), claim(ON_TIME, "a", 0)]
    source = catalogue.look_up(FLOW.fingerprint).ub_source
    assert new_improvements(rows, {}, catalogue.look_up) == [
        Improvement("ta001", "a", "14032", "14033", source, "flow time")
    ]


def test_a_set_takes_no_namesake_of_its_members(fsrun):
    namesake = posed(replace(TOY, name="ta002"), "flowtime")
    save("out", claims({FLOW: (15000,), namesake: (70,)}), instances=[namesake])
    assert "on 1 instance;" in fsrun("report", "out", "--instances", "20x5")[1]
