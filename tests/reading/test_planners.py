"""The tables that planners keep, with all that stands in and around them."""

from datetime import date, time, timedelta

import numpy as np
import pytest

from fsrun.errors import InputError
from support.files import edited, read, workbook
from support.toy_files import CELLS, JOBS, MACHINES, NAMED, TIMES, as_csv, only, turned, with_column


def written(write):
    return as_csv([CELLS[0], *([job, *map(write, times)] for job, *times in CELLS[1:])])


@pytest.mark.parametrize(
    ("data", "unit"),
    [
        (written("0:{:02}".format), "min"),
        (written("00:{:02}:00".format), "min"),
        (written("0:00:{:02}".format), "s"),
        (written("{} min".format), "min"),
        (written("{} Std.".format), "h"),
        (written("0h{:02}".format), "min"),
        (written("PT{}M".format), "min"),
        (
            written("0:{:02}".format)
            .replace("Saw", "Saw (m:ss)")
            .replace("Drill,Paint", "Drill [mm:ss],Paint (s)"),
            "s",
        ),
        (NAMED.replace("Saw,Drill,Paint", "Saw (h),Drill [hours],paint_h"), "h"),
        ("All times in minutes\n" + NAMED, "min"),
        (NAMED.replace("Paint\n", "Paint\n,sec,sec,sec\n"), "s"),
        (workbook(S=[CELLS[0], *([j, *(time(0, t) for t in ts)] for j, *ts in CELLS[1:])]), "min"),
        (NAMED, None),
    ],
    ids=range(13),
)
def test_durations(data, unit):
    instance, warnings = only(data)
    assert (instance.unit, warnings) == (unit, [])


@pytest.mark.parametrize(
    ("data", "times", "unit"),
    [
        ("Job,Saw,Paint\na,1.5 h,15 min\nb,2 h 5 min,1h30", [[90, 15], [125, 90]], "min"),
        ("Job,Saw (min),Paint (h)\na,10,1.5\nb,20,0.25", [[10, 90], [20, 15]], "min"),
        ("JOB,SAW (MIN),PAINT (H)\na,10,1.5\nb,20,0.25", [[10, 90], [20, 15]], "min"),
        ("Job,Minutes on saw,PaintHours\na,10,1.5\nb,20,0.25", [[10, 90], [20, 15]], "min"),
        ("Job Saw Paint\na   1h 5min   2h\nb   0h 9min   1h", [[65, 120], [9, 60]], "min"),
        ("Machine,a,b\nM1 (min),10,20\nM2 (h),1.5,2", [[10, 90], [20, 120]], "min"),
        ("Job;Saw;Paint\na;1,5 h;–\nb;-;2 h", [[1.5, 0], [0, 2]], "h"),
        (workbook(S=[["M1", "M2"], [timedelta(hours=26), time(0, 0, 30)]]), [[93600, 30]], "s"),
        (workbook(S=[["M1", "M2"], ["1,5", 2.125], [3, 4]]), [[1.5, 2.125], [3, 4]], None),
    ],
    ids=range(9),
)
def test_times_come_in_their_finest_unit(data, times, unit):
    [instance], warnings = read(data)
    assert ((instance.times / 10**instance.decimals).tolist(), instance.unit) == (times, unit)
    assert warnings == []


@pytest.mark.parametrize(
    "title",
    ["Qty", "Pcs", "Stück", "Quantité", "Ilość", "Unit price", "Prezzo (€)", "Order no.", "Prio"],
)
@pytest.mark.parametrize("is_turned", [False, True])
def test_other_figures_are_no_work(title, is_turned):
    cells = with_column(title, [200, 50, 120, 75], at=2)
    cells[0][0] = "Machine" if is_turned else "Job"
    instance, warnings = only(as_csv(turned(cells) if is_turned else cells))
    assert (instance.machine_names, warnings) == (MACHINES, [])
    assert instance.layout.endswith(f"without {title}")


@pytest.mark.parametrize("is_turned", [False, True])
def test_the_figures_of_jobs_are_kept(is_turned):
    cells = with_column("Liefertermin", [90, 60, "", 80])
    cells = with_column("Ready time", [0, 30, 45, 0], cells=cells)
    cells = with_column("Penalty", [1, 2, 1, 3], cells=cells)
    instance, warnings = only(as_csv(turned(cells) if is_turned else cells).replace("Job", ""))
    np.testing.assert_equal(instance.due, [90, 60, np.nan, 80])
    assert (instance.release.tolist(), instance.weight.tolist()) == ([0, 30, 45, 0], [1, 2, 1, 3])
    assert (instance.fingerprint, warnings) == (only(NAMED)[0].fingerprint, [])


def test_due_dates_keep_their_meaning():
    def due(title, values, cells=CELLS):
        return only(as_csv(with_column(title, values, cells=cells)))[0].due.tolist()

    in_minutes = [["Job", *(f"{name} (min)" for name in MACHINES)], *CELLS[1:]]
    assert due("Due (h)", [1, 2, 1.5, 3], in_minutes) == [60, 120, 90, 180]
    assert due("Due (h)", [1, 2, 1.5, 3]) == ["1 h", "2 h", "1.5 h", "3 h"]
    assert due("Due", ["3.4.2026", "2026-04-03"] * 2)[0].date() == date(2026, 4, 3)
    assert due("Due", ["03/04/2026"] * 4) == ["03/04/2026"] * 4


