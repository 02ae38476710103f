"""Due dates and release dates, as numbers and as calendar dates."""

import json
from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pytest

from fsrun import catalogue
from fsrun.errors import InputError
from fsrun.problem import checker
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from fsrun.reading.arrays import from_array
from fsrun.reading.choices import NO_CHOICES
from support.changeovers import IN_MINUTES
from support.files import read, workbook
from support.toy_files import CELLS, JOBS, PAIRS, TIMES, as_csv, only, with_column

LATE = Terms(objective=Objective.TARDINESS, plan_start=datetime(2027, 1, 4, 6))
MOMENTS = [datetime(2027, 1, 4, 14, 30), datetime(2027, 2, 13, 9), datetime(2027, 12, 1, 0, 15)]
MOMENTS += [datetime(2027, 5, 5, 12)]
OPEN = ["04/01/2027", "05/01/2027", "01/01/2027", ""]


def plan(title, values, cells=IN_MINUTES):
    return with_column(title, values, cells=cells)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M Uhr",
        "%d.%m.%y %H:%M",
        "%a %d.%m.%Y, %H:%M",
        "%d/%m/%Y %Hh%M",
        "%d-%m-%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d-%b-%y %H:%M",
        "%A, %d %B %Y %H:%M",
        "%b %d, %Y at %I:%M%p",
    ],
)
def test_dates_as_text(form):
    instance, warnings = only(as_csv(plan("Due", [moment.strftime(form) for moment in MOMENTS])))
    assert (instance.due.tolist(), warnings) == (MOMENTS, [])


def test_other_ways_to_keep_dates():
    days = [moment.date() for moment in MOMENTS]
    apart = plan("Due time", [moment.time() for moment in MOMENTS], plan("Due date", days))
    for data in (workbook(S=plan("Due", MOMENTS)), workbook(S=apart), as_csv(apart)):
        instance, warnings = only(data)
        assert (instance.due.tolist(), warnings) == (MOMENTS, [])
    words = ["4. Januar 2027", "13 février 2027", "20271201", "5 de mayo de 2027"]
    assert only(as_csv(plan("Termin", words)))[0].due.astype("M8[D]").tolist() == days


def test_day_and_month_are_never_guessed():
    text = as_csv(plan("Due", OPEN))
    instance, [warning] = only(text)
    assert "04/01/2027 may begin with the day or the month; give --dates" in warning
    with pytest.raises(InputError, match="due dates"):
        pose(instance, LATE)
    for order, first in (("day-first", date(2027, 1, 4)), ("month-first", date(2027, 4, 1))):
        due = only(text, dates=order)[0].due.tolist()
        assert (due[0].date(), due[3]) == (first, None)


def test_another_column_may_tell_day_from_month():
    instance, _ = only(as_csv(plan("Release date", ["12/28/2026"] * 4, plan("Due", OPEN))))
    assert instance.due.tolist()[0].date() == date(2027, 4, 1)


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (plan("Due", ["13/01/2027", "01/13/2027", "", ""]), "01/13/2027 is no date day-first"),
        (plan("Due", ["2027-02-30"] * 4), "2027-02-30 is no date"),
        (plan("Due", ["4 Jan"] * 4), "'4 Jan' is not a number, nor a date with its year"),
        (plan("Due", ["27-01-04"] * 4), "'27-01-04' is not a number"),
        (plan("Due", ["2027-01-04", "asap", "", ""]), "'asap' is not a number"),
        (plan("Due", ["2027-01-04", 90, "", ""]), "some are numbers and some are dates"),
        (plan("Due (h)", [20] * 4, CELLS), "they are in hours, but the times have no unit"),
    ],
    ids=range(7),
)
def test_dates_that_cannot_be_used_stop_only_a_problem_that_needs_them(cells, why):
    instance, [warning] = only(as_csv(cells))
    assert f"the due dates cannot be used, as {why}" in warning
    assert pose(instance).model.is_classic
    with pytest.raises(InputError, match="due dates"):
        pose(instance, LATE)


@pytest.mark.parametrize(
    "data",
    [
        as_csv(plan("Due (h)", [2, -0.5, 1.5, 24])),
        as_csv(plan("Due", [120, -30, "1h30", "1 day"])),
        workbook(
            Plan=IN_MINUTES,
            Orders=[["Job", "Due (h)"], *zip(JOBS, [2, -0.5, 1.5, 24], strict=True)],
        ),
        json.dumps({"times": TIMES, "unit": "min", "due": [120, -30, 90, 1440]}),
        json.dumps({"times": TIMES, "unit": "min", "due_hours": [2, -0.5, 1.5, 24]}),
    ],
    ids=range(5),
)
def test_numbers_come_in_the_unit_of_the_times(data):
    instance, warnings = only(data)
    assert (instance.due.tolist(), warnings) == ([120, -30, 90, 1440], [])


