"""Setups as planners keep them."""

import json
import random
import re
from collections import Counter
from datetime import datetime, timedelta
from itertools import permutations, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fsrun import catalogue
from fsrun.errors import InputError
from fsrun.problem import checker
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from fsrun.reading.arrays import from_array
from fsrun.reading.choices import Choices
from support.changeovers import (
    DOWN,
    FAMILIES,
    IN_HOURS,
    IN_MINUTES,
    PLAN,
    by_job,
    expected,
    matrix,
    time,
)
from support.files import edited, read, workbook
from support.mutations import mutated
from support.toy_files import (
    BY_JOB,
    CELLS,
    JOBS,
    MACHINES,
    PAIRS,
    TIMES,
    as_csv,
    only,
    turned,
    with_column,
)

EXAMPLE = Path(__file__).parents[2] / "configs/examples/workshop.xlsx"
ALL_ALIKE, EACH_ITS_OWN = expected(0, 0, 0), expected(0, 1, 2)
SHUFFLED = [(2, "Paint"), (0, "Saw"), (1, "Drill")]
RATES = [["Who", "Speed"], ["Anna", 5], ["Bob", 7]]
CHANGES = list(permutations(DOWN, 2))
LISTED = [["From", "To", "Time"], *([a, b, time(a, b)] for a, b in CHANGES)]


def beside(*tables):
    widths = [max(map(len, table)) + 1 for table in tables]
    return [
        [
            cell
            for row, width in zip(rows, widths, strict=True)
            for cell in [*row, *[""] * width][:width]
        ]
        for rows in zip_longest(*tables, fillvalue=())
    ]


def stacked(title=lambda name: [[name]], gap=([],)):
    return [row for at, name in SHUFFLED for row in (*title(name), *matrix(at), *gap)]


def with_cell(rows, row, column, value):
    copy = [list(cells) for cells in rows]
    copy[row][column] = value
    return copy


def second_sheet(rows, plan=PLAN, title="Changeovers"):
    return workbook(Plan=plan, **{title: rows})


def spaced(rows):
    return "\n".join(" ".join(str(cell or 0) for cell in row) for row in rows) + "\n"


