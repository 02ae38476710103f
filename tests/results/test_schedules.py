"""`--schedule` and `--gantt`, on a shop that is small enough to work out by hand."""

import csv
import xml.etree.ElementTree as ET
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from fsrun.analysis.report.gantt import gantt_chart
from fsrun.cli.commands.schedule_files import ScheduleFiles
from fsrun.errors import InputError
from fsrun.problem.instance import Instance
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import Terms, pose
from support.own_solvers import write

ORDER = [1, 0]
PLAIN = Instance("week", np.array([[1, 2], [2, 5]]), 0, ("=1+1", "#N/A\x01"), ("Saw", "Oven"))
FULL = replace(
    PLAIN,
    unit="h",
    due=np.array([9.5, np.nan]),
    release=np.array([3, 0]),
    weight=np.array([0.5, 2]),
    setups=np.array([[[0, 4], [2, 0]]]),
)
ON_MONDAY = Terms(objective=Objective.WEIGHTED_TARDINESS, plan_start=datetime(2027, 1, 4, 20))


@pytest.fixture
def schedule(tmp_path):
    """The CSV file's columns."""

    def written(*instances):
        ScheduleFiles(tmp_path / "s.csv", None).write([(one, ORDER) for one in instances], "neh")
        rows = csv.reader((tmp_path / "s.csv").read_text("utf-8").splitlines())
        return {title: cells for title, *cells in zip(*rows, strict=True)}

    return written


def texts(instance):
    svg = gantt_chart(instance, ORDER, "neh").as_bytes("svg")
    return {text.text for text in ET.fromstring(svg).iterfind(".//{*}text")}


def test_a_plain_schedule_has_only_the_usual_columns(schedule):
    columns = schedule(pose(replace(PLAIN, unit="h", weight=FULL.weight)))
    assert list(columns) == ["instance", "position", "job", "machine", "start", "end"]
    assert (columns["job"][-1], columns["end"]) == ("'=1+1", ["2", "7", "3", "9"])


def test_setups_dates_and_lateness(schedule):
    columns = schedule(pose(FULL, ON_MONDAY))
    assert {title: cells[-1] for title, cells in list(columns.items())[4:]} == {
        "start": "9.0",
        "end": "11.0",
        "setup": "2.0",
        "setup_start": "7.0",
        "release": "3.0",
        "due": "9.5",
        "late_by": "1.5",
        "start_at": "2027-01-05 05:00:00",
        "end_at": "2027-01-05 07:00:00",
        "setup_start_at": "2027-01-05 03:00:00",
        "release_at": "2027-01-04 23:00:00",
        "due_at": "2027-01-05 05:30:00",
        "unit": "h",
    }
    assert [columns[title][0] for title in ("due", "due_at", "late_by")] == ["", "", "0.0"]


def test_a_due_date_that_is_only_shown_keeps_its_decimals(schedule):
    columns = schedule(pose(replace(PLAIN, due=np.array([8.75, 7]))))
    assert (columns["due"][1:3], columns["late_by"][1:3]) == (["7", "8.75"], ["0", "0.25"])


def test_instances_with_other_columns_share_a_file(schedule):
    columns = schedule(pose(PLAIN), pose(PLAIN, Terms(shop=Shop.BLOCKING)))
    assert columns["blocked"] == ["", "", "", "", "0", "0", "4", "0"]
    assert columns["leave"][4:] == ["2", "7", "7", "9"]


def test_a_time_beyond_the_calendar_has_no_date(schedule):
    ages = pose(replace(FULL, times=np.array([[1, 10**9], [2, 5]])), ON_MONDAY)
    assert schedule(ages)["end_at"][2:] == ["2027-01-05 01:00:00", ""]
    assert "time (h)" in texts(ages)


def test_a_workbook_has_numbers_dates_and_no_formula(tmp_path):
    ScheduleFiles(tmp_path / "s.XLSX", None).write([(pose(FULL, ON_MONDAY), ORDER)], "neh")
    book = openpyxl.load_workbook(tmp_path / "s.XLSX")
    assert {sheet.title: sheet.max_row for sheet in book} == {"Operations": 5, "Jobs": 3}
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    jobs = {title: cells for title, *cells in zip(*book["Jobs"].values, strict=True)}
    assert jobs["job"] == ["#N/A ", "=1+1"]
    assert (jobs["flow_time"], jobs["late_by"], jobs["weight"]) == ([7, 8], [0, 1.5], [2, 0.5])
    assert jobs["due_at"] == [None, datetime(2027, 1, 5, 5, 30)]


