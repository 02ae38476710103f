"""The layouts of benchmark files: a size "n m", the times, and perhaps more of the same."""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, takewhile

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.instance import check_size
from fsrun.problem.reading import labels
from fsrun.problem.reading.headings import title_in
from fsrun.problem.reading.margins import without_margins
from fsrun.problem.reading.matrix import Matrix
from fsrun.problem.reading.operations import check_routes, from_pairs
from fsrun.problem.reading.sheet import Row, Sheet

_MOST_SIZE_LINES = 6
_TAILLARD = re.compile(r"(?i)number of jobs.*seed")
_SIZE_TITLES = re.compile(r"(?i)(?:n m$|.*jobs.*machines)")
_RESULTS = re.compile(r"(?i)\W*(?:neh|c_?max|makespan|solution|permutation|opt\w*|best|ub|lb)\b.*")


@dataclass(frozen=True)
class _Block:
    """What would be an instance, if `size_rows` do give a size."""

    size_rows: list[Row]
    jobs: int
    machines: int
    extras: list[str]  # a seed or bounds, or all the times
    heading: list[Row]  # text between the size and the times
    below: list[Row]  # the rows of numbers that follow, to a little past the end of the times

    @property
    def cells(self) -> int:
        return self.jobs * self.machines

    @property
    def is_one_line(self) -> bool:
        return not self.below and len(self.extras) in (self.cells, 2 * self.cells)

    @property
    def height(self) -> int:
        """How many rows the times take, if each is a job or a machine. Else 0."""
        jobs, machines, below = self.jobs, self.machines, self.below
        if self._is_paired:
            return jobs
        shapes = [(jobs, machines), (machines, jobs), (jobs, 2 * machines)]
        widths = [row.numbers for row in below[: min(jobs, machines, 3)]]
        is_numbered = labels.is_counting([row.filled[0] for row in below[:3]])
        if is_numbered or not any(across in widths for _, across in shapes):
            # Rows may have their number before them, and their total after them.
            shapes += [(down, across + more) for more in (1, 2) for down, across in shapes[:2]]
        heights = [down for down, across in shapes if across in widths]
        exact = (down for down in heights if len(self._same_width()) == down)
        return next(exact, heights[0] if heights else 0)

    @property
    def _is_paired(self) -> bool:
        """With n = 2m, half a file of pairs has the shape of one with a row for each machine."""
        routes = [row.filled[::2] for row in self.below[:3]]
        is_long = len(routes) > 1 and self.machines > 2
        return is_long and all(len(r) == self.machines and labels.is_counting(r) for r in routes)

    def _same_width(self) -> list[Row]:
        return list(takewhile(lambda row: row.numbers == self.below[0].numbers, self.below))

    @property
    def wrapped(self) -> list[Row]:
        """The rows that hold just all the times, if they are broken into lines by a rule."""
        ends = list(accumulate(row.numbers for row in self.below))
        if self.cells not in ends or self._is_paired or len(self._same_width()) == self.height:
            return []
        rows = self.below[: ends.index(self.cells) + 1]
        widths = [row.numbers for row in rows]
        if min(self.jobs, self.machines) == 1 < min(len(rows), max(widths)):
            return []  # likelier a table with a short first row
        periods = [ends.index(side) + 1 for side in (self.machines, self.jobs) if side in ends]
        is_periodic = any(widths[p:] == widths[:-p] for p in periods if p < len(rows))
        return rows if is_periodic or widths[:-1] == [max(widths)] * (len(rows) - 1) else []

    @property
    def fits(self) -> bool:
        return bool(self.cells and (self.wrapped or 0 < self.height <= len(self.below)))

    @property
    def fits_exactly(self) -> bool:
        return self.fits and len(self.below) in (self.height, len(self.wrapped))

    @property
    def has_large_extra(self) -> bool:
        """As a seed or a bound is, beside the times."""
        times = (cell for row in self.below[: self.height or None] for cell in row.cells)
        return max(map(len, self.extras), default=0) > max(map(len, times), default=0)

    def is_followed_by(self, other: "_Block") -> bool:
        """Whether `other` is the next instance, be it a faulty one."""
        is_alike = len(other.extras) == len(self.extras) and bool(other.below)
        is_alike &= all(row.numbers != len(self.extras) + 2 for row in self.below[:1]) or other.fits
        return is_alike or other.is_one_line or (other.fits and not other.extras)


