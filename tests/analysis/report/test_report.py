import shutil
import subprocess
import xml.etree.ElementTree as ET
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from fsrun.analysis.archive import load_archive
from fsrun.analysis.report.contents import Report
from fsrun.analysis.report.curve_charts import convergence
from fsrun.analysis.report.formats import as_markdown
from fsrun.analysis.tables import Column, Table
from fsrun.engine.tasks import failure_row
from fsrun.problem.timetable import critical_path, end_times
from fsrun.request.inputs import named_instances
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.solve import Solver
from support.examples import TOY, TOY_TEXT, generated, pretend_row, solved, taillard
from support.reports import comparisons, read_csv, save

ODD = "=</td><script>x()</script> $a_b$ \\ {%} & [1] | *ł*工 #~^"
FIRST, SECOND = taillard("ta001"), taillard("ta002")  # best 1278 and 1359


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    variants = {"neh": "neh", "mneh500": "mneh500", "11e": "11e", "v1": "v1", ODD: "neh-maxlast"}
    rows = [
        solved(instance, variant, seed) | {"variant": name}
        for instance in named_instances(["20x5", "50x10"])
        for name, variant in variants.items()
        for seed in (0, 1)
    ]
    failure = failure_row(Solver(TOY, 0, Budget()), parse_variant("neh"), ValueError(ODD))
    return save(tmp_path_factory.mktemp("results"), rows, [failure])


@pytest.fixture(scope="module")
def exported(results, tmp_path_factory):
    from fsrun.cli.main import run

    folder = tmp_path_factory.mktemp("exported")
    assert run(["report", str(results), "--export", str(folder)]) == 0
    return folder


def test_seeds_are_averaged_first_and_only_shared_tasks_count(tmp_path):
    runs = [
        (FIRST, "a", 1278, 0),
        (FIRST, "a", 1288, 1),
        (SECOND, "a", 1379, 0),
        (SECOND, "a", 9999, 1),
    ]
    runs += [(FIRST, "b", 1290, 0), (FIRST, "b", 1290, 1), (SECOND, "b", 1400, 0)]
    [comparison] = comparisons(save(tmp_path, [pretend_row(*run) for run in runs]))
    best = comparison.ranking.standings[0]
    assert (best.runs, best.hits) == (3, 1)
    assert best.means["rpd"] == pytest.approx((500 / 1278 + 2000 / 1359) / 2)
    assert "Left out 1 run that not all variants have. b has the fewest" in comparison.basis()[-1]
    assert "With only 2 instances, no difference can be significant" in comparison.answer()[1]


def test_budgets_given_starts_and_old_solvers_are_never_pooled(tmp_path):
    row = pretend_row(FIRST, "a", 1300)
    old = row | {
        "variant": "mine",
        "solver_hash": "old",
        "finished_at": row["finished_at"] - timedelta(1),
    }
    rows = [row, row | {"variant": "mine", "solver_hash": "new", "value": 1400}, old]
    first = save(tmp_path / "1", [*rows, row | {"budget": "time-limit=1", "value": 1280}])
    second = save(tmp_path / "2", [row | {"value": 1}, row | {"start_hash": "abc", "value": 1290}])
    found = [(c.study.title, c.study.value.ravel().tolist()) for c in comparisons(first, second)]
    assert sorted(found) == [
        ("Budget default", [1300, 1400]),
        ("Budget default, from given solutions", [1290]),
        ("Budget time-limit=1", [1280]),
    ]
    assert load_archive([first, second], [], [], None).remarks == [
        "Left out 1 run of earlier versions of mine.",
        "Left out 1 run that an earlier folder has too.",
    ]


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([], "No run has finished yet"),
        ([(FIRST, "a", 1300)], "no other variant"),
        ([(FIRST, "a", 1300), (SECOND, "b", 1400)], "no task in common"),
        ([(i, v, 1400) for i in (FIRST, SECOND) for v in "abc"], "nothing to test"),
        ([(TOY, "a", 0), (TOY, "b", 0)], "a and b share the lead"),
    ],
)
@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("charts")
def test_thin_results_get_plain_words_and_no_nan(fsrun, runs, words):
    save("out", [pretend_row(*run) for run in runs])
    status, text, _ = fsrun("report", "out")
    page = Path("out/report.html").read_text()
    assert (status, words in text, words in page) == (0, True, True)
    assert "nan" not in text.split() + page.replace(">", " ").replace("<", " ").split()


