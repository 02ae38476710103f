"""Each warning names the place and both readings, and one of its flags gives the shop as meant."""

import json

import pytest

from fsrun.errors import InputError
from support.files import read, workbook
from support.toy_files import BY_JOB, BY_MACHINE, CELLS, NAMED, TIMES, as_csv, turned, with_column
from support.verdicts import flags_in

NUMBERED = NAMED.replace("Saw,Drill,Paint", "M1,M2,M3")
OTHER = [["Job", "Saw", "Drill"], ["a", 9, 2], ["b", 4, 8], [], []]
PLAN_AND_ACTUAL = [["Job", *(f"{m} {part}" for m in CELLS[0][1:] for part in ("plan", "actual"))]]
PLAN_AND_ACTUAL += [[job, a, a + 1, b, b, c, c + 2] for job, a, b, c in CELLS[1:]]
OUTLINE = [CELLS[0], ["Kitchen", 6, 8, 7], *CELLS[1:3], ["Office", 7, 4, 9], *CELLS[3:]]
TURNED_ROUND = [[b, c, a] for a, b, c in TIMES]
WITH_TWO_TIMES = [("Job", "Machine", "Planned time", "Actual time")]
WITH_TWO_TIMES += [(j, k, 9, time) for j, row in enumerate(TIMES) for k, time in enumerate(row)]