ENDS = [CELLS[0], ["Table", 5, 7, 11], ["Big chair", 6, 13, 16], ["Stool", 9, 16, 23]]
ENDS += [["Shelf", 13, 17, 25]]
RATES = [["Machine", "Hourly rate"], ["Saw", 40], ["Drill", 55], ["Paint", 70], []]


@pytest.mark.parametrize(
    "data",
    [
        as_csv(
            [["Job", "Minutes", "", "", "Due"], ["", *MACHINES], *([*r, 99] for r in CELLS[1:])]
        ),
        as_csv([CELLS[0], ["Monday"], *CELLS[1:3], ["Tuesday"], *CELLS[3:]]),
        as_csv([*CELLS[:3], ["Subtotal", 6, 8, 7], [], *CELLS[3:], ["Capacity", 480, 480, 450]]),
        as_csv(with_column("Ship", ["2026-01-04"] * 4, at=1)),
        as_csv(with_column("Remark", ["", "rush, 2 of 3", "", ""])),
        as_csv([[*row, "", *beside] for row, beside in zip(CELLS, ENDS, strict=True)]),
        as_csv([[*row, "", *beside] for row, beside in zip(CELLS, RATES, strict=True)]),
        as_csv([*CELLS, [], ["End times"], *ENDS]),
        workbook(Results=[["Run", "Cmax"], [1, 23], [2, 25]], Plan=CELLS, Sheet3=ENDS, Rates=RATES),
        "Plan 12\nJob        Note  Saw  Drill  Paint\n---------  ----  ---  -----  -----\n"
        "Table              5      2      4\nBig chair  rush    1      6      3\n"
        "Stool              3      3      7\nShelf              4      1      2\n\nRev. 3, 2025",
    ],
    ids=range(10),
)
def test_clutter_that_leaves_no_doubt(data):
    instance, warnings = only(data)
    assert (instance.name, instance.job_names, instance.machine_names) == ("f", JOBS, MACHINES)
    assert warnings == []


def test_a_header_of_numbers_below_a_merged_title():
    cells = [["Qty", "Job", "Machine"], [None, None, 1, 2, 3], *([9, *row] for row in CELLS[1:])]
    instance, warnings = only(workbook(S=cells))
    assert (instance.job_names, warnings) == (JOBS, [])


@pytest.mark.parametrize("gap", [",", "\t", "      "])
def test_names_that_begin_with_a_hash(gap):
    instance, warnings = only(NAMED.replace("Table", "#8 table").replace(",", gap))
    assert (instance.job_names[0], warnings) == ("#8 table", [])


def test_setups_and_due_dates_on_other_sheets():
    order = [2, 0, 3, 1]
    setups = [["", *(JOBS[to] for to in order)]]
    setups += [[JOBS[job], *(10 * job + to for to in order)] for job in order]
    due = [["Job", "Due date"], *([JOBS[job], 50 + job] for job in order)]
    instance, warnings = only(workbook(Plan=CELLS, Changeovers=setups, Orders=due))
    assert instance.setups.tolist() == [[[10 * job + to for to in range(4)] for job in range(4)]]
    assert (instance.due.tolist(), warnings) == ([50, 51, 52, 53], [])


def plan_with(edit):
    return edited(workbook(Plan=CELLS), edit)


def test_units_that_only_a_format_shows():
    def add_formats(sheet):
        for _, saw, drill, paint in sheet.iter_rows(min_row=2):
            saw.number_format, drill.number_format = '0.0 "h"', '0" pcs"'
            paint.number_format = r"0\ \m\i\n"

    [instance], warnings = read(plan_with(add_formats))
    assert (instance.times[0].tolist(), instance.unit, warnings) == ([300, 4], "min", [])


def test_hidden_rows_and_columns():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True

    [warning] = only(plan_with(hide))[1]
    assert "row 3 and column C: hidden" in warning
    assert only(plan_with(hide), hidden="read")[1] == []
    [instance], warnings = read(plan_with(hide), hidden="skip")
    assert (instance.times.tolist(), warnings) == ([[5, 4], [3, 7], [4, 2]], [])


@pytest.mark.parametrize(
    ("value", "message"),
    [("#DIV/0!", "holds the formula error #DIV/0!"), ("=B3*2", "'=B3\\*2' has no stored value")],
)
def test_formulas_that_give_no_time(value, message):
    with pytest.raises(InputError, match=f"row 3, column Drill: .*{message}"):
        read(plan_with(lambda sheet: sheet.cell(3, 3, value)))


def test_a_sheet_that_is_left_out_can_be_asked_for():
    data = workbook(Plan=CELLS, Results=ENDS)
    assert only(data)[0].layout.endswith("without sheet Results")
    assert read(data, part="results")[0][0].times[0].tolist() == [5, 7, 11]
    assert read(data, part="Plan")[0][0].times.tolist() == TIMES


def test_a_row_of_dates_does_not_hide_a_header_of_numbers():
    [instance], _ = read(
        b"Machine,1,2,3,Sum,Available\nShip,22/04/25,01/04/25,31/03/25,,\n"
        b"Machine 1,25,60,10,95,480\nMachine 2,25,65,60,150,420\nMachine 3,15,5,90,110,480\n"
    )
    assert instance.times.tolist() == [[25, 25, 15], [60, 65, 5], [10, 60, 90]]