ONE_FOR_ALL = {
    "second sheet": second_sheet(matrix()),
    "first sheet": workbook(Rüstzeiten=matrix(corner="von / nach"), Plan=PLAN),
    "untitled sheet": second_sheet(matrix(), title="Sheet2"),
    "below": as_csv([*PLAN, [], ["Changeover times"], *matrix()]),
    "right below": as_csv([*PLAN, *matrix(corner="From\\To")]),
    "above": as_csv([*matrix(), [], *PLAN]),
    "beside": as_csv(beside(PLAN, matrix())),
    "beside and lower": as_csv(beside(PLAN, [[], ["Setups"], *matrix()])),
    "to the left": as_csv(beside(matrix(), PLAN)),
    "jobs across": as_csv([*turned(with_cell(PLAN, 0, 0, "Machine")), [], *matrix()]),
    "case and spaces": second_sheet(with_cell(matrix(), 2, 0, " RED ")),
    "struck diagonal": second_sheet([matrix()[0], *([c or "x" for c in r] for r in matrix()[1:])]),
    "a gap that no job needs": second_sheet(with_cell(matrix(), 3, 1, "")),
    "empty rows": second_sheet([row for cells in matrix() for row in (cells, [])]),
    "to-from corner": second_sheet(turned(matrix(corner="To \\ From"))),
    "arrows": second_sheet(matrix(corner="To → / From ↓")),
    "from above": second_sheet([["", "From"], *turned(matrix())]),
    "to in the margin": second_sheet(with_column("", ["To", "", "", ""], 0, turned(matrix()))),
    "corner of two rows": second_sheet([matrix(corner="To")[0], ["From"], *matrix()[1:]]),
    "a note": second_sheet([["Rows: next, columns: previous"], [], *turned(matrix())]),
    "a footnote": second_sheet([*turned(matrix()), [], ["From column to row"]]),
    "labels with from and to": second_sheet(
        [["", *(f"from {a}" for a in DOWN)]]
        + [[f"to {b}", *row] for b, *row in turned(matrix())[1:]],
        title="Sheet2",
    ),
    "bare and untitled": second_sheet(ALL_ALIKE[0], title="Sheet2"),
    "families on a sheet": workbook(
        Plan=CELLS, Products=[["Job", "Family"], *zip(JOBS, FAMILIES, strict=True)], Setups=matrix()
    ),
    "a plan whose title speaks of them": workbook(**{"Plan with setups": PLAN, "Setups": matrix()}),
    "list with a total": second_sheet([*LISTED, ["Total", "", 999]]),
    "list": second_sheet(LISTED, title="Sheet2"),
    "list below": as_csv([*PLAN, [], *LISTED]),
    "list with To first": second_sheet(
        [["ID", "Next colour", "Previous colour", "Minutes", "Cost"]]
        + [[at, b, a, time(a, b), 99] for at, (a, b) in enumerate(CHANGES)],
        IN_MINUTES,
    ),
    "any title": second_sheet(matrix(), with_cell(PLAN, 0, 1, "Shade")),
    "setup group": second_sheet(matrix(), with_cell(PLAN, 0, 1, "Setup group")),
    "operations": second_sheet(
        matrix(),
        [["Job", "Family", "Machine", "Time"]]
        + [[*row[:2], *pair] for row in PLAN[1:] for pair in zip(MACHINES, row[2:], strict=True)],
    ),
    "costs too": workbook(Plan=PLAN, **{"Changeover costs": matrix(1), "Changeovers": matrix()}),
    "json objects": json.dumps(
        {
            "times": TIMES,
            "setups": {a: {b: time(a, b) for b in DOWN if a != b} for a in DOWN},
            "families": FAMILIES,
        }
    ),
    "json records": json.dumps(
        {
            "jobs": [{"times": t, "family": f} for t, f in zip(TIMES, FAMILIES, strict=True)],
            "changeovers": [{"from": a, "to": b, "time": time(a, b)} for a, b in CHANGES],
        }
    ),
    "json by job": json.dumps({"times": TIMES, "setups": ALL_ALIKE[0]}),
    **{
        f"json families from {first}": json.dumps(
            {
                "times": TIMES,
                "families": [first + number for number in (0, 1, 0, 2)],
                "setups": expected(0, labels=["Red", "Blue", "Grey"])[0],
            }
        )
        for first in (0, 1)
    },
    "bare": second_sheet(ALL_ALIKE[0]),
}


@pytest.mark.parametrize("form", ONE_FOR_ALL)
def test_one_matrix_for_all_machines(form):
    instance, warnings = only(ONE_FOR_ALL[form])
    assert (by_job(instance), warnings) == (ALL_ALIKE, [])
    assert "the same on all machines" in instance.layout


