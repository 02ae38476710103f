"""A size line, and then the times on one line or wrapped over several."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from fsrun.reading.cells.cell import Cell
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.pairs import are_pairs, from_pairs
from fsrun.reading.layouts.reading import Fit, Mark, Reading
from fsrun.reading.layouts.size import MOST_BOUNDS, Size
from fsrun.reading.layouts.sized import is_far_above, sized
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import Table
from fsrun.reading.roles import Role, Rows, noun

_MOST_EXTRAS = 9  # such as a seed and bounds, after the size


def sized_stream(spot: Spot) -> Iterator[Reading]:
    if not (size := spot.size) or not size.cells:
        return
    counts, leading = (size.cells, 2 * size.cells), list[Row]()
    if len(size.extras) in counts and (not size.below or len(size.extras) > _MOST_EXTRAS):
        rows, cells = size.rows, size.extras  # as from `echo`
    else:
        leading = size.below[:1] if _begins_with_bounds(size.below) else []
        below = size.below[len(leading) :]
        rows = next(filter(None, (_wrapped(size, below, count) for count in counts)), [])
        cells = [cell for row in rows for cell in row.filled]
    for reading in _readings(size, rows, cells) if rows else ():
        reading.marks = [Mark(Role.TIMES, rows)]
        sized(reading, size, leading, rows)
        if len(size.rows) > 1 or rows is size.rows:
            reading.fit = Fit.SURE
        yield reading


def _begins_with_bounds(rows: list[Row]) -> bool:
    is_short = (
        len(rows) > 1 and rows[0].figures <= MOST_BOUNDS and rows[0].figures < rows[1].figures
    )
    return is_short and is_far_above(rows[0], rows[1:])


def _readings(size: Size, rows: list[Row], cells: list[Cell]) -> Iterator[Reading]:
    """Lines that break after each job, or after each machine, tell the order."""
    if len(cells) > size.cells:
        pairs = [Row(rows[0].number, job) for job in _cut(cells, 2 * size.machines)]
        if are_pairs(pairs):
            yield from_pairs(size.sheet, pairs)
        return
    ends = set(accumulate(row.figures for row in rows))
    # Lines that are all full may break there only by chance.
    weight = orientation.SIZE if len({row.figures for row in rows}) > 1 else orientation.HINT
    for reading in in_either_order(size.sheet, cells, size.jobs, size.machines):
        period = reading.table.shape[1]
        if len(rows) > 1 and ends >= set(range(period, size.cells, period)):
            reading.leanings = dict.fromkeys(reading.leanings, weight)
        yield reading


def in_either_order(
    sheet: Sheet, cells: Sequence[Cell], jobs: int, machines: int
) -> Iterator[Reading]:
    orders: list[tuple[Rows, int]] = [("jobs", machines), ("machines", jobs)]
    for rows, width in orders:
        table, order = Table.of(_cut(cells, width)), f"{noun(rows)} by {noun(rows)}"
        yield Reading(sheet, table, Fit.POSSIBLE, {rows: 0}, 0, order=order)


def _cut(cells: Sequence[Cell], width: int) -> list[list[Cell]]:
    return [list(cells[start : start + width]) for start in range(0, len(cells), width)]


def _wrapped(size: Size, below: list[Row], count: int) -> list[Row]:
    """The rows that hold just so many numbers, if they are broken into lines by a rule."""
    ends = list(accumulate(row.figures for row in below))
    if count not in ends:
        return []
    rows = below[: ends.index(count) + 1]
    widths = [row.figures for row in rows]
    sides = [side * count // size.cells for side in (size.machines, size.jobs)]
    is_even = len(set(widths)) == 1
    may_be_times_too = len(size.rows) == 1 and not size.stands_out
    is_a_table = is_even and (may_be_times_too or widths[0] in (*sides, size.machines, size.jobs))
    is_followed_alike = len(below) > len(rows) and below[len(rows)].figures == widths[-1]
    goes_on = is_followed_alike and widths[-1] != 2  # two numbers may be the next size
    is_a_single_line = min(size.jobs, size.machines) == 1
    may_be_a_short_row = is_a_single_line and len(rows) > 1 and max(widths) > 1
    if is_a_table or goes_on or may_be_a_short_row or not all(row.is_bare for row in rows):
        return []
    periods = [ends.index(side) + 1 for side in sides if side in ends]
    is_periodic = any(widths[p:] == widths[:-p] for p in periods if p < len(rows))
    are_full_lines = all(width == max(widths) for width in widths[:-1])
    return rows if is_periodic or are_full_lines else []
