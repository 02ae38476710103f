"""What may follow the times: due dates, weights, setups, results, or a job shop's routes."""

from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import EMPTY
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.figure_lines import figure_role
from fsrun.reading.layouts.reading import Mark, Reading
from fsrun.reading.layouts.routes import check_routes, heads_routes
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable
from fsrun.reading.layouts.setups.titles import unit_in
from fsrun.reading.roles import FOR_EACH_JOB, Role

_NONE = "-1"  # in Reldue lines
_MOST_TITLES = 3  # lines above a matrix


class _Square(NamedTuple):
    titles: list[Row]
    rows: list[Row]

    @property
    def matrix(self) -> Matrix:
        return Matrix([row.filled for row in self.rows])


def read_appendices(reading: Reading) -> None:
    """Move the reading's end past all that belongs to its instance."""
    while reading.end < len(reading.sheet.rows) and min(reading.table.shape):
        taken = next(filter(None, (appendix(reading) for appendix in _APPENDICES)), 0)
        if not taken:
            return
        reading.end += taken


def _rest(reading: Reading, skipped: int = 0) -> Iterator[Row]:
    return reading.sheet.rows_from(reading.end + skipped)


def _bare_rows(reading: Reading, skipped: int, most: int) -> list[Row]:
    return list(islice(takewhile(lambda row: row.is_bare, _rest(reading, skipped)), most))


def _job_counts(reading: Reading) -> list[int]:
    height, width = reading.table.shape
    return [height if rows == "jobs" else width for rows in reading.leanings]


def count_jobs(reading: Reading, jobs: int) -> None:
    """So many figures, one for each job, tell which side the jobs are on."""
    height, width = reading.table.shape
    if height != width:
        reading.lean("jobs" if jobs == height else "machines", orientation.FIGURES)


def _reldue(reading: Reading) -> int:
    """Ruiz's: a line for each job with its release date, due date, and two weights."""
    if words.plain(next(_rest(reading)).text) != "reldue":
        return 0
    below = _bare_rows(reading, 1, max(_job_counts(reading)))
    rows = list(takewhile(lambda row: row.figures == 4, below))
    if len(rows) not in _job_counts(reading):
        return 0
    for role, at in ((Role.RELEASE, 0), (Role.DUE, 1), (Role.WEIGHT, 3)):
        cells = [EMPTY if row.filled[at].text == _NONE else row.filled[at] for row in rows]
        if any(cell.text for cell in cells):
            reading.take_figures(role, cells)
            reading.marks.append(Mark(role, rows, [at]))
    reading.marks.append(Mark(Role.TITLES, [*islice(_rest(reading), 1), *rows]))
    count_jobs(reading, len(rows))
    return 1 + len(rows)


def _titled_figures(reading: Reading) -> int:
    """A title such as "Due dates", and a number for each job beside it or below it."""
    first, counts = next(_rest(reading)), _job_counts(reading)
    title = " ".join(cell.text for cell in first.filled if not cell.is_figure)
    role = words.role_of(title)
    if not role or role not in FOR_EACH_JOB:
        return 0
    rows, cells = [first], [cell for cell in first.filled if cell.is_figure]
    for row in _bare_rows(reading, 1, max(counts)):
        is_one_on_each_line = len(rows) > 1 and row.figures == 1
        if len(cells) in ([max(counts)] if is_one_on_each_line else counts):
            break
        rows.append(row)
        cells += row.filled
    if len(cells) not in counts:
        return 0
    role = figure_role(title, role, has_dates=False)
    if role in FOR_EACH_JOB:
        reading.take_figures(role, cells, words.unit_in(title), title)
    reading.marks.append(Mark(role, rows))
    count_jobs(reading, len(cells))
    return len(rows)


def _setup_matrices(reading: Reading) -> int:
    """A matrix for each machine or one for all, perhaps below titles such as "SSD" and "M0"."""
    is_titled = words.role_of(next(_rest(reading)).text[:80]) is Role.SETUP
    if not (is_titled or reading.has_size):
        return 0
    for jobs in _job_counts(reading):
        machines = sum(reading.table.shape) - jobs
        squares = _squares(reading, jobs, machines)
        is_one_for_each = machines > 1 and len(squares) == machines
        is_enough = is_one_for_each or (is_titled and bool(squares))
        # Rows of two numbers may be further instances with their size lines.
        is_telling = is_titled or jobs > 2 or all(s.matrix.has_empty_diagonal for s in squares)
        if jobs > 1 and is_enough and is_telling:
            unit = unit_in(row.text for row in squares[0].titles)
            reading.setups = [_as_setups(reading, square, unit) for square in squares]
            rows = [row for square in squares for row in (*square.titles, *square.rows)]
            reading.marks.append(Mark(Role.SETUP, rows))
            count_jobs(reading, jobs)
            return len(rows)
    return 0


def _squares(reading: Reading, side: int, most: int) -> list[_Square]:
    def is_a_title(row: Row) -> bool:
        return row.figures < 2 and not row.is_bare

    squares, taken = list[_Square](), 0
    while len(squares) < most:
        titles = list(takewhile(is_a_title, islice(_rest(reading, taken), _MOST_TITLES)))
        rows = _bare_rows(reading, taken + len(titles), side)
        if [row.figures for row in rows] != [side] * side:
            break
        squares.append(_Square(titles, rows))
        taken += len(titles) + side
    return squares


def _as_setups(reading: Reading, square: _Square, usual_unit: str) -> SetupTable:
    sheet, titles = reading.sheet, [row.text for row in reversed(square.titles)]
    place, unit = sheet.place(square.rows[0]), unit_in(titles) or usual_unit
    return SetupTable(
        sheet, [square.matrix], titles, "the lines below the times", place, unit, is_titled=True
    )


def _results(reading: Reading) -> int:
    """Such as "LB 2751", or "neh:" above a makespan and an order."""
    first = next(_rest(reading))
    title = first.label.partition("=")[0]
    titles = (title, words.plain(title).partition(" ")[0])
    if first.comment or Role.RESULT not in map(words.role_of, titles):
        return 0
    below = [] if first.figures else _bare_rows(reading, 1, max(_job_counts(reading)) + 2)
    single = list(takewhile(lambda row: row.figures == 1, below))
    rows = [first, *single, *_order_in(below[len(single) :], _job_counts(reading))]
    if not any(row.figures for row in rows):
        return 0
    reading.marks.append(Mark(Role.RESULT, rows))
    return len(rows)


def _order_in(rows: list[Row], job_counts: list[int]) -> list[Row]:
    """The first ones, if they list each job once."""
    jobs: list[str] = []
    for count, row in enumerate(rows, 1):
        jobs += [cell.text for cell in row.filled]
        if len(jobs) in job_counts and labels.is_numbering(jobs):
            return rows[:count]
    return []


def _routes(reading: Reading) -> int:
    if not heads_routes(next(_rest(reading))):
        return 0
    rows = _bare_rows(reading, 1, reading.table.shape[0])
    if not rows or not all(labels.is_numbering([cell.text for cell in row.filled]) for row in rows):
        return 0
    routes = [(reading.sheet.place(row), row.texts) for row in rows]
    reading.table.fault = reading.table.fault or check_routes(routes)
    reading.marks.append(Mark(Role.MACHINES, rows))
    return 1 + len(rows)


_APPENDICES: tuple[Callable[[Reading], int], ...] = (
    _reldue,
    _titled_figures,
    _setup_matrices,
    _results,
    _routes,
)
"""Each takes the rows at the reading's end if they are of its kind, and says how many."""