FOR_EACH_MACHINE = {
    "sheets": workbook(Plan=PLAN, **{f"Setup {name}": matrix(at) for at, name in SHUFFLED}),
    "sheets by name alone": workbook(Plan=PLAN, **{name: matrix(at) for at, name in SHUFFLED}),
    "stacked": second_sheet(stacked(), IN_MINUTES),
    "stacked closely": second_sheet(stacked(lambda name: [["Machine:", name]], gap=())),
    "stacked below": as_csv([*PLAN, [], ["Setups"], [], *stacked()]),
    "numbered": second_sheet(stacked(lambda name: [[f"M{MACHINES.index(name) + 1}"]])),
    "in the corner": second_sheet([row for at, name in SHUFFLED for row in matrix(at, name)]),
    "side by side": second_sheet(beside(*([[name], *matrix(at)] for at, name in SHUFFLED))),
    "titled in the margin": second_sheet(
        [row for at, name in SHUFFLED for row in ([name], *(["", *r] for r in matrix(at)))]
    ),
    "titled beside the header": second_sheet(
        [row for at, name in SHUFFLED for row in (*with_column(name, [""] * 4, 0, matrix(at)), [])]
    ),
    **{
        f"one column of labels, {len(gap)} apart": second_sheet(
            [["", *(cell for _, name in SHUFFLED for cell in (name, "", "", "", *gap))]]
            + [
                [rows[0][0], *(cell for row in rows for cell in (*row[1:], *gap))]
                for rows in zip(*(matrix(at) for at, _ in SHUFFLED), strict=True)
            ]
        )
        for gap in ([], [""])
    },
    "bare sheets": workbook(Plan=PLAN, **{name: EACH_ITS_OWN[at] for at, name in SHUFFLED}),
    "in a column": second_sheet(
        [["Machine", *matrix(corner="From")[0]]]
        + [[name, *row] for at, name in SHUFFLED for row in matrix(at)[1:]]
    ),
    "in a merged column": second_sheet(
        [["", *matrix()[0]]]
        + [[name * (r[0] == DOWN[0]), *r] for at, name in SHUFFLED for r in matrix(at)[1:]]
    ),
    "in the second column": second_sheet(
        [["From", "Machine", *matrix()[0][1:]]]
        + [[row[0], name, *row[1:]] for at, name in SHUFFLED for row in matrix(at)[1:]]
    ),
    "list": second_sheet(
        [["From", "To", "Machine", "Setup time"]]
        + [[a, b, name, time(a, b, at)] for a, b in CHANGES for at, name in SHUFFLED]
    ),
    "wide list": second_sheet(
        [["From", "To", *(name for _, name in SHUFFLED)]]
        + [[a, b, *(time(a, b, at) for at, _ in SHUFFLED)] for a, b in CHANGES]
    ),
    "one for the others": workbook(Plan=PLAN, Setups=matrix(), Drill=matrix(1), Paint=matrix(2)),
    "json by name": json.dumps(
        {
            "machines": MACHINES,
            "times": TIMES,
            "setups": {name: EACH_ITS_OWN[at] for at, name in SHUFFLED},
        }
    ),
    "bare, in order": second_sheet([row for rows in EACH_ITS_OWN for row in rows]),
    "after a size": "4\n3\n" + BY_JOB + "".join(map(spaced, EACH_ITS_OWN)),
    "after pairs": f"4 3\n{PAIRS}SSD\n"
    + "".join(f"M{at}\n{spaced(EACH_ITS_OWN[at])}" for at, _ in SHUFFLED),
    "bare, by name": as_csv(
        [*CELLS, [], ["Setups"], *(r for at, name in SHUFFLED for r in ([name], *EACH_ITS_OWN[at]))]
    ),
}


@pytest.mark.parametrize("form", FOR_EACH_MACHINE)
def test_a_matrix_for_each_machine(form):
    instance, warnings = only(FOR_EACH_MACHINE[form])
    assert (by_job(instance), warnings) == (EACH_ITS_OWN, [])
    [part], _ = read(FOR_EACH_MACHINE[form], jobs="4,2,1", machines="3,1")
    assert by_job(part) == expected(2, 0, labels=["Grey", "Blue", "Red"])


def test_a_machine_without_a_matrix_has_no_setups():
    instance, warnings = only(second_sheet([["Saw and Paint"], *matrix()]))
    assert (by_job(instance), warnings) == (expected(0, None, 0), [])
    assert instance.layout.endswith("by family from sheet Changeovers, on Saw and Paint only")


def test_a_gap_in_a_list_of_matrices_is_a_machine_without_setups():
    text = json.dumps({"times": TIMES, "setups": [EACH_ITS_OWN[0], None, EACH_ITS_OWN[2]]})
    assert by_job(only(text)[0]) == expected(0, None, 2)


BY_NAME = matrix(down=JOBS, across=JOBS[::-1])


