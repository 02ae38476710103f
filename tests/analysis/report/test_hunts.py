import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from fsrun.analysis.archive import load_archive
from fsrun.analysis.report.contents import Report
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from fsrun.results.schema import FAILURES
from support.examples import generated, taillard
from support.reports import columns_of, read_csv, save, traced

TA051, TA052, OWN = taillard("ta051"), taillard("ta052"), generated(20, 5)
NOON = datetime(2027, 1, 4, 12, tzinfo=UTC)
RELEASED = Path(__file__).parents[2] / "release/stored/fca2eb2"
pytestmark = pytest.mark.filterwarnings("error")


def task(instance, seed, begin, trace, *, given=True, budget="hunt", variant="auto", cpus=1.0):
    """It begins so many seconds after noon, from the first value of its trace."""
    start, seconds = next(iter(trace.values())), max(trace)
    return traced(instance, variant, trace, seed) | {
        "budget": budget,
        "start_value": start,
        "start_hash": f"{start}" if given else None,
        "cpu_seconds": cpus * seconds,
        "optimal": False,
        "ub_best": {TA051: 3850, TA052: 3700}.get(instance),
        "finished_at": NOON + timedelta(seconds=begin + seconds),
    }


def a_hunt():
    """Two workers, and then one that gets half a CPU after a pause. It takes 32 s of CPU time."""
    return [
        task(TA051, 0, 0, {0: 4000, 1: 3900, 4: 3900}, given=False),
        task(TA052, 1, 0, {0: 3774, 3: 3737, 4: 3737}, given=False),
        task(TA051, 2, 4, {0: 3900, 2: 3860, 8: 3860}),
        task(TA051, 3, 4, {0: 3900, 5: 3845, 8: 3845}),
        task(TA052, 4, 3600, {0: 3737, 16: 3737}, cpus=0.5),
    ]


def unmarked(rows):
    return [row | {"budget": f"time-limit={row['search_seconds']}"} for row in rows]


def a_sweep(variants=("auto", "ig"), instances=(TA051, TA052), seeds=(0, 1), limit=4):
    terms = {"given": False, "budget": f"time-limit={limit}"}
    return [
        task(instance, seed, -100, {0: 4000, limit: 3950}, variant=variant, **terms)
        for instance in instances
        for seed in seeds
        for variant in variants
    ]


def report_of(*folders):
    return Report(load_archive(list(folders), [], [], None), 0.05, None)


def ranked_runs(report):
    return [section.comparison.study.runs.num_rows for section in report.sections]


@pytest.mark.parametrize("stored", [list, unmarked])
def test_each_instance_has_its_course(tmp_path, stored):
    report = report_of(save(tmp_path, stored(a_hunt())))
    [hunted] = report.hunts
    assert report.sections == []
    assert columns_of(hunted.instances) == {
        "instance": ["ta051", "ta052"],
        "start": ["4000", "3774"],
        "best": ["3845", "3737"],
        "published": ["3850", "3700"],
        "rpd %": pytest.approx([-500 / 3850, 1]),
        "verdict": ["record by 5", "37 above"],
        "CPU s": pytest.approx([20, 12]),
        "best after s": pytest.approx([4 + 2 * 5, 3]),
        "best at (UTC)": ["2027-01-04 12:00:09", "2027-01-04 12:00:03"],
        "tasks": [3, 2],
    }
    assert hunted.answer()[:2] == [
        "The hunt improved on the start of 2 of 2 instances, and set 1 record.",
        "It took 32.0 s of CPU time, in 5 tasks of auto.",
    ]


def test_progress_is_against_cpu_time(tmp_path):
    [hunted] = report_of(save(tmp_path, a_hunt())).hunts
    bests = [(4000, 3774), (3900, 3774), (3900, 3774), (3900, 3737), (3860, 3737), (3845, 3737)]
    assert columns_of(hunted.progress) == {
        "CPU s": pytest.approx([0, 2, 4, 8, 16, 32]),
        "mean rpd %": pytest.approx([50 * (a / 3850 + b / 3700 - 2) for a, b in bests]),
        "improved": [None, 1, 0, 1, 1, 1],
        "records": [0, 0, 0, 0, 0, 1],
    }
    curves = columns_of(hunted.chart.numbers)
    at_ten_seconds = next(i for i, seconds in enumerate(curves["CPU s"]) if seconds > 10)
    assert curves["ta051"][at_ten_seconds] == pytest.approx(1000 / 3850)
    assert curves["ta051"][-1] == pytest.approx(-500 / 3850)


def test_a_task_from_scratch_does_not_hide_the_given_start(tmp_path):
    from_scratch = task(TA051, 1, 0, {0: 4000, 2: 3900}, given=False)
    from_given = task(TA051, 0, 0.1, {0: 3860, 2: 3860}) | {"started_from": "them"}
    [hunted] = report_of(save(tmp_path, [from_scratch, from_given])).hunts
    assert columns_of(hunted.instances)["start"] == ["3860"]
    assert columns_of(hunted.progress)["improved"] == [None, 0, 0, 0, 0, 0]


