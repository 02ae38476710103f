"""A size, and then for each job a line with its number, one with its due date, and its times."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, takewhile

from fsrun.reading import labels
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts.reading import Fit, Mark, Reading
from fsrun.reading.layouts.sized import sized
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import Table
from fsrun.reading.roles import Role

_MOST_FIELDS = 3  # lines of a job before its times
_MOST_EXTRAS = 3  # such as a seed, after the size


def job_blocks(spot: Spot) -> Iterator[Reading]:
    if not (size := spot.size) or min(size.jobs, size.machines) < 2:
        return
    following = (
        row for row in size.sheet.rows_from(size.after - len(size.rows)) if not row.comment
    )
    numeric = takewhile(lambda row: row.is_bare, following)
    rows = list(islice(numeric, 2 + _MOST_EXTRAS + 2 * (_MOST_FIELDS + 1)))
    if not (blocks := _find_blocks(rows, size.machines)):
        return
    begin, period = blocks
    end = begin + size.jobs * period
    rows += islice(numeric, max(end - len(rows), 0))
    *fields, times = (rows[begin + offset : end : period] for offset in range(period))
    are_times = [row.figures for row in times] == [size.machines] * size.jobs
    if are_times and all(row.figures == 1 for field in fields for row in field):
        reading = sized(
            _from_blocks(spot, fields, times), replace(size, rows=rows[:begin]), [], times
        )
        reading.fit = Fit.SURE
        yield reading


def _find_blocks(rows: list[Row], machines: int) -> tuple[int, int] | None:
    """Where the first begins, and how many rows each has."""
    wide = [index for index, row in enumerate(rows) if index and row.figures == machines]
    if len(wide) < 2:
        return None
    period = wide[1] - wide[0]
    begin = max(wide[0] - period + 1, 0)
    leaves_the_size = sum(row.figures for row in rows[:begin]) >= 2
    return (begin, period) if leaves_the_size and 1 < period <= _MOST_FIELDS + 1 else None


def _from_blocks(spot: Spot, fields: list[list[Row]], times: list[Row]) -> Reading:
    reading = Reading(spot.sheet, Table.of([row.filled for row in times]), Fit.SURE, {"jobs": 0}, 0)
    reading.order, reading.marks = "a block for each job", [Mark(Role.TIMES, times)]
    for field in fields:  # any further one has no role, and draws a warning
        if labels.is_counting([row.text for row in field]):
            reading.marks.append(Mark(Role.NAMES, field))
        elif not reading.figures_of(Role.DUE):
            reading.take_figures(Role.DUE, [row.filled[0] for row in field])
            reading.marks.append(Mark(Role.DUE, field))
    return reading