@pytest.mark.parametrize(
    "data",
    [
        second_sheet(BY_NAME),
        as_csv([*times, *setups[1:]] for times, setups in zip(CELLS, BY_NAME, strict=True)),
        as_csv(beside(CELLS, [row[1:] for row in BY_NAME])),
        as_csv(beside(CELLS, BY_NAME)),
    ],
    ids=range(4),
)
def test_by_job(data):
    instance, warnings = only(data)
    assert (by_job(instance), warnings) == (expected(0, 0, 0, labels=JOBS), [])
    assert (instance.families, instance.machine_names) == (None, MACHINES)


@pytest.mark.parametrize("title", ["Changeovers", "Sheet2"])
def test_families_that_are_numbers(title):
    def numbered(rows):
        return [[DOWN.index(cell) + 1 if cell in DOWN else cell for cell in row] for row in rows]

    instance, warnings = only(second_sheet(numbered(matrix()), numbered(PLAN), title))
    assert (by_job(instance), warnings) == (ALL_ALIKE, [])


def test_families_called_like_units_give_none():
    def renamed(rows):
        return [[{"Red": "Std", "Blue": "d"}.get(cell, cell) for cell in row] for row in rows]

    instance, warnings = only(second_sheet(renamed(matrix()), renamed(IN_MINUTES)))
    assert (by_job(instance), warnings) == (ALL_ALIKE, [])


def test_each_machine_may_go_by_another_column():
    woods = ["Green", "Green", "Grey", "Grey"]
    plan = with_column("Wood", [f"{wood} oak" for wood in woods], cells=PLAN)
    saw = [[f"{c} oak" if c in DOWN else c for c in row] for row in matrix()]
    instance, warnings = only(workbook(Plan=plan, Saw=saw, Paint=matrix(2)))
    assert (by_job(instance), warnings) == (expected(0, labels=woods) + expected(None, 2), [])


def makespan(data, **choices):
    [instance], warnings = read(data, **choices)
    assert warnings == []
    return checker.makespan(pose(instance), range(instance.n))


def test_setups_that_do_not_depend_on_the_job_before():
    """On the saw, where the plain order takes 5 + 1 + 3 + 4."""
    in_columns = as_csv(with_column("Saw setup", [10, "", 30, 40]))
    table = [["Job", "Saw"], ["Shelf", 40], ["Table", 10], ["Stool", 30], ["Big chair", 0]]
    assert makespan(in_columns, machines="Saw") == 93
    assert makespan(second_sheet(table), machines="Saw") == 93
    by_family = second_sheet([["Family", "Setup time"], ["Red", 10], ["Blue", 20], ["Grey", 40]])
    assert makespan(by_family, machines="Saw") == 13 + 20 + 10 + 40
    assert makespan(by_family, machines="Saw", jobs="1,3") == 8
    assert "Saw setup, on Saw only" in only(in_columns)[0].layout


def test_the_diagonal_counts_within_a_family_but_not_before_the_first_job():
    data = second_sheet(with_cell(matrix(), 2, 4, 7))
    assert makespan(data, machines="Saw", jobs="1,3") == 5 + 7 + 3
    assert makespan(data, machines="Saw", jobs="1") == 5


@pytest.mark.parametrize(
    "rows",
    [
        [["Changeover (min)"], *matrix()],
        matrix(corner="From\\To [min]"),
        [*matrix(), ["All values in minutes"]],
        [["Setup times in minutes"], [], *matrix()],
        [["Changeover (min)"], [], *(["", "", *row] for row in matrix())],
        [["Changeover (min)"], ["Revision", 3], [], *matrix()],
        [[*matrix()[0], "", "Unit: minutes"], *matrix()[1:]],
        [matrix()[0], ["", *["min"] * 4], *matrix()[1:]],
        [LISTED[0], ["", "", "min"], *LISTED[1:]],
        matrix(write="{} min".format),
        matrix(write=lambda minutes: f"0:{minutes}"),
        matrix(write=lambda minutes: timedelta(minutes=minutes)),
        with_cell(LISTED, 0, 2, "Time (min)"),
        with_column("Unit", ["min"] * len(CHANGES), cells=LISTED),
    ],
    ids=range(14),
)
def test_minutes_beside_hours(rows):
    instance, warnings = only(second_sheet(rows, IN_HOURS))
    np.testing.assert_allclose(np.array(by_job(instance)) * 60, ALL_ALIKE)
    posed = pose(instance)
    assert (posed.unit, posed.model.setups.between(0, 1, 3), warnings) == ("min", [11] * 3, [])


