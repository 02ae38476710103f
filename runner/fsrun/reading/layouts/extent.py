"""How far a table reaches on its sheet: its heading, its header and its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from fsrun.reading.cells.cell import Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.header import Header, find_header, holds_units, numbered_header
from fsrun.reading.layouts.headings import stated_size
from fsrun.reading.layouts.numbered_header import numbers_the_columns
from fsrun.reading.layouts.table_ends import SAMPLE, TableSoFar, is_a_row_of_titles, usual_row

_LONGEST_SENTENCE = 8  # figures


@dataclass
class Extent:
    heading: list[Row]  # above the header
    header: Header
    body: list[Row]
    end: int  # the index of the sheet's first row after it
    repeats: list[Row] = field(default_factory=list)  # of the header, as on each printed page

    def so_far(self) -> TableSoFar:
        return TableSoFar(self.heading, self.header, self.body)


def holds_times(sheet: Sheet, row: Row) -> bool:
    """Whether it has several figures, and is no title or sentence."""
    if row.comment or row.figures < 2:
        return False
    is_a_labelled_job = row.figures == len(row.filled) - 1 and row.filled[-1].kind is Kind.NUMBER
    if row.figures > _LONGEST_SENTENCE or row.is_bare or is_a_labelled_job:
        return True
    is_a_sentence = not sheet.is_aligned and 2 * row.figures < len(row.filled) - 1
    return not (is_a_sentence or holds_units(row) or stated_size([row]))


def find_extent(sheet: Sheet, start: int) -> Extent | None:
    """Failing a table with several columns of numbers, a sheet may hold one with a single one."""
    for index in range(start, len(sheet.rows)):
        if holds_times(sheet, sheet.rows[index]) and sheet.rows[index].has_numbers:
            if not _follows_narrow_rows(sheet, start, index):
                return _grown(_Walk(sheet, is_narrow=False), start, index)
            break
    narrow = _Walk(sheet, is_narrow=True)
    first = None if start else narrow.next_data(0)
    return None if first is None else _grown(narrow, start, first)


def _follows_narrow_rows(sheet: Sheet, start: int, index: int) -> bool:
    """As in a list of operations, where only some jobs are named by a number or have a due date."""
    above, width = sheet.rows[start:index][-3:], len(sheet.rows[index].filled)
    fewest_cells = max(width - 1, 3)
    are_narrow = all(row.figures == 1 and len(row.filled) >= fewest_cells for row in above)
    return not start and sheet.is_aligned and len(above) > 1 and are_narrow


def with_header(
    sheet: Sheet, above: list[Row], body: list[Row], end: int, height: int = 0
) -> Extent:
    """Of rows that are known to be a table. `height` is how many hold times, if that is known."""
    header = find_header(sheet, above, usual_row(body))
    may_begin_with_titles = len(body) > height and not header.has_titles_over(usual_row(body))
    if may_begin_with_titles and numbers_the_columns(body, is_one_too_many=bool(height)):
        header = numbered_header(sheet, above, body)
        first, *rest = body
        above = [*above, first, *(row for row in rest[:2] if row in header.rows)]  # with its units
        body = [row for row in rest if row not in header.rows]
    if not header.rows:
        return Extent(above, header, body, end)
    top, bottom = above.index(header.rows[0]), above.index(header.rows[-1]) + 1
    return Extent(above[:top], header, [*above[bottom:], *body], end)


@dataclass(frozen=True)
class _Walk:
    sheet: Sheet
    is_narrow: bool  # so that one number makes a row of times

    def is_data(self, row: Row) -> bool:
        if not self.is_narrow:
            return holds_times(self.sheet, row)
        is_in_place = self.sheet.is_aligned or row.cells[-1].is_figure
        return row.has_numbers and is_in_place and not row.comment

    def next_data(self, start: int) -> int | None:
        rows = self.sheet.rows
        return next((i for i in range(start, len(rows)) if self.is_data(rows[i])), None)

    def run_from(self, start: int) -> list[Row]:
        """The first few rows of times that follow each other closely."""
        first, *rest = self.sheet.rows[start : start + SAMPLE]
        return [first, *takewhile(lambda row: self.is_data(row) and not row.follows_gap, rest)]

    def opening(self, start: int) -> list[Row]:
        """The rows to find the header by. Gaps, units and headings may follow the first."""
        if len(run := self.run_from(start)) > 1:
            return run
        rest: Sequence[Row] = self.sheet.rows[start + 1 : start + SAMPLE]
        rest = list(takewhile(lambda row: _holds_dates(row) or not is_a_row_of_titles(row), rest))
        return [*run, *(row for row in rest if self.is_data(row) or holds_units(row))]


def _holds_dates(row: Row) -> bool:
    """Such as each job's, below a header of numbers."""
    return len(row.filled) > 2 and all(cell.kind is Kind.DATE for cell in row.filled[1:])


def _grown(walk: _Walk, start: int, first: int) -> Extent:
    rows = walk.sheet.rows
    extent = with_header(walk.sheet, rows[start:first], walk.opening(first), first + 1)
    extent.body = [row for row in extent.body if row.number <= rows[first].number]
    while extent.end < len(rows) and rows[extent.end] in extent.header.rows:
        extent.end += 1
    while extent.heading and extent.so_far().begins_with(extent.heading[-1]):
        extent.body.insert(0, extent.heading.pop())
    while (following := walk.next_data(extent.end)) is not None:
        between = rows[extent.end : following]
        may_end_here = extent.body and (between or rows[following].follows_gap)
        if may_end_here and not extent.so_far().goes_on(between, walk.run_from(following)):
            break
        for row in (*between, rows[following]):
            (extent.repeats if extent.header.is_repeated_by(row) else extent.body).append(row)
        extent.end = following + 1
    trailing = list(takewhile(extent.so_far().ends_with, rows[extent.end : following]))
    extent.body += trailing
    extent.end += len(trailing)
    return extent