def has_size_line(sheet: Sheet) -> bool:
    rows = [row for row in sheet.rows if not row.is_comment]
    first = next((i for i, row in enumerate(rows) if row.is_all_numbers or row.numbers > 2), 0)
    block = _block_at(rows, first) if rows and sheet.kind != "JSON" else None
    if not block:
        return False
    width, below = len(block.size_rows[0].filled), block.below
    if first and _is_header(sheet, rows[first - 1], block):
        return False
    if not below:
        return block.is_one_line or not block.extras or bool(block.heading)
    if len(block.size_rows) > 1:  # unless the whole file has one column
        return any(len(row.filled) > 1 for row in below) or bool(block.wrapped)
    if width not in [len(row.filled) for row in below[:3]]:
        return width == 2 or block.height > 0 or block.fits
    # As long as the next lines, it may just as well be the first row of times.
    if block.fits and block.heading:
        return True
    if not block.extras:
        is_even = all(len(row.filled) == width for row in below[:3])
        return block.machines == 2 or len(below) == block.height or not is_even
    return block.fits and block.has_large_extra


def _is_header(sheet: Sheet, row: Row, block: _Block) -> bool:
    """Whether the row above a would-be size line has the titles of a table's columns."""
    titles, numbered = row.filled, [block.size_rows[0], *block.below[:2]]
    if len(titles) < 2 or _SIZE_TITLES.match(row.text):
        return False
    if len(row.cells) not in [len(other.cells) for other in numbered]:
        return False
    return sheet.is_aligned or labels.is_like(titles[-1], titles[:-1]) or not block.fits_exactly


def _block_at(rows: list[Row], index: int) -> _Block | None:
    size_rows = [rows[index]]
    if len(rows[index].filled) == 1:
        following = rows[index : index + _MOST_SIZE_LINES + 1]
        size_rows = list(takewhile(lambda r: r.is_all_numbers and r.numbers == 1, following))
        size_rows = size_rows[:2] if len(size_rows) == len(following) else size_rows
    cells = [cell for row in size_rows for cell in row.cells[row.cells.index(row.filled[0]) :]]
    is_size = len(cells) > 1 and all(cell.isdecimal() and len(cell) < 20 for cell in cells[:2])
    is_indented_alone = any(row.cells[0] for row in rows[index + 1 : index + 2])
    has_hole = not all(cells) or (not rows[index].cells[0] and is_indented_alone)
    if not is_size or has_hole or not rows[index].is_all_numbers:
        return None
    jobs, machines, after = int(cells[0]), int(cells[1]), index + len(size_rows)
    heading = list(takewhile(lambda row: not row.is_data, _from(rows, after)))
    below, count = list[Row](), 0
    for row in takewhile(lambda row: row.is_data, _from(rows, after + len(heading))):
        if count > jobs * machines and len(below) > max(jobs, machines) + 2:
            break
        below.append(row)
        count += row.numbers
    return _Block(size_rows, jobs, machines, cells[2:], heading, below)


def _from(rows: list[Row], start: int) -> Iterator[Row]:
    return (rows[index] for index in range(start, len(rows)))


def sized_matrices(sheet: Sheet) -> Iterator[Matrix]:
    rows = [row for row in sheet.rows if not row.is_comment]
    index = next(i for i, row in enumerate(rows) if row.is_all_numbers)
    block, previous_end = _block_at(rows, index), 0
    while block:
        above = _between(sheet.rows, previous_end, block.size_rows[0].number)
        matrix, last = _read_block(sheet, block, rows)
        matrix.title = title_in(above) or sheet.title
        if not matrix.rows_are and any(_TAILLARD.search(row.text) for row in above):
            matrix.rows_are = "machines"
        yield matrix
        previous_end = last.number
        block = _next_block(sheet, rows, block, matrix, last)


def _after(rows: list[Row], number: int) -> int:
    return bisect(rows, number, key=lambda row: row.number)


def _between(rows: list[Row], after: int, before: int) -> list[Row]:
    return rows[_after(rows, after) : _after(rows, before - 1)]


def _read_block(sheet: Sheet, block: _Block, rows: list[Row]) -> tuple[Matrix, Row]:
    """The matrix, and the last row that it takes."""
    size_row, jobs, machines = block.size_rows[0], block.jobs, block.machines
    check_size(sheet.place(size_row), jobs, machines)
    if block.is_one_line:  # as from `echo`
        matrix, taken = _from_stream(sheet, block, block.extras, [size_row]), [size_row]
    elif block.height and len(block.wrapped) in (0, block.height):
        taken = _grid_rows(sheet, block, rows)
        matrix = _from_grid(sheet, block, taken)
    elif taken := block.wrapped:
        matrix = _from_stream(sheet, block, list(chain(*(row.filled for row in taken))), taken)
    elif block.below:
        raise _wrong_width(sheet, block, block.below[0])
    else:
        raise InputError(f"{sheet.place(size_row)}: gives a size, but no times follow")
    if block.extras and block.below and not (block.has_large_extra or block.heading):
        matrix.doubts.append(f"{sheet.place(size_row)}: read as the size, and not as times")
    matrix.features.insert(0, "with a size line")
    return matrix, taken[-1]