@pytest.mark.parametrize(
    ("data", "remark"),
    [
        ("3 4\n" + BY_MACHINE, "may give the machines first"),
        ("4 3 99\n5 2\n4 1\n6 3\n3 3\n7 4\n1 2", "(job by job)"),
        (BY_MACHINE, "read as 3 jobs × 4 machines (a row for each job), but may be 4 jobs"),
        (as_csv([["Job", *"ABCD"], *turned(CELLS)[1:]]), "(a row for each machine)"),
        (NAMED.replace("Table,5", "Table,0:05"), "have no unit, unlike those in column Saw"),
        (NAMED.replace("Saw", "Saw (min)"), "column Drill and column Paint: numbers such as 2"),
        (NAMED.replace("Paint", "Release"), "column Release: read as release dates (by its title)"),
        (NAMED.replace("Paint", "Colour"), "column Colour: read as a machine, but may be notes"),
        (NAMED.replace("Drill", "Process"), "column Process: read as a machine, but may be codes"),
        (NAMED.replace("Stool", "Notes"), "row Notes: read as a job, but may be notes"),
        (NAMED.replace("Stool", "Setup kit"), "row Setup kit: read as a job, but may be setups"),
        (NAMED.replace("Drill", "Date coder"), "column Date coder: read as a machine"),
        (as_csv(PLAN_AND_ACTUAL), "column Saw plan and column Saw actual: read as 2 machines"),
        (as_csv(OUTLINE), "row Kitchen and row Office: left out as totals"),
        (NAMED + "\nStaff,Mon,Tue\nAnna,8,6\nBob,4,7", "its titles speak of other things"),
        (NAMED + "Saw in hours; others in minutes", "line 6: speaks of hours and minutes"),
        (json.dumps({"n": 4, "times": TURNED_ROUND, "route": [2, 0, 1]}), "route may give another"),
        (NAMED.replace("Stool", "Pieces"), "row Pieces: left out as quantities"),
        (as_csv(with_column("Kpl/erä", [200, 50, 120, 75])), "column Kpl/erä: read as a machine"),
        (as_csv(with_column("Hinta", [1.95, 4.25, 2.99, 3.5])), "it alone has two decimals"),
        (as_csv(with_column("Ship", [4.01, 8.01, 15.01, 1.02])), "column Ship: left out as dates"),
        (
            as_csv(with_column("X", [3, 1, 2, 5])).replace("Saw,Drill,Paint", "M1,M2,M3"),
            "unlike the",
        ),
        (as_csv([[48213 + 7 * k * k, *row] for k, row in enumerate(TIMES)]), "those of orders"),
        (as_csv([a, 900 - 70 * k, b, c] for k, (a, b, c) in enumerate(TIMES)), "column B: read as"),
        (NAMED + "Käytössä,480,480,450", "row Käytössä: read as a job, but may be no job"),
        (NAMED + "Yhteensä,13,12,16", "left out as totals (it adds up the others)"),
        (NAMED.replace("Stool", "Bed\nStool"), "row Bed: left out as a heading (it has no times)"),
        (NAMED.replace("Stool", "#Bed,9,9,9\nStool"), "row #Bed: left out as notes"),
        (NAMED.replace("Shelf", "Table"), "2 rows are called Table"),
        (NUMBERED.replace("M2,M3", "M10,M2"), "as the file has them: M1, M10, M2"),
        (as_csv(with_column("", [""] * 4, at=3)), "an empty column sets it apart"),
        (as_csv(with_column("Setup time", [1, 2, 1, 3])), "left out as setups of no one machine"),
        (as_csv(WITH_TWO_TIMES), "column Actual time: left out, as the times are in Planned"),
        ("0,1,2\n" + BY_JOB.replace(" ", ","), "line 1: read as titles (it counts up)"),
        ("4 3\n" + BY_JOB + "due dates\n9 9 9 9 9", "line 7: numbers that are left out"),
        (as_csv([*a, "", *b] for a, b in zip(CELLS, OTHER, strict=True)), "cells F1:H3: left out"),
        (workbook(Plan=CELLS, Sheet2=[["a", 4], ["b", 7]]), "sheet Sheet2, cells A1:B2: left out"),
        (
            as_csv(with_column("Qty", [20, 5, 12, 7])).replace("Saw", "Saw per piece"),
            "may be for one piece",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "xlsx",
)
def test_a_doubt_and_its_flags(data, remark):
    _, warnings = read(data)
    [warning] = [warning for warning in warnings if remark in warning]
    outcomes = []
    for flag, value in flags_in(warning):
        choices = {flag: value} if len(warnings) == 1 else {"rows": "jobs", flag: value}
        try:
            [instance], left = read(data, **choices)
        except InputError:  # the other reading may have its own faults
            continue
        assert warning not in left
        outcomes.append((instance.times.tolist(), left))
    assert (TIMES, []) in outcomes


def test_clock_times_among_other_durations():
    text = "Job,Saw,Drill\na,1:30,15 min\nb,0:45,2 min"
    assert "column Saw: 1:30 is read as h:mm, but may be m:ss" in read(text)[1][0]
    for unit, first in (("min", [90, 15]), ("s", [90, 900])):
        [instance], warnings = read(text, unit=unit)
        assert (instance.times[0].tolist(), instance.unit, warnings) == (first, unit, [])


def test_two_layouts_that_fit_equally():
    text = "0 5 1 2\n0 7 1 6"
    assert "--layout table or --layout pairs" in read(text)[1][0]
    shapes = [read(text, layout=name)[0][0].times.shape for name in ("pairs", "table")]
    assert (shapes, read(text, layout="pairs")[1]) == ([(2, 2), (2, 4)], [])


@pytest.mark.parametrize("time", [4, 40])
def test_a_first_job_of_pairs_that_looks_like_a_size_line(time):
    text = f"1 2 2 {time}\n1 3 2 5"
    assert "--layout size-line or --layout table or --layout pairs" in read(text)[1][0]
    for layout, times in (("pairs", [[2, time], [3, 5]]), ("size-line", [[3, 5]])):
        [instance], warnings = read(text, layout=layout)
        assert (instance.times.tolist(), warnings) == (times, [])


def test_a_size_in_words_that_the_table_belies():
    assert "speaks of 5 jobs and 3 machines" in read("5 jobs, 3 machines\n" + NAMED)[1][0]


def test_two_keys_that_may_hold_the_times():
    text = '{"n": 2, "m": 1, "planned_times": [[4], [5]], "actual_times": [[6], [7]]}'
    assert "#planned_times or #actual_times" in read(text)[1][0]
    [instance], warnings = read(text, part="actual_times")
    assert (instance.times.tolist(), warnings) == ([[6], [7]], [])


@pytest.mark.parametrize(
    "code", ["P = [5 2; 1 6] / 60;", "P = 60 * [5 2; 1 6];", "P = [5 2; 1 6];\nP(1, 2) = 9;"]
)
def test_an_array_that_code_changes(code):
    [warning] = read(code, rows="jobs")[1]
    assert "P is read as it is written, but the code goes on to change it" in warning
