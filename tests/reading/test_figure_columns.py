"""Which columns give the due dates, release dates and weights, and for which jobs."""

import json
from datetime import datetime

import pytest

from fsrun.errors import InputError
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from support.changeovers import IN_MINUTES, by_job, expected, matrix
from support.files import merged, ods, read, workbook
from support.toy_files import JOBS, MACHINES, TIMES, as_csv, only, turned, with_column

EARLY = [datetime(2027, 1, day) for day in (4, 5, 6, 7)]
LATE = [datetime(2027, 1, day) for day in (14, 15, 16, 17)]
NUMBERS = [100, 20, 10, 30]


def plan(columns):
    cells = IN_MINUTES
    for title, values in columns.items():
        cells = with_column(title, values, cells=cells)
    return cells


def in_each_layout(columns):
    own = [["Job", *columns], *zip(JOBS, *columns.values(), strict=True)]
    operations = [["Job", "Machine", "Time (min)", *columns]]
    for (job, *figures), times in zip(own[1:], TIMES, strict=True):
        operations += [[job, *pair, *figures] for pair in zip(MACHINES, times, strict=True)]
    yield as_csv(plan(columns))
    yield as_csv(operations)
    yield json.dumps({"n": 4, "times": TIMES, "unit": "min", **columns}, default=str)
    yield workbook(Plan=IN_MINUTES, Orders=own)


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Qty due", NUMBERS),
        ("Amount due", NUMBERS),
        ("Days past due", NUMBERS),
        ("Payment due", EARLY),
        ("Due date (unused)", EARLY),
    ],
)
def test_other_things_that_are_due(title, values):
    for data in in_each_layout({title: values, "Delivery date": LATE}):
        instance, warnings = only(data)
        assert (instance.due.tolist(), warnings) == (LATE, [])
    alone, _ = only(as_csv(plan({title: values})))
    assert (alone.due, alone.layout.endswith(f"without {title}")) == (None, True)


@pytest.mark.parametrize(
    ("field", "columns", "right"),
    [
        ("due", {"Original due date": EARLY, "Revised due date": LATE}, "Revised due date"),
        ("due", {"Due date": EARLY, "Ship date": LATE}, "Due date"),
        ("release", {"Release date": EARLY, "Material available from": LATE}, "Release date"),
        ("weight", {"Importance": [1, 2, 2, 1], "Penalty": NUMBERS}, "Importance"),
    ],
    ids=range(4),
)
def test_two_candidates_draw_a_warning(field, columns, right):
    [other] = set(columns) - {right}
    for data in in_each_layout(columns):
        instance, [warning] = only(data)
        assert getattr(instance, field).tolist() == columns[right]
        assert f"read from {right}, but may be in {other}; to choose, write (unused)" in warning
    chosen = {f"{right} (unused)": columns[right], other: columns[other]}
    instance, warnings = only(as_csv(plan(chosen)))
    assert (getattr(instance, field).tolist(), warnings) == (columns[other], [])


@pytest.mark.parametrize("title", ["Not before", "Material available"])
def test_clear_titles_of_release_dates(title):
    for data in in_each_layout({title: EARLY}):
        instance, warnings = only(data)
        assert (instance.release.tolist(), warnings) == (EARLY, [])


@pytest.mark.parametrize("title", ["Material ETA", "Material due"])
def test_dates_that_may_be_release_dates(title):
    instance, [warning] = only(as_csv(plan({title: EARLY, "Delivery date": LATE})))
    assert (instance.release, instance.due.tolist()) == (None, LATE)
    assert "left out, but may be release dates; call it Release date" in warning


def test_numbers_below_such_a_title_stay_times_with_a_warning():
    [instance], warnings = read("Job,Saw,Paint,Not before\na,5,7,6\nb,6,4,3")
    assert (instance.m, instance.release) == (3, None)
    assert "read as a machine, but may be release dates; call it Release date" in warnings[0]


