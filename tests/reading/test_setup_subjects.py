"""What a table of setups goes by, and which machines it serves."""

import json

import pytest

from fsrun.errors import InputError
from support.changeovers import PLAN, by_job, expected, matrix
from support.files import read, workbook
from support.toy_files import as_csv, only

SQUARE = [[0, 12, 13], [21, 0, 23], [31, 32, 0]]
BY_FAMILY = [[0, 0, 31], [0, 0, 31], [13, 13, 0]]  # of the families 3, 3 and 1


def numbered(families, labels="123", title="Family", above=(), has_labels=True):
    plan = [["Job", title, "Saw", "Paint"]]
    plan += [
        [job, labels[family - 1], 50, 70] for job, family in zip(labels, families, strict=True)
    ]
    rows = [[label, *row] for label, row in zip(labels, SQUARE, strict=True)]
    table = [["From \\ To", *labels], *rows] if has_labels else SQUARE
    [instance], warnings = read(workbook(Plan=plan, Changeovers=[*above, *table]))
    return by_job(instance)[0], warnings


@pytest.mark.parametrize("form", [{}, {"labels": "ABC"}, {"has_labels": False}], ids=str)
def test_families_come_before_jobs_with_the_same_labels(form):
    setups, [warning] = numbered([3, 3, 1], **form)
    assert setups == BY_FAMILY
    assert "write 'Setups by family' or 'Setups by job' above it" in warning
    assert numbered([3, 3, 1], above=[["Setups by family"]], **form) == (BY_FAMILY, [])
    assert numbered([3, 3, 1], above=[["Setups by job"]], **form) == (SQUARE, [])
    assert numbered([1, 2, 3], **form) == (SQUARE, [])


def test_another_column_that_fits_the_labels_draws_a_warning():
    setups, [warning] = numbered([3, 3, 1], "ABC", "Tooling")
    assert (setups, "may go by tooling" in warning) == (SQUARE, True)
    assert numbered([3, 3, 1], "ABC", "Tooling", [["Setups by tooling"]]) == (BY_FAMILY, [])


def test_a_key_of_families_wins():
    def with_families(families):
        text = json.dumps({"times": [[5, 7]] * 3, "families": families, "setups": SQUARE})
        [instance], warnings = read(text)
        return by_job(instance)[0], warnings

    assert with_families([2, 2, 0]) == with_families([3, 3, 1]) == (BY_FAMILY, [])
    with pytest.raises(InputError, match="may count from 0 or from 1"):
        with_families([1, 1, 2])
    setups, [warning] = with_families(["red", "red", "blue"])
    assert (setups, "may go by family" in warning) == (SQUARE, True)


@pytest.mark.parametrize(
    "rows",
    [
        [*matrix(), [], ["Applies to Paint only"]],
        [*matrix(), ["Gilt nur für Paint"]],
        [["Note: this applies to Paint only"], [], *matrix()],
        [[*matrix()[0], "", "Paint only"], *matrix()[1:]],
        [*matrix(), ["Does not apply to Saw and Drill"]],
        [["Changeovers for all machines except Saw and Drill"], *matrix()],
        [["Paint, not Saw"], *matrix()],
        [["Paint line changeover"], *matrix()],
    ],
    ids=range(8),
)
def test_a_note_names_the_machines(rows):
    for data in (workbook(Plan=PLAN, Changeovers=rows), as_csv([*PLAN, [], *rows])):
        instance, warnings = only(data)
        assert (by_job(instance), warnings) == (expected(None, None, 0), [])


def test_a_footnote_is_no_title_of_the_next_matrix():
    rows = [*matrix(2), ["Paint only"], [], *matrix()]
    instance, warnings = only(workbook(Plan=PLAN, Changeovers=rows))
    assert (by_job(instance), warnings) == (expected(0, 0, 2), [])


@pytest.mark.parametrize(
    "rows",
    [[*matrix(), [], ["Measured at the Paint shop"]], [["Saw"], *matrix(), ["Paint only"]]],
    ids=range(2),
)
def test_a_note_that_is_not_followed_draws_a_warning(rows):
    _, [warning] = only(workbook(Plan=PLAN, Changeovers=rows))
    assert f"the note {rows[-1][0]!r} may mean otherwise" in warning


def test_an_unknown_machine_is_refused_with_the_cure():
    rows = [["Saw"], *matrix(), [], ["Painter changeover"], *matrix(2)]
    with pytest.raises(InputError, match="Drill and Paint; write the machine's name there"):
        read(workbook(Plan=PLAN, Changeovers=rows))