def _from_stream(sheet: Sheet, block: _Block, cells: list[str], sources: list[Row]) -> Matrix:
    if len(cells) > block.cells:
        step = 2 * block.machines
        pairs = [Row(sources[0].number, cells[i : i + step]) for i in range(0, len(cells), step)]
        return from_pairs(sheet, pairs)
    ends = set(accumulate(row.numbers for row in sources))
    by_job, by_machine = (
        ends >= set(range(side, block.cells, side)) for side in (block.machines, block.jobs)
    )
    matrix = Matrix(sheet, [cells], sources, size=(block.jobs, block.machines))
    if by_job != by_machine:
        matrix.rows_are = "jobs" if by_job else "machines"
    return matrix


def _grid_rows(sheet: Sheet, block: _Block, rows: list[Row]) -> list[Row]:
    height, below = block.height, block.below
    widths = [row.numbers for row in below[:height]]
    width = max(set(widths), key=lambda w: (widths.count(w), w in (block.jobs, block.machines)))
    if len(below) < height:
        following = next(_from(rows, _after(rows, below[-1].number)), None)
        if following and len(following.filled) == len(below[-1].filled):
            raise InputError(
                f"{sheet.place(following)}: {following.text[:30]!r} is no row of times"
            )
        raise _wrong_height(sheet, block, len(below))
    # One more row may be the numbers of the columns, or their totals.
    has_margin = len(below) > height and abs(below[height].numbers - width) <= 1
    next_block = has_margin and _block_at(rows, _after(rows, below[height].number) - 1)
    return below[: height + (has_margin and not (next_block and block.is_followed_by(next_block)))]


def _from_grid(sheet: Sheet, block: _Block, taken: list[Row]) -> Matrix:
    jobs, machines, height = block.jobs, block.machines, block.height
    paired = [len(row.filled) == 2 * machines for row in taken[:height]]
    is_paired = height == jobs and 2 * sum(paired) > height
    if is_paired and (machines > 1 or len({row.filled[0] for row in taken}) == 1):
        if not all(paired):
            raise _wrong_width(sheet, block, taken[paired.index(False)])
        matrix = from_pairs(sheet, taken)
    else:
        across = machines if height == jobs else jobs
        matrix = without_margins(sheet, block.heading, taken, (height, across))
        if len(matrix.cells[0]) != across:
            raise _wrong_width(sheet, block, taken[0])
        if jobs != machines and not matrix.is_labelled:
            matrix.rows_are = "jobs" if height == jobs else "machines"
    if len(matrix.cells) != height:
        raise _wrong_height(sheet, block, len(matrix.cells))
    return matrix


def _next_block(
    sheet: Sheet, rows: list[Row], block: _Block, matrix: Matrix, last: Row
) -> _Block | None:
    """Go on to the next size line. Other numbers on the way are no times, or are too many."""
    index = first = _after(rows, last.number)
    while index < len(rows):
        row, above = rows[index], rows[index - 1]
        if not row.is_data:
            index += 1
            continue
        is_result = index > first and _RESULTS.fullmatch(above.text)
        is_routes = index > first and labels.heads_routes(above.text)
        following = None if is_result or is_routes else _block_at(rows, index)
        if following and (block.is_followed_by(following) or (index > first and following.fits)):
            return following
        aside = list(takewhile(lambda r: r.is_data, _from(rows, index)))
        if index == first and row.numbers == last.numbers:
            raise _wrong_height(sheet, block, len(matrix.sources) + len(aside))
        if is_routes:
            check_routes(sheet, [(route, route.filled) for route in aside[: block.jobs]])
        if not (is_result and sum(r.numbers for r in aside) <= block.jobs + 2):
            matrix.doubts.append(f"{sheet.place(row)}: these numbers follow the times; left out")
        index += len(aside)
    return None


def _says(sheet: Sheet, block: _Block) -> str:
    size = f"{counted(block.jobs, 'job')} × {counted(block.machines, 'machine')}"
    could_be_times = not block.extras and all(row.numbers == 2 for row in block.below)
    hint = (
        "; if that is times and no size, put a header such as M1 M2 above it"
        if could_be_times
        else ""
    )
    return f"but {sheet.row_word} {block.size_rows[0].number} says {size}{hint}"


def _wrong_width(sheet: Sheet, block: _Block, row: Row) -> InputError:
    return InputError(
        f"{sheet.place(row)}: has {counted(row.numbers, 'number')}, {_says(sheet, block)}"
    )


def _wrong_height(sheet: Sheet, block: _Block, rows: int) -> InputError:
    return InputError(f"{sheet.origin}: has {counted(rows, 'row')} of times, {_says(sheet, block)}")