def test_bare_numbers_beside_times_in_several_units():
    text = "Job,Saw (min),Paint (h),Due,Ready time\na,10,1,200,300\nb,20,2,300,400"
    [instance], [warning] = read(text)
    assert "due dates taken as minutes" in instance.layout
    assert "the release dates have no unit, and the times have several" in warning
    [instance], warnings = read(text, unit="h")
    assert (instance.release.tolist(), instance.unit, warnings) == ([18000, 24000], "min", [])


@pytest.mark.parametrize(
    ("cells", "remark"),
    [
        (plan("Due", [time(14), time(16), time(9), time(11)]), "may be times of day"),
        (plan("Due", ["14:00", "16:00", "9:00", "11:30"]), "may be times of day"),
        (plan("Due", [46391, 46392.5, 46395, 46391]), "may be a spreadsheet's dates"),
        (plan("Due", ["15.01", "29.01", "03.02", "15.01"]), "may be days and months"),
        (plan("Release date", [0, "TBD", 50, 70]), "'TBD' is read as ready from the start"),
        (plan("Due", ["2027-01-04T10:00:00Z"] * 4), "in UTC, so --plan-start must be too"),
    ],
    ids=range(6),
)
def test_doubtful_dates_draw_a_warning(cells, remark):
    [warning] = only(workbook(S=cells))[1]
    assert remark in warning


def test_dates_on_a_sheet_of_their_own():
    rows = [["Job", "Release date"], *zip(JOBS, MOMENTS, strict=True), ["Bed", MOMENTS[0]]]
    instance, warnings = only(workbook(Plan=IN_MINUTES, Orders=[rows[0], *rows[:0:-1]]))
    assert (instance.release.tolist(), warnings) == (MOMENTS, [])
    instance, [warning] = only(workbook(Plan=IN_MINUTES, Orders=rows[:4]))
    assert instance.release is None
    assert "its release dates are left out, as it has no row for Shelf" in warning


@pytest.mark.parametrize("count", [2, 3])
def test_too_few_dates_draw_a_warning(count):
    _, [warning] = only(json.dumps({"n": 4, "times": TIMES, "release": [5] * count}))
    assert f"its {count} release dates are left out, as it is read with 4 jobs" in warning


@pytest.mark.parametrize(
    ("jobs", "keys"),
    [
        (JOBS, JOBS),
        (JOBS, [job.upper() for job in JOBS]),
        (None, "0123"),
        (None, ["J1", "J2", "J3", "J4"]),
    ],
)
def test_dates_under_keys_go_to_the_jobs_that_the_keys_name(jobs, keys):
    due = dict(reversed(list(zip(keys, [10, 20, 30, 40], strict=True))))
    instance, warnings = only(json.dumps({"jobs": jobs, "times": TIMES, "due": due}))
    assert (instance.due.tolist(), warnings) == ([10, 20, 30, 40], [])


def test_a_key_that_names_no_job_draws_a_warning():
    due = {"Shelf": 40, "Table": 10, "Chair": 20, "Stool": 30}
    _, [warning] = only(json.dumps({"jobs": JOBS, "times": TIMES, "due": due}))
    assert "key due: given to the jobs in the order" in warning
    assert "no job is called 'Chair'" in warning


def test_a_priority_is_no_weight():
    """Its 1 may be the most urgent or the least."""
    instance, _ = only(as_csv(plan("Priority", [1, 3, 2, 1])))
    assert (instance.weight, instance.layout.endswith("without Priority")) == (None, True)


def test_a_data_frame():
    frame = pd.DataFrame(IN_MINUTES[1:], columns=IN_MINUTES[0])
    frame = frame.assign(due=MOMENTS, release=[0, None, 30, 45], weight=[1, 2, 0.5, 3])
    instance = from_array(frame, NO_CHOICES, catalogue.name_of)
    assert (instance.times.tolist(), instance.due.tolist()) == (TIMES, MOMENTS)
    np.testing.assert_equal(instance.release, [0, np.nan, 30, 45])
    assert instance.weight.tolist() == [1, 2, 0.5, 3]


def test_ruiz_lines_give_a_weighted_tardiness():
    """The jobs end at 11, 16, 23 and 32, as the last is released at 25."""
    lines = "-1 10 -1 2\n-1 20 -1 3\n-1 -1 -1 4\n25 30 -1 5\n"
    instance, warnings = only(f"4 3\n{PAIRS}Reldue\n{lines}LB 9")
    posed = pose(instance, Terms(objective=Objective.WEIGHTED_TARDINESS))
    assert (checker.score(posed, range(4)), warnings) == ((32, 2 * 1 + 5 * 2), [])