@pytest.mark.usefixtures("charts")
def test_a_record_counts_even_in_a_run_that_is_not_compared(fsrun, tmp_path):
    given = {"start_hash": "abc", "start_value": 4000}
    for folder, cmax in (("1", 3900), ("2", 3800)):
        save(tmp_path / folder, [pretend_row(taillard("ta051"), "ig", cmax) | given])
    _, text, _ = fsrun("report", "1", "2")
    assert "Instances below the best published value: 1" in text
    assert "The values beaten are from Brunner v9; newer" in text
    assert "It began from given solutions, and improved them by 2.500%" in text


def test_a_steady_small_lead_is_significant_and_a_lucky_large_one_is_not(tmp_path):
    rows = []
    for index, instance in enumerate(named_instances(["20x10"])):
        makespans = {"a": 2000, "steady": 2001 + index, "lucky": 1999 if index else 2500}
        rows += [pretend_row(instance, name, cmax) for name, cmax in makespans.items()]
    [comparison] = comparisons(save(tmp_path, rows))
    assert comparison.answer()[1] == "a is not significantly better than lucky."
    assert comparison.answer()[2].startswith("a is significantly better than steady")


@pytest.mark.usefixtures("charts")
def test_the_terminal(fsrun, results):
    status, text, _ = fsrun(
        "report", results, "--by", "size", "--variants", "11e,starts", "--html", "r.html"
    )
    table = [line.split() for line in text.splitlines()[1:5]]
    neh = np.mean([solved(instance)["rpd"] for instance in named_instances(["20x5"])])
    assert (status, table[0], table[3][:2]) == (
        0,
        ["variant", "20×5", "50×10", "all"],
        ["neh", f"{neh:.3f}"],
    )
    assert "Its lead over mneh500 and neh is significant" in text
    assert "1 attempt failed" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--variants", "12e"], "did you mean '11e'?"),
        (["--budget", "time-limit=3"], "have no budget"),
        (["--gantt", "ta01"], "did you mean"),
        (["--alpha", "5"], "between 0 and 1"),
        (["nowhere"], "not a results folder"),
        (["--thesis", "--variants", "=*"], "need its runs"),
    ],
)
def test_bad_requests(fsrun, results, words, message):
    status, _, log = fsrun("report", results, *words)
    assert (status, message in log) == (2, True)


def test_the_thesis_tables(exported):
    instances = named_instances(["20x5", "50x10"])
    [fixed] = read_csv(exported / "thesis-02.csv")
    ours = np.mean([solved(i, "11e", seed)["b_upper"] for i in instances for seed in (0, 1)])
    assert (float(fixed["b_upper %"]), fixed["b_upper % thesis"]) == (
        pytest.approx(100 * ours),
        "0.719 / 0.721",
    )
    times = {(r["size"], r["variant"]): r for r in read_csv(exported / "thesis-04.csv")}
    assert (times["20×5", "v1"]["search thesis"], times["50×10", "v1"]["with start thesis"]) == (
        "23",
        "470",
    )
    wins = sum(
        sum(solved(i, "mneh500", s)["cmax"] for s in (0, 1)) < 2 * solved(i)["cmax"]
        for i in instances
    )
    assert read_csv(exported / "thesis-12.csv")[-1]["wins"] == str(wins) != "0"
    best = read_csv(exported / "thesis-14.csv")[0]
    assert int(best["best"]) == min(solved(FIRST, "11e", seed)["cmax"] for seed in (0, 1))


def test_a_convergence_curve_is_the_mean_of_the_best_so_far(tmp_path):
    traces = {FIRST: ([0.05, 0.2], [1300, 1278]), SECOND: ([0.1, 0.15, 0.3], [1400, 1380, 1359])}
    rows = [
        pretend_row(i, "a", c[-1]) | {"trace_seconds": t, "trace_value": c}
        for i, (t, c) in traces.items()
    ]
    factors, means = convergence(comparisons(save(tmp_path, rows))[0], "a")
    assert factors == pytest.approx([2, 3, 4, 6])
    assert 2 * means == pytest.approx(
        [2200 / 1278 + 4100 / 1359, 2200 / 1278 + 2100 / 1359, 2100 / 1359, 0]
    )


