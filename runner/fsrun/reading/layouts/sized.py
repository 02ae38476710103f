"""What all layouts with a size line have in common."""

import re
from bisect import bisect
from collections.abc import Sequence
from statistics import median

from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.appendices import count_jobs, read_appendices
from fsrun.reading.layouts.headings import text_of
from fsrun.reading.layouts.plain_table import take_heading
from fsrun.reading.layouts.reading import Fit, Mark, Reading
from fsrun.reading.layouts.size import MOST_BOUNDS, Size, most_work
from fsrun.reading.roles import Role

_TAILLARD = re.compile(r"(?i)number of jobs.*seed")
MOST_LEADING_ROWS = 2
"""Of other numbers, between the size and the times."""


def sized(reading: Reading, size: Size, leading: Sequence[Row], times: Sequence[Row]) -> Reading:
    """Completes the reading of the times with what stands before and after them."""
    take_heading(reading, size.above)
    reading.has_size, reading.end = True, index_after(size, times[-1])
    reading.fit = Fit.SURE if size.stands_out else Fit.LIKELY
    reading.features.insert(0, "with a size line")
    reading.marks.insert(0, Mark(Role.SIZE, size.rows))
    if _TAILLARD.search(text_of(size.above)) and size.jobs == size.machines:
        reading.lean("machines", orientation.SIZE)
    for row in leading:
        _take_leading(reading, size, row, times)
    read_appendices(reading)
    return reading


def index_after(size: Size, row: Row) -> int:
    return bisect(size.sheet.rows, row.number, key=lambda other: other.number)


def _take_leading(reading: Reading, size: Size, row: Row, times: Sequence[Row]) -> None:
    """One that gets no role here draws a warning."""
    if not is_far_above(row, times):
        return
    may_be_bounds = row.figures <= MOST_BOUNDS and (row.figures != size.jobs or len(size.rows) == 1)
    if may_be_bounds:
        reading.marks.append(Mark(Role.BOUNDS, [row]))
    elif row.figures == size.jobs:
        reading.take_figures(Role.DUE, row.filled)
        reading.marks.append(Mark(Role.DUE, [row]))
        count_jobs(reading, size.jobs)


def is_far_above(row: Row, times: Sequence[Row]) -> bool:
    """As bounds and most due dates are: beyond any one time, and any row's if it is as long."""
    cells = (cell for other in times[:50] for cell in other.cells if cell.is_time)
    largest = max((cell.roughly(".") for cell in cells), default=0)
    is_as_long = row.figures == times[0].figures
    middle = median(cell.roughly(".") for cell in row.filled)
    return middle > largest and not (is_as_long and middle < min(most_work(times), 3 * largest))
