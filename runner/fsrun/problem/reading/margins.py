"""Parts the times of one table from the labels, totals and notes around them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.reading import labels
from fsrun.problem.reading.headings import column_titles
from fsrun.problem.reading.matrix import Matrix
from fsrun.problem.reading.numbers import is_number, rough_value
from fsrun.problem.reading.operations import from_listing
from fsrun.problem.reading.sheet import Row, Rows, Sheet

Shape = tuple[int, int]

_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d")
_SURE_COUNT = 5  # so many times in a row would hardly be 1, 2, 3 … by chance


class _Column(NamedTuple):
    position: int
    title: str
    cells: Sequence[str]

    @property
    def is_numeric(self) -> bool:
        sample = [cell for cell in self.cells[:200] if cell]
        return 2 * sum(map(is_number, sample)) >= len(sample) > 0

    def __str__(self) -> str:
        return f"column {self.title.removesuffix(':') or self.position + 1}"


def without_margins(
    sheet: Sheet, heading: list[Row], body: list[Row], expected: Shape | None = None
) -> Matrix:
    """`expected` is the rows and columns of times, where the file states them."""
    matrix = Matrix(sheet, [], [row for row in body if not _is_labelled_total(row)])
    if not matrix.sources:
        raise InputError(f"{sheet.place(body[0])}: found totals, but no times")
    forms = Counter((len(row.cells), row.numbers) for row in matrix.sources)
    usual = max(matrix.sources, key=lambda row: forms[len(row.cells), row.numbers])
    titles, width = column_titles(sheet, heading, usual), len(usual.cells)
    if titles and (listing := from_listing(sheet, titles, matrix.sources)):
        return listing
    if not (titles and titles[-1]) and _has_numbered_columns(matrix, width, expected):
        first = matrix.sources.pop(0).cells
        titles = [""] * (width - len(first)) + first
    _check_lengths(matrix, titles, usual)

    cells = zip_longest(*(row.cells for row in matrix.sources), fillvalue="")
    columns = [
        _Column(position, title or "", column or [""] * len(matrix.sources))
        for position, (title, column) in enumerate(zip_longest(titles or [], cells))
        if title or any(column or ())
    ]
    naming = _take_naming_columns(matrix, columns, expected)
    timed = [column for column in columns if _holds_times(matrix, column, columns)]
    if not timed:
        raise InputError(f"{sheet.place(body[0])}: found no processing times")
    if (
        not expected
        and timed[-1].position - timed[0].position >= len(timed)
        and len(columns) == len(timed)
    ):
        matrix.doubts.append(
            f"{sheet.origin}: has a gap between its times, but is read as one table"
        )
    matrix.cells = [list(row) for row in zip(*(column.cells for column in timed), strict=True)]
    matrix.row_labels = _row_labels(naming)
    if any(column.title for column in timed):
        matrix.column_labels = [column.title for column in timed]
    has_totals = len(matrix.sources) < len(body) or any(
        labels.means_totals(c.title) for c in columns
    )
    if _drop_sums(matrix, expected) or has_totals:
        matrix.features.append("totals left out")
    matrix.rows_are = _rows_are(matrix, [column.title for column in naming])
    matrix.is_labelled = matrix.rows_are is not None
    return matrix


def _is_labelled_total(row: Row) -> bool:
    return any(map(labels.means_totals, row.filled[:1]))


def _has_numbered_columns(matrix: Matrix, width: int, expected: Shape | None) -> bool:
    """Whether the first row is a header such as "Job 1 2 3", and no row of times."""
    first, *rest = matrix.sources
    corner = None if is_number(first.cells[0]) else first.cells[0]
    numbers = [c for c in first.cells[corner is not None :] if c and not labels.means_totals(c)]
    others = [row.cells[0] for row in rest]
    if not rest or not all(cell.isdecimal() for cell in numbers):
        return False
    if corner and (corner in others or labels.is_like(corner, others)):
        return False
    if corner and labels.heads_names(corner) and len(set(numbers)) == len(numbers):
        return True
    if not labels.is_counting(numbers):
        return False
    if expected:
        return len(rest) >= expected[0] and len(numbers) > 2
    has_names = labels.is_counting(others) or not any(map(is_number, others))
    if all(others) and has_names and (corner == "" or (not corner and len(first.cells) < width)):
        return True
    return _numbering_is_likely(matrix, numbers, f"{matrix.sheet.row_word} {first.number}")


def _numbering_is_likely(matrix: Matrix, cells: Sequence[str], where: str) -> bool:
    is_likely = len(cells) >= (3 if int(cells[0]) == 0 else _SURE_COUNT)
    if len(cells) >= 3:
        reading = "labels" if is_likely else "times"
        matrix.doubts.append(
            f"{matrix.sheet.origin}, {where}: {', '.join(cells[:3])} … is read as {reading}; "
            "a header with the names of the columns settles it"
        )
    return is_likely


def _check_lengths(matrix: Matrix, titles: list[str] | None, usual: Row) -> None:
    sheet, width = matrix.sheet, len(usual.cells)
    for row in matrix.sources:
        beyond = row.cells[max(width, len(titles or ())) :]
        is_short = len(row.cells) < width and not (titles and sheet.is_aligned)
        if (is_short and row.numbers < usual.numbers) or any(map(is_number, beyond)):
            raise InputError(
                f"{sheet.place(row)}: has {counted(row.numbers, 'number')}, "
                f"but {sheet.row_word} {usual.number} has {usual.numbers}"
            )


def _take_naming_columns(
    matrix: Matrix, columns: list[_Column], expected: Shape | None
) -> list[_Column]:
    naming: list[_Column] = []
    while len(columns) > 1 and _holds_names(matrix, columns, naming, expected):
        naming.append(columns.pop(0))
    for column in columns[1:]:  # the names need not come first
        is_text = not any(map(is_number, column.cells)) and all(column.cells)
        is_untitled_names = is_text and not (naming or column.title) and column is columns[-1]
        if is_untitled_names or (len(column.title) > 1 and labels.heads_names(column.title)):
            naming.append(column)
            columns.remove(column)
    return naming


def _holds_names(
    matrix: Matrix, columns: list[_Column], naming: list[_Column], expected: Shape | None
) -> bool:
    first, *rest = columns
    titles = [column.title for column in rest]
    if labels.is_like(first.title, titles):
        return False
    if not first.is_numeric:
        return any(first.cells) or labels.heads_names(first.title)
    if expected and len(columns) <= expected[1]:
        return False
    is_distinct = len(set(first.cells)) == len(first.cells)
    if labels.heads_names(first.title) and (first.title or (all(titles) and not naming)):
        return True
    if not first.title and naming and len(set(naming[-1].cells)) == 1 < len(first.cells):
        return is_distinct and labels.heads_names(
            naming[-1].cells[0]
        )  # "Job 1", split at its space
    if naming:
        return False
    if first.title and len(titles) > 1 and all(labels.is_like(t, titles[:1]) for t in titles):
        return is_distinct  # it alone is not of the series
    if labels.is_counting(first.cells, None if first.title else (0, 1)):
        return bool(expected) or _numbering_is_likely(matrix, first.cells, str(first))
    if len(first.cells) > _SURE_COUNT and first.title and _is_rising(first.cells):
        matrix.doubts.append(
            f"{matrix.sheet.origin}, {first}: read as times; if it holds job numbers, call it job"
        )
    return False


def _is_rising(cells: Sequence[str]) -> bool:
    return all(map(str.isdecimal, cells)) and all(
        (len(a), a) < (len(b), b) for a, b in pairwise(cells)
    )


def _holds_times(matrix: Matrix, column: _Column, columns: list[_Column]) -> bool:
    if labels.means_totals(column.title):
        return False
    others = [other.title for other in columns if other is not column]
    # A machine's column with bad cells must give an error, and not be dropped.
    is_machine = labels.is_like(column.title, others) or labels.kind_of([column.title])
    filled = [cell for cell in column.cells if cell and not _DATE.match(cell)]
    begin_as_numbers = 2 * sum(cell[0].isdecimal() for cell in filled) > len(filled)
    is_timed = is_machine or begin_as_numbers or any(map(is_number, filled))
    if labels.means_other_figures(column.title) or not is_timed:
        why = "no processing times" if is_timed else "no numbers"
        matrix.doubts.append(f"{matrix.sheet.origin}, {column}: left out, as it holds {why}")
        return False
    return True


def _row_labels(naming: list[_Column]) -> list[str] | None:
    """The first column that tells the rows apart by more than their positions."""
    if len(naming) > 1 and len(set(naming[0].cells)) == 1 and not naming[1].title:
        return [
            f"{word} {number}" for word, number in zip(*(c.cells for c in naming[:2]), strict=True)
        ]
    filled = [column.cells for column in naming if any(column.cells)]
    ranked = sorted(
        filled, key=lambda cells: (-len(set(cells)), labels.is_counting(cells), is_number(cells[0]))
    )
    return list(ranked[0]) if ranked else None


def _drop_sums(matrix: Matrix, expected: Shape | None) -> bool:
    """Drop a last row or column that has no telling label, but adds up the others."""
    shape = len(matrix.cells), len(matrix.cells[0])
    if shape == expected:
        return False
    mark = matrix.sheet.decimal_mark
    row, column = (
        side > (expected[axis] if expected else 2)
        and not (names and labels.is_like(names[-1], names[:-1]))
        and _ends_in_sums(matrix.cells if axis else list(zip(*matrix.cells, strict=True)), mark)
        for axis, (side, names) in enumerate(
            zip(shape, (matrix.row_labels, matrix.column_labels), strict=True)
        )
    )
    if row:
        where = matrix.sheet.place(matrix.sources.pop())
        del matrix.cells[-1], (matrix.row_labels or [""])[-1]
        matrix.doubts.append(f"{where}: left out, as it is the sum of the rows above")
    if column:
        matrix.cells = [cells[:-1] for cells in matrix.cells]
        del (matrix.column_labels or [""])[-1]
        matrix.doubts.append(f"{matrix.sheet.origin}: the last column adds up the others; left out")
    return bool(row or column)


def _ends_in_sums(lines: Sequence[Sequence[str]], mark: str) -> bool:
    lines = lines if lines[-1][-1] else lines[:-1]  # the corner between two totals may be empty
    for line in lines:
        values = [rough_value(cell, mark) for cell in line]
        if not np.isclose(sum(values[:-1]), values[-1], rtol=1e-9, atol=0):
            return False
    return len(lines) > 1 and any(rough_value(line[-1], mark) for line in lines)


def _rows_are(matrix: Matrix, corner: list[str]) -> Rows | None:
    down, across = matrix.row_labels or [], matrix.column_labels or []
    by_rows, by_columns = labels.kind_of(down), labels.other_kind(labels.kind_of(across))
    if by_rows and by_columns and by_rows != by_columns:
        return None
    # In "Job, 1, 2, 3" above named rows, the corner is as likely to speak of its row.
    is_two_faced = labels.is_counting(across) and not labels.is_counting(down)
    by_corner = next(filter(None, (labels.kind_of([title]) for title in corner)), None)
    return by_rows or by_columns or (None if is_two_faced else by_corner)