def test_the_pareto_front_and_the_profile(tmp_path):
    runs = {"quick": (1400, 1), "good": (1300, 3), "slow": (1300, 4), "poor": (1500, 2)}
    rows = [pretend_row(FIRST, name, c) | {"search_seconds": s} for name, (c, s) in runs.items()]
    charts = (
        Report(load_archive([save(tmp_path, rows)], [], [], None), 0.05, None).sections[0].charts
    )
    assert [row[0] for row in charts["pareto"].numbers.shown_rows() if row[-1] == "yes"] == [
        "good",
        "quick",
    ]
    margins, *curves = charts["profile"].numbers.columns
    assert margins.values[:3] == pytest.approx([0, 100 / 13, 200 / 13])
    assert {c.title: c.values.index(100) for c in curves} == {
        "good": 0,
        "slow": 0,
        "quick": 1,
        "poor": 2,
    }


def test_names_stay_text_in_every_format(results, exported):
    assert f"'{ODD}" in [row["variant"] for row in read_csv(exported / "ranking.csv")]
    assert "<script>x()" not in (results / "report.html").read_text()
    labels = [text.text for text in ET.parse(exported / "leaders.svg").iterfind(".//{*}text")]
    assert any(label.startswith("=</td><script") for label in labels)
    table = Table("t", "T", [Column("o_upper", ["a|b *c* _d_ <i>"])])
    assert as_markdown(table).splitlines()[2::2] == ["| o_upper |", r"| a\|b \*c\* \_d\_ \<i> |"]


@pytest.mark.system
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(exported):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    latex = subprocess.run(command, cwd=exported, capture_output=True, text=True, errors="replace")
    assert latex.returncode == 0, latex.stdout[-1500:]


@pytest.mark.system
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_in_a_browser_it_sorts_fits_and_loads_nothing(results, exported):
    from playwright.sync_api import sync_playwright

    address, requests, complaints = (results / "report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_page(viewport={"width": 390, "height": 800})
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))  # as of a blocked load
        page.on("pageerror", complaints.append)
        page.goto(address)

        def column_after_click(title, number):
            page.locator("table.ranking").get_by_role("button", name=title).click()
            return page.locator(f"table.ranking td:nth-child({number})").all_text_contents()

        rising, falling = (list(map(float, column_after_click("o_lower", 7))) for _ in range(2))
        assert rising == sorted(rising) == falling[::-1] != sorted(rising, key=str)
        assert column_after_click("variant", 2) == [ODD, "11e", "mneh500", "neh", "v1"]
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        assert page.locator("figure svg").count() == 7
    assert (requests, complaints) == ([address], [])


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_critical_path_is_unbroken_and_as_long_as_the_schedule(seed):
    instance = generated(9, 4, seed * 99991)
    row = solved(instance)
    path = np.array(critical_path(end_times(instance.times, row["permutation"])))
    assert instance.times[row["permutation"]][tuple(path.T)].sum() == row["cmax"]
    assert {tuple(step) for step in np.diff(path, axis=0)} == {(0, 1), (1, 0)}


def test_solve_draws_a_gantt_chart(fsrun):
    Path("plan.csv").write_text("Job,Saw,$Drill$\n<bed>,2.5,1\nsofa,1,3")
    Path("toy.txt").write_text(TOY_TEXT)
    assert fsrun("solve", "plan.csv", "--variant", "neh", "--gantt", "g.svg")[0] == 0
    texts = {text.text for text in ET.parse("g.svg").iterfind(".//{*}text")}
    assert {"<bed>", "$Drill$", "plan: Cmax 5.0, by neh", "critical path", "block"} <= texts
    assert fsrun("solve", "toy.txt", "--variant", "neh", "--gantt", "g.PNG")[0] == 0
    assert Path("g.PNG").read_bytes().startswith(b"\x89PNG")
    assert fsrun("solve", "toy.txt", "--gantt", "g.doc")[:2] == (2, "")