def test_a_unit_at_the_top_holds_for_all_blocks():
    instance, _ = only(second_sheet([["Setups in hours"], [], *stacked()], IN_MINUTES))
    assert by_job(instance) == (60 * np.array(EACH_ITS_OWN)).tolist()
    assert "given in hours" in instance.layout


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (second_sheet(matrix(down=DOWN[1:])), "has no setups from family Grey"),
        (second_sheet(matrix(), with_cell(PLAN, 2, 1, "Bleu")), "no setups to family Bleu"),
        (
            second_sheet(matrix(), with_cell(PLAN, 2, 1, "")),
            "goes by family, but row Big chair has none",
        ),
        (second_sheet(BY_NAME[:-1]), "has no setups from job Shelf"),
        (second_sheet(matrix(), CELLS), "no job or family is called Blue or Green or Grey"),
        (second_sheet(with_cell(matrix(), 2, 1, "")), "the setup from Red to Blue is missing"),
        (second_sheet(with_cell(matrix(), 2, 1, "never")), "Red to Blue: 'never' is not a number"),
        (second_sheet(with_cell(matrix(), 2, 1, -1)), "from Red to Blue is negative"),
        (second_sheet(matrix(down=[*DOWN, "Red"])), "has the setups from Red twice"),
        (second_sheet(LISTED[:-2]), "the setup from Blue to Red is missing"),
        (second_sheet([*LISTED, ["Red", "Blue", 1]]), "two setups from Red to Blue"),
        (second_sheet([*stacked(), ["Lathe"], *matrix()]), "'Lathe' names none of the machines"),
        (second_sheet([["Machine 7"], *matrix()]), "'Machine 7' names none of the machines"),
        (
            second_sheet(with_column("Machine", ["Lathe"] * len(CHANGES), cells=LISTED)),
            "'Lathe' names none of the machines, which are Saw, Drill and Paint",
        ),
        (second_sheet([*stacked(), ["Saw"], *matrix()]), "second table of setups for Saw"),
        (workbook(Plan=PLAN, Setups=matrix(), Sheet3=matrix(1)), "one of 2 tables of setups"),
        (second_sheet(matrix(corner="Minutes")), "in minutes, but the times have no unit"),
        (second_sheet([["", "To"], *matrix(corner="To\\From")]), "disagree on which side is From"),
        (second_sheet([[0, 1], [2, 0]]), "has 2 rows for 4 jobs, and no labels"),
        (
            json.dumps({"times": TIMES, "family": [1, 2, 1, 2], "setups": [[0, 1, 2]] * 3}),
            "the families may count from 0 or from 1",
        ),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "xlsx",
)
def test_faulty_setups_are_refused_unless_left_out(data, message):
    with pytest.raises(InputError, match=f"{re.escape(message)}.*--setups none"):
        read(data)
    instance, warnings = only(data, setups="none")
    assert (instance.setups, warnings, "; without " in instance.layout) == (None, [], True)


@pytest.mark.parametrize("none", ["none", "None"])
def test_columns_of_setups_are_left_out_too(none):
    text = "Job,Saw setup,Saw,Drill,Paint\na,9,5,2,4\nb,2,1,6,3\nc,7,3,3,7\nd,4,4,1,2"
    assert only(text)[0].setups is not None
    assert only(text, setups=none)[0].setups is None


def hidden(data, title):
    def hide(first_sheet):
        first_sheet.parent[title].sheet_state = "hidden"

    return edited(data, hide)