def test_words_below_such_a_title_are_no_dates():
    for data in in_each_layout({"Material available": ["yes", "no", "yes", "yes"]}):
        assert only(data)[0].release is None


@pytest.mark.parametrize("others", [{}, {"Due": LATE}], ids=len)
def test_all_other_dates_are_named(others):
    for data in in_each_layout({"Signed": EARLY, **others}):
        instance, warnings = only(data)
        assert (instance.layout.endswith("without Signed"), warnings) == (True, [])


@pytest.mark.parametrize(
    ("title", "field"), [("Due", "due"), ("Release date", "release"), ("Importance", "weight")]
)
def test_merged_cells_hold_for_all_their_jobs(title, field):
    cells = plan({title: [100, None, 200, None]})
    down = merged(workbook(S=cells), "F2:F3", "F4:F5")
    across = merged(workbook(S=turned([row[:1] + row[2:] for row in cells])), "B5:C5", "D5:E5")
    for data in (down, across):
        assert getattr(only(data)[0], field).tolist() == [100, 100, 200, 200]


def test_merged_families():
    data = merged(workbook(Plan=IN_MINUTES, Setups=matrix()), "B2:B3")
    assert by_job(only(data)[0]) == expected(0, 0, 0, labels=["Red", "Red", "Red", "Grey"])


def test_merged_cells_in_ods():
    def row(*texts, span=""):
        cell = '<table:table-cell office:value-type="string"{}>'
        cell += "<text:p>{}</text:p></table:table-cell>"
        cells = [cell.format(span * (text == "100"), text) for text in texts]
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    rows = row("Job", "Saw", "Paint", "Due")
    rows += row("a", "1", "2", "100", span=' table:number-rows-spanned="2"') + row("b", "3", "4")
    [instance], _ = read(ods(rows))
    assert instance.due.tolist() == [100, 100]


def test_jobs_without_a_due_date_are_counted():
    instance, _ = only(as_csv(plan({"Due": [100, "", 200, "-"]})))
    assert "no due date for 2 jobs" in instance.layout


def test_a_job_is_released_with_its_first_operation_and_due_with_its_last():
    text = (
        "Job,Step,Machine,Time,Release date,Due\n"
        "P,2,Paint,5,7,30\nP,1,Saw,5,2,10\nQ,1,Saw,4,3,8\nQ,2,Paint,6,3,20\n"
    )
    [instance], [of_release, of_due] = read(text)
    assert (instance.release.tolist(), instance.due.tolist()) == ([2, 3], [30, 20])
    assert "operations of P, and a job's first one counts" in of_release
    assert "operations of P and Q, and a job's last one counts" in of_due


@pytest.mark.parametrize("title", ["Due week", "Due day", "Liefertermin (KW)", "Due (shift)"])
def test_numbers_of_weeks_days_and_shifts_are_no_times(title):
    for data in in_each_layout({title: [2, 3, 2, 4]}):
        instance, [warning] = only(data)
        assert f"{title} counts in another unit than the times" in warning
        with pytest.raises(InputError, match="due dates"):
            pose(instance, Terms(objective=Objective.TARDINESS))


def test_a_due_day_beside_times_in_days():
    [instance], warnings = read("Job,Saw (days),Paint (days),Due day\na,1,2,9\nb,2,1,12")
    assert (instance.due.tolist(), warnings) == ([9, 12], [])


def test_a_second_table_that_repeats_a_job_or_names_none():
    def with_orders(rows):
        return only(workbook(Plan=IN_MINUTES, Orders=[["Job", "Due"], *rows]))

    rows = list(zip(JOBS, NUMBERS, strict=True))
    instance, warnings = with_orders([*rows, rows[0]])
    assert (instance.due.tolist(), warnings) == (NUMBERS, [])
    instance, [warning] = with_orders([*rows, ["Table", 99]])
    assert (instance.due, "rows that differ for Table; keep one" in warning) == (None, True)
    _, [warning] = with_orders([["Bed", 50], ["Desk", 70]])
    assert "its due dates are left out, as it names none of the jobs" in warning