def test_what_cannot_be_written_is_refused_before_the_work(tmp_path):
    with pytest.raises(InputError, match=r"end its name in \.csv or \.xlsx"):
        ScheduleFiles(tmp_path / "s.ods", None).check([PLAIN], [])
    huge = Instance("huge", np.ones((2**14, 2**6), np.int64))
    with pytest.raises(InputError, match="a sheet holds 1,048,575 operations, not 1,048,576"):
        ScheduleFiles(tmp_path / "s.xlsx", None).check([huge], [])


def test_a_plan_start_needs_a_unit_to_give_dates(tmp_path):
    undated = pose(PLAIN, Terms(plan_start=ON_MONDAY.plan_start))
    with pytest.warns(UserWarning, match="gets dates only if you give its times' --unit"):
        ScheduleFiles(tmp_path / "s.csv", None).check([undated], [])


def test_the_chart_shows_setups_dates_and_late_jobs():
    shown = texts(pose(FULL, ON_MONDAY))
    assert {"setup", "late job", "past due", "due", "release"} <= shown
    assert {"22:00", "Tue 5 Jan", "from Mon 4 Jan 2027, 20:00"} <= shown
    assert "week: weighted tardiness 0.75 h, Cmax 11.0 h, 1 of 2 jobs late, by neh" in shown


@pytest.mark.parametrize(
    ("instance", "terms", "keys"),
    [
        (PLAIN, Terms(), {"critical path"}),
        (FULL, Terms(ignore=frozenset({"setups", "release"})), {"critical path"}),
        (FULL, Terms(ignore=frozenset({"setups"})), set()),
        (FULL, Terms(), {"setup"}),
        (PLAIN, Terms(objective=Objective.FLOWTIME), set()),
        (PLAIN, Terms(shop=Shop.NO_WAIT), set()),
        (PLAIN, Terms(shop=Shop.BLOCKING), {"blocked"}),
    ],
)
def test_the_critical_path_is_drawn_only_for_the_classic_problem(instance, terms, keys):
    assert texts(pose(instance, terms)) & {"critical path", "setup", "blocked"} == keys


@pytest.mark.parametrize(
    ("names", "shown"),
    [
        (("Oak table", "Bed"), {"Oak", "table", "Bed"}),
        (("Bookcases", "Bed"), {"Book…", "Bed"}),
        (("Bookcases", "Books"), {"Books"}),
    ],
)
def test_a_name_too_long_for_its_bar_is_wrapped_or_cut_if_it_stays_clear(names, shown):
    on_chart = texts(Instance("x", np.array([[45], [955]]), 0, names))
    assert {text for text in on_chart if text.startswith(("B", "O", "ta"))} == shown


def test_blocked_time_is_drawn_where_it_is():
    chart = gantt_chart(pose(PLAIN, Terms(shop=Shop.BLOCKING)), ORDER, "neh")
    [bar] = chart.figure.axes[0].collections[-1].get_paths()
    assert (bar.get_extents().intervalx.tolist(), bar.get_extents().intervaly.sum()) == ([3, 7], 0)
    assert chart.numbers.columns[-1][:2] == ("blocked", [0, 0, 4, 0])


@pytest.mark.parametrize("word", ["plans", "plans/*.csv"])
def test_a_schedule_overwrites_no_file_of_a_folder_or_glob(fsrun, word):
    write("plans/a.csv", "Job,Saw,Oven\nbed,4,1\nsofa,1,4")
    status, _, message = fsrun("solve", word, "--schedule", "plans/a.csv")
    assert (status, "which is an input" in message) == (2, True)


@pytest.mark.parametrize("file", ["s.csv", "s.xlsx"])
def test_a_schedule_with_dates_can_be_verified(fsrun, file):
    write("plan.csv", "Job,Saw (h),Oven (h),Due\nbed,4,1.5,2027-01-04\nsofa,1,4,2027-01-05")
    terms = "--objective", "tardiness", "--plan-start", "2027-01-04 20:00"
    _, printed, _ = fsrun("solve", "plan.csv", *terms, "--variant", "neh", "--schedule", file)
    assert "1 of 2 jobs: bed by 1.5 h" in printed
    status, verdict, _ = fsrun("verify", file, "--instances", "plan.csv", *terms)
    assert (status, "1.5" in verdict) == (0, True)