MIXED = with_cell(IN_MINUTES, 0, 3, "Drill (s)")


@pytest.mark.parametrize(
    ("data", "remark"),
    [
        (second_sheet(matrix(corner="To")), "its corner may mean the reverse"),
        (second_sheet(matrix(), title="Setup Lathe"), "'Setup Lathe' may mean another machine"),
        (second_sheet([["Saw 2"], *matrix()]), "setups of Saw, but 'Saw 2' may mean another"),
        (second_sheet([*matrix(), ["Start", 5, 5, 5, 5]]), "row Start is left out"),
        (second_sheet(matrix(), MIXED), "the setups have no unit, and the times have several"),
        (second_sheet(matrix(corner="min", write="0:{}".format), IN_HOURS), "is read as m:ss"),
        (
            second_sheet([["Saw (h)"], *matrix(), ["Drill"], *matrix()], IN_MINUTES),
            "read as minutes, but may be in hours like other setups",
        ),
        (json.dumps([{"job": 1, "times": [1, 2], "setups": [3, 4]}]), "key setups: left out"),
        (second_sheet(matrix(), CELLS, "Sheet2"), "left out, as no job or family is called"),
        (second_sheet([["Saw", 10], ["Drill", 5]]), "left out, as its form is not known"),
        (second_sheet([["Every change takes", 10]]), "left out, as its form is not known"),
        (hidden(second_sheet(matrix()), "Changeovers"), "left out, as it is hidden"),
        (json.dumps({"n": 4, "times": TIMES, "setups": [1, 2, 3]}), "key setups: left out"),
        (
            second_sheet([["", 1, 2, 3, 4], *([k, *r] for k, r in enumerate(ALL_ALIKE[0], 1))]),
            "1 is read as the first job, Table",
        ),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "xlsx",
)
def test_doubtful_setups_draw_a_warning(data, remark):
    [_], [warning] = read(data)
    assert remark in warning


def test_times_with_the_same_labels_on_both_sides_are_no_setups():
    square = [["", "A", "B"], ["A", 1, 2], ["B", 3, 4]]
    [alone], _ = read(as_csv(square))
    [with_notes], _ = read(workbook(Plan=square, Sheet2=[["x", 1], ["y", 2]]))
    assert with_notes.times.tolist() == [[1, 2], [3, 4]]
    [with_setups], _ = read(second_sheet([["", "A", "B"], ["A", 0, 7], ["B", 8, 0]], square))
    assert alone.times.tolist() == with_setups.times.tolist() == [[1, 2], [3, 4]]
    assert (alone.setups, with_setups.setups.tolist()) == (None, [[[0, 7], [8, 0]]])


def test_jobs_that_go_from_one_place_to_another_are_no_setups():
    plan = with_column("From", ["Oslo", "Rome"] * 2, 1, with_column("To", ["Rome", "Oslo"] * 2, 1))
    instance, _ = only(workbook(Plan=plan, Notes=[["a", 1], ["b", 2]]))
    assert instance.setups is None


def test_setups_alone_are_no_instance():
    for rows in (matrix(corner="From\\To"), LISTED):
        with pytest.raises(InputError, match="no processing times, only setups"):
            read(as_csv(rows))


def test_several_plans_share_a_sheet_of_setups_or_have_their_own():
    shared = workbook(Monday=PLAN, Tuesday=PLAN[:3], Changeovers=matrix())
    own = workbook(Monday=[*PLAN, [], *matrix()], Tuesday=[*PLAN, [], *matrix(1)])
    assert [by_job(one) for one in read(shared)[0]] == [
        ALL_ALIKE,
        expected(0, 0, 0, labels=FAMILIES[:2]),
    ]
    assert [by_job(one) for one in read(own)[0]] == [ALL_ALIKE, expected(1, 1, 1)]
    assert by_job(only(shared, part="Monday")[0]) == ALL_ALIKE
    assert by_job(only(shared, cells="Monday!A1:E5")[0]) == ALL_ALIKE


def test_damaged_setups_end_in_a_result_or_a_refusal():
    texts = [text for text in (ONE_FOR_ALL | FOR_EACH_MACHINE).values() if isinstance(text, str)]
    chance, outcomes = random.Random(0), Counter()
    for text in texts * 30:
        try:
            [instance, *_], _ = read(mutated(text.encode(), chance))
            outcomes[pose(instance).model.label] += 1
        except InputError:
            outcomes["refused"] += 1
    assert min(outcomes["makespan with setups"], outcomes["refused"]) > 50


def test_a_chosen_sheet():
    data = workbook(Plan=PLAN, Old=matrix(1), New=ALL_ALIKE[0])
    instance, warnings = only(data, setups="new")
    assert (by_job(instance), warnings) == (ALL_ALIKE, [])
    assert instance.layout.endswith("without sheet Old")
    with pytest.raises(
        InputError, match="no such file, and f has only the sheets Plan, Old and New"
    ):
        read(data, setups="Newer")


@pytest.mark.parametrize(
    ("name", "data", "sheet"),
    [
        ("s.csv", as_csv(stacked()), ""),
        ("s.txt", "".join(map(spaced, EACH_ITS_OWN)), ""),
        ("s.txt", "".join(f"{n}\n{spaced(matrix(at))[2:]}" for at, n in SHUFFLED), ""),
        ("s.json", json.dumps(EACH_ITS_OWN), ""),
        ("s.json", json.dumps({"name": "x", "setups": EACH_ITS_OWN}), ""),
        ("s.xlsx", workbook(**{name: matrix(at) for at, name in SHUFFLED}), ""),
        ("s.xlsx", workbook(Old=matrix(), New=stacked()), "#New"),
    ],
    ids=range(7),
)
def test_a_second_file_replaces_the_setups_of_the_first(tmp_path, name, data, sheet):
    (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    choice = Choices(setups=name + sheet).with_paths_from(tmp_path).setups
    instance, warnings = only(second_sheet(matrix(1)), setups=choice)
    assert (by_job(instance), warnings) == (EACH_ITS_OWN, [])
    assert instance.layout.endswith(f"from {name}, on each machine; without sheet Changeovers")


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ([["Lathe"], *matrix()], "'Lathe' may mean another machine"),
        ([*matrix(), [], [1, 2, 3]], "is read without the numbers in"),
    ],
    ids=range(2),
)
def test_choosing_a_file_settles_no_doubt_within_it(tmp_path, rows, remark):
    (tmp_path / "s.csv").write_text(as_csv(rows))
    _, [warning] = only(as_csv(PLAN), setups=str(tmp_path / "s.csv"))
    assert remark in warning


def test_a_second_file_that_gives_no_setups_is_refused(tmp_path):
    path = tmp_path / "s.csv"
    with pytest.raises(InputError, match="there is no such file"):
        read(as_csv(PLAN), setups=str(path))
    for text, message in [("Hello", "found no setups"), (as_csv(RATES), "no job or family")]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read(as_csv(PLAN), setups=str(path))


def test_data_frames_and_arrays(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(EACH_ITS_OWN))
    choices = Choices(setups=str(tmp_path / "s.json"))
    for table in (pd.DataFrame(PLAN[1:], columns=PLAN[0]), TIMES, np.array(TIMES, float)):
        instance = from_array(table, choices, catalogue.name_of)
        assert (instance.times.tolist(), by_job(instance)) == (TIMES, EACH_ITS_OWN)


def test_the_example_workbook():
    [instance], warnings = read(EXAMPLE.read_bytes())
    posed = pose(instance, Terms(objective=Objective.TARDINESS, plan_start=datetime(2027, 1, 4, 6)))
    assert (posed.model.label, posed.n, warnings) == ("tardiness with setups", 12, [])
    assert (posed.model.due[0], posed.model.setups.between(0, 1, 4)) == (14 * 60, [40] * 4)
