"""What may be a size line, "n m". Whether it is one depends on the numbers below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from fsrun.notices import counted
from fsrun.reading import labels
from fsrun.reading.cells.cell import EMPTY, Cell
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.headings import stated_size, text_of
from fsrun.reading.layouts.reading import Fit, Misfit

_MOST_LINES = 6
_SPARE_ROWS = 4
MOST_BOUNDS = 3
_MOST_NUMBERED_TITLES = 2  # lines such as "Taillard 20 5" above it
_SIZE_TITLES = re.compile(r"(?i)(?:^|\s)n m(?:$|\s)|jobs.*machines")
_REVERSED_TITLES = re.compile(r"(?i)(?:^|\s)m n$|^(?:(?!jobs).)*machines.*jobs")


@dataclass(frozen=True)
class Size:
    sheet: Sheet
    above: list[Row]
    rows: list[Row]
    jobs: int  # if it is "n m"
    machines: int
    extras: list[Cell]  # a seed or bounds, or all the times
    after: int  # the index of the sheet's next row
    is_stated: bool = False  # words say which number is which
    is_binding: bool = True  # times that do not fit it are an error

    @property
    def cells(self) -> int:
        return self.jobs * self.machines

    @cached_property
    def heading(self) -> list[Row]:
        """The text between it and the times."""
        return list(takewhile(lambda row: not _is_numeric(row), self.sheet.rows_from(self.after)))

    @cached_property
    def below(self) -> list[Row]:
        """The rows of numbers that follow, to a little past where the times could end."""
        rows, count = list[Row](), 0
        following = self.sheet.rows_from(self.after + len(self.heading))
        for row in takewhile(_is_numeric, (row for row in following if not row.comment)):
            if count > 2 * self.cells and len(rows) > max(self.jobs, self.machines) + _SPARE_ROWS:
                break
            rows.append(row)
            count += row.figures
        return rows

    @property
    def stands_out(self) -> bool:
        """Whether its form alone tells it from a first row of times."""
        widths = [len(row.filled) for row in self.below[:3]]
        if self.is_stated:
            return True
        if len(self.rows) > 1:
            return any(width > 1 for width in widths)
        has_text_below = bool(self.heading) and not self.heading[-1].comment
        is_like_the_rest = 2 * widths.count(len(self.rows[0].filled)) >= max(len(widths), 1)
        return has_text_below or not is_like_the_rest

    @property
    def is_filled(self) -> bool:
        return sum(row.figures for row in self.below) == self.cells

    def is_repeated_by(self, other: "Size | None") -> bool:
        return other is not None and {self.jobs, self.machines} == {other.jobs, other.machines}

    def misfit(self, place: str, fact: str, fit: Fit = Fit.LIKELY) -> Misfit:
        size = f"{counted(self.jobs, 'job')} × {counted(self.machines, 'machine')}"
        first = self.rows[0].number
        hint = "" if self.stands_out else "; if that is times and no size, give --layout table"
        return Misfit(fit, f"{place}: {fact}, but {self.sheet.row_word} {first} says {size}{hint}")


def _is_numeric(row: Row) -> bool:
    """Whether it is mostly numbers, and more than a title such as "instance 5"."""
    is_numbered_text = row.figures == 1 and bool(row.label)
    return 2 * row.figures >= len(row.filled) and not (is_numbered_text or row.comment)


def find_size(sheet: Sheet, start: int) -> Size | None:
    rows, passed = sheet.rows, 0
    for index in range(start, len(rows)):
        if rows[index].is_bare:
            in_words, in_numbers = _in_words(sheet, start, index), _in_numbers(sheet, start, index)
            if in_words and (in_words.is_filled or not in_words.is_repeated_by(in_numbers)):
                return in_words
            if in_numbers:
                return replace(in_numbers, is_binding=not passed)
            return _after_a_count(sheet, start, index)
        if _is_numeric(rows[index]) and not stated_size(rows[index : index + 1]):
            passed += 1
            if passed > _MOST_NUMBERED_TITLES or rows[index].figures > 3:
                break
    return None


def _after_a_count(sheet: Sheet, start: int, index: int) -> Size | None:
    """A file may begin with how many instances it has."""
    is_a_count = not start and sheet.rows[index].figures == 1
    is_followed = index + 1 < len(sheet.rows) and sheet.rows[index + 1].is_bare
    size = _in_numbers(sheet, start, index + 1) if is_a_count and is_followed else None
    return replace(size, is_binding=False) if size and size.stands_out else None


def _in_words(sheet: Sheet, start: int, index: int) -> Size | None:
    """Such as "jobs: 20" and "machines: 5" in the last lines above bare numbers."""
    above = sheet.rows[start:index]
    if not (sides := stated_size(above[-_MOST_LINES:])):
        return None
    is_titled = len(above[-1].filled) > 1 and not stated_size(above[-1:]) and not above[-1].figures
    if is_titled:  # then it is a table, which speaks for itself
        return None
    return Size(sheet, above, above[-1:], *sides, [], index, is_stated=True, is_binding=False)


def _in_numbers(sheet: Sheet, start: int, index: int) -> Size | None:
    above, rows = sheet.rows[start:index], _size_rows(sheet, index)
    cells, after = [cell for row in rows for cell in row.cells[row.indent :]], index + len(rows)
    if len(cells) < 2 or not (cells[0].is_whole and cells[1].is_whole) or EMPTY in cells:
        return None
    titles = text_of(above[-1:])
    is_reversed = bool(_REVERSED_TITLES.search(titles))
    is_stated = is_reversed or bool(_SIZE_TITLES.search(titles))
    next_rows = [row for row in sheet.rows[after : after + 9] if not row.comment][:2]
    has_an_empty_corner = bool(next_rows) and rows[0].indent > next_rows[0].indent
    near = [row for row in above[-3:] if len(row.filled) > 1][-1:]  # headings may follow a header
    is_titled = not is_stated and any(_is_header(sheet, row, [rows[0], *next_rows]) for row in near)
    if has_an_empty_corner or is_titled or _may_be_totals(rows[0], above):
        return None
    jobs, machines = (int(cell.text) for cell in (cells[1::-1] if is_reversed else cells[:2]))
    size = Size(sheet, above, rows, jobs, machines, cells[2:], after, is_stated)
    return None if len(rows) == 1 and are_bounds(rows[0], size.below) else size


def _may_be_totals(row: Row, above: list[Row]) -> bool:
    """Whether it is indented, with each of its numbers just below another."""
    if not above or above[-1].comment or row.indent <= above[-1].indent:
        return False
    return all(above[-1].at(at).is_figure for at, cell in enumerate(row.cells) if cell.text)


def _size_rows(sheet: Sheet, index: int) -> list[Row]:
    """One line, or a few with a number each."""
    near = sheet.rows[index : index + _MOST_LINES + 1]
    single = list(takewhile(lambda row: row.is_bare and row.figures == 1, near))
    are_times_too = len(single) == len(near)
    return (single[:2] if are_times_too else single) or near[:1]


def _is_header(sheet: Sheet, row: Row, below: list[Row]) -> bool:
    """Whether the row above a would-be size line has the titles of a table's columns."""
    titles, widths = [cell.text for cell in row.filled], {len(other.cells) for other in below}
    if len(titles) < 2:
        return False
    is_one_table, is_a_series = len(widths) == 1, labels.is_like(titles[-1], titles[:-1])
    if len(row.cells) not in widths:  # totals often have no title
        return sheet.is_aligned and is_a_series and widths == {len(row.cells) + 1}
    if row.comment or row.has_numbers:
        return is_one_table and is_a_series
    return sheet.is_aligned or (is_one_table and (is_a_series or len(titles) > 2))


def are_bounds(row: Row, below: Sequence[Row]) -> bool:
    """Whether a short row is of makespans: close together, and beyond the work of any row."""
    if len(below) < 2 or not row.is_bare or row.figures > min(MOST_BOUNDS, below[0].figures - 2):
        return False
    values = [cell.roughly(".") for cell in row.filled]
    is_no_size = min(values) > max(len(below), below[0].figures)
    are_close = min(values) > max(values) / 2
    return is_no_size and are_close and min(values) >= most_work(below)


def most_work(rows: Sequence[Row]) -> float:
    """The largest sum of one of the first rows."""
    return max(sum(cell.roughly(".") for cell in row.cells if cell.is_time) for row in rows[:20])