def test_a_given_solution_is_no_record(tmp_path):
    [hunted] = report_of(save(tmp_path, [task(TA051, 0, 0, {0: 3848, 2: 3848})])).hunts
    row = columns_of(hunted.instances)
    assert (row["verdict"], row["best after s"]) == (["given, 2 below"], [None])
    assert hunted.answer()[0].endswith("0 of 1 instance, and set 0 records.")


def test_a_better_given_solution_leaves_the_hunt_its_record(tmp_path):
    later = task(TA051, 5, 7200, {0: 3840, 2: 3840}) | {"started_from": "them"}
    [hunted] = report_of(save(tmp_path, [*a_hunt(), later])).hunts
    assert columns_of(hunted.instances)["verdict"][0] == "given, 10 below; own record by 5"
    assert hunted.answer()[0].endswith("2 of 2 instances, and set 1 record.")


def test_a_newer_table_takes_a_record_away(tmp_path):
    later = task(TA051, 5, 7200, {0: 3845, 2: 3845}) | {"ub_best": 3840}
    [hunted] = report_of(save(tmp_path, [*a_hunt(), later])).hunts
    assert columns_of(hunted.instances)["verdict"] == ["5 above", "37 above"]
    assert columns_of(hunted.progress)["records"][-1] == 0


def test_problems_are_apart_and_need_no_published_value(fsrun):
    flow_time = pose(OWN, Terms(objective=Objective.FLOWTIME))
    rows = [*a_hunt(), task(flow_time, 5, 0, {0: 22000, 1: 20000}) | {"optimal": True}]
    save("out", rows, instances=[flow_time])
    status, text, _ = fsrun("report", "out", "--export", "paper")
    assert (status, "The hunt for flow time improved on the start of 1 of 1" in text) == (0, True)
    [row] = read_csv("paper/flow-time-hunt.csv")
    assert (row["published"], row["verdict"]) == ("", "no published value, optimal")
    assert float(read_csv("paper/flow-time-hunt-progress.csv")[0]["mean gap %"]) == 10
    assert len(read_csv("paper/makespan-hunt.csv")) == 2
    assert Path("paper/makespan-hunt-curves.pdf").exists()
    assert Path("paper/makespan-gantt.svg").exists()


def test_a_copy_of_a_folder_adds_no_time(tmp_path):
    [hunted] = report_of(*(save(tmp_path / name, a_hunt()) for name in "ab")).hunts
    assert hunted.hunt.spending.total == pytest.approx(32)


@pytest.mark.parametrize("stored", [list, unmarked])
@pytest.mark.parametrize("is_sweep_first", [True, False])
@pytest.mark.usefixtures("charts")
def test_a_sweep_in_the_same_folder_is_ranked_alone(fsrun, stored, is_sweep_first):
    hunt = [row | {"cpu": "another", "solver_hash": "revision-99"} for row in stored(a_hunt())]
    if is_sweep_first:
        rows = a_sweep() + [row | {"seed": row["seed"] + 2} for row in hunt]
    else:
        rows = hunt + a_sweep(limit=3)
    lost = hunt[-1] | {"seed": 9, "error": "lost", "traceback": "", "variant": "auto"}
    report = report_of(save("out", rows, [{column: lost[column] for column in FAILURES.names}]))
    assert (ranked_runs(report), report.hunts[0].hunt.runs.num_rows) == ([8], 5)
    assert (report.remarks, report.archive.failed_tasks.num_rows) == ([], 0)
    status, text, _ = fsrun("report", "out")
    assert (status, "unfair" in text.lower()) == (0, False)


@pytest.mark.parametrize(
    ("rows", "studies"),
    [
        (lambda: a_sweep(["auto"]), [4]),
        (lambda: a_sweep(["auto"], [TA051], range(5)), [5]),
        (lambda: a_sweep(["auto"], seeds=range(5))[:7], [7]),
        (lambda: [a_sweep(["auto"])[index] for index in (0, 3, 1, 2)], [4]),
        (lambda: a_sweep(["auto"], [TA051]) + a_sweep(["auto"], [TA051], (2, 3), 1), [2, 2]),
        (lambda: [row | {"start_hash": "x"} for row in a_sweep(["auto"], [TA051])], [2]),
    ],
    ids=["one variant", "one instance", "unfinished", "out of order", "two limits", "given"],
)
def test_a_sweep_is_not_taken_for_a_hunt(tmp_path, rows, studies):
    report = report_of(save(tmp_path, rows()))
    assert (ranked_runs(report), report.hunts) == (studies, [])


def test_the_searches_of_a_proof_are_neither_ranked_nor_a_hunt(tmp_path):
    save(tmp_path, unmarked(a_hunt()))
    (tmp_path / "pieces").mkdir()
    (tmp_path / "bounds.csv").write_text("lower_bound,fingerprint,tree\n")
    report = report_of(tmp_path)
    assert (report.sections, report.hunts, len(report.gantts)) == ([], [], 1)


@pytest.mark.usefixtures("charts")
def test_the_hunt_that_the_release_stored(fsrun):
    shutil.copytree(RELEASED / "hunt", "hunt")
    status, text, _ = fsrun("report", "hunt")
    assert (status, "udget" in text) == (0, False)
    assert "hard 3516 3366 3516 -4.266 record by 150 5.2" in " ".join(text.split())
    assert "The hunt: each instance" in Path("hunt/report.html").read_text("utf-8")
