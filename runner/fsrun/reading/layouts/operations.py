"""A row for each operation: its job, its machine and its time, under any titles or none."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fsrun.notices import listed
from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Cell, Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.figure_lines import review_figure_lines
from fsrun.reading.layouts.operation_columns import Columns, assign_roles, filled_down
from fsrun.reading.layouts.plain_table import take_heading, titled_table
from fsrun.reading.layouts.reading import Doubt, Fit, Leanings, Mark, Reading
from fsrun.reading.layouts.routes import check_routes
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import Line, Table
from fsrun.reading.layouts.unit_columns import in_units, units_of
from fsrun.reading.letters import column_letters
from fsrun.reading.roles import FOR_EACH_JOB, Role

_MOST_COLUMNS = 30
_FEWEST_SURE = 6  # operations, without titles or names that tell

_Operations = dict[str, int]
"""A job's machines in the order of its route, each with the index of its row."""


def operation_rows(spot: Spot) -> Iterator[Reading]:
    extent = spot.extent
    if not extent or any(len(row.cells) > _MOST_COLUMNS for row in extent.body):
        return
    body = list(filter(_is_an_operation, extent.body))
    if len(body) < 2:
        return
    listing = titled_table(replace(extent, body=body))[0]
    columns = listing.columns
    if not (found := assign_roles(columns, spot.names)):
        return
    keys = found.keys
    has_names = not (keys.job.has_numbers and keys.machine.has_numbers)
    fit = Fit.LIKELY if keys.is_titled or has_names or len(body) >= _FEWEST_SURE else Fit.POSSIBLE
    leanings: Leanings = {"jobs": 0} if keys.is_told else {"jobs": 1, "machines": 0}
    of_times = list(_other_times(spot.sheet, columns, found.time))
    review_figure_lines(
        [c for c in columns if c.role is not Role.UNKNOWN], listing.rows, spot.sheet
    )
    table, doubts = _gathered(spot.sheet, columns, found, body)
    reading = Reading(spot.sheet, table, fit, leanings, extent.end, doubts=of_times + doubts)
    take_heading(reading, extent.heading)
    reading.order = "a row for each operation"
    reading.marks += [Mark(c.role, body, [c.position], c.title) for c in columns if c.kinds]
    reading.marks.append(Mark(Role.TITLES, [*extent.header.rows, *extent.repeats]))
    reading.marks += [Mark(Role.NOTE, [row]) for row in extent.body if not _is_an_operation(row)]
    yield reading


def sized_operation_rows(spot: Spot) -> Iterator[Reading]:
    if not (size := spot.size) or not size.stands_out:
        return
    for reading in operation_rows(replace(spot, start=size.after)):
        if reading.table.shape == (size.jobs, size.machines):
            reading.fit, reading.has_size, reading.leanings = Fit.SURE, True, {"jobs": 0}
            reading.marks.append(Mark(Role.SIZE, size.rows))
            reading.features.append("with a size line")
            yield reading


def _is_an_operation(row: Row) -> bool:
    is_total = words.role_of(row.label) is Role.TOTAL
    return len(row.filled) > 1 and not (row.comment or is_total)


def _other_times(sheet: Sheet, columns: list[Line], time: Line) -> Iterator[Doubt]:
    def without(left_out: Line) -> str:
        last, at = len(columns) - 1, left_out.position
        spans = [(start, end) for start, end in ((0, at - 1), (at + 1, last)) if start <= end]
        return "--cells " + ",".join(":".join(map(column_letters, span)) for span in spans)

    for column in columns:
        if column.role is Role.UNKNOWN:
            text = (
                f"{sheet.origin}, column {column.title or column_letters(column.position)}: left "
                f"out, as the times are in {time.title}, but they may be here; {without(column)} "
                f"or {without(time)} settles it"
            )
            yield Doubt(text, ())


def _gathered(
    sheet: Sheet, columns: list[Line], found: Columns, body: list[Row]
) -> tuple[Table, list[Doubt]]:
    """A row for each job, with its times and then with its other figures."""
    places = list(map(sheet.place, body))
    try:
        jobs = _by_job(found, places, sheet.decimal_mark)
    except ValueError as fault:
        return Table.faulty(str(fault)), []
    route, units = list(next(iter(jobs.values()))), units_of(found.time, columns)
    times = in_units(found.time, units) if units else found.time.cells
    setups = [column for column in columns if column.role is Role.SETUP and column.has_numbers][:1]
    figures = [
        column
        for column in columns
        if column.role in (*FOR_EACH_JOB, Role.DATE) or _groups_jobs(column)
    ]

    def cells_of(operations: _Operations) -> list[Cell]:
        rows = [operations[machine] for machine in route]
        own = [next(iter(_figures_of(column, rows)), EMPTY) for column in figures]
        return [cells[row] for cells in (times, *(c.cells for c in setups)) for row in rows] + own

    table = Table.of(list(map(cells_of, jobs.values())))
    titles = [(name, Role.TIMES, found.time.unit) for name in route]
    titles += [(f"{name} setup", Role.SETUP, column.unit) for column in setups for name in route]
    titles += [(column.title, column.role, column.unit) for column in figures]
    for column, about in zip(table.columns, titles, strict=True):
        column.title, column.role, column.unit = about
    table.name_lines(table.columns[0], list(jobs))
    table.fault = check_routes([(places[min(own.values())], list(own)) for own in jobs.values()])
    return table, list(_doubts_of_figures(sheet, figures, jobs))


def _figures_of(column: Line, rows: Iterable[int]) -> list[Cell]:
    """Those of a job's operations. The one that counts comes first: a job is due with its last."""
    cells = [column.cells[row] for row in rows if column.cells[row].text]
    cells = cells[::-1] if column.role is Role.DUE else cells
    return [cell for cell in cells if cell.kind is not Kind.DASH] or cells


def _doubts_of_figures(
    sheet: Sheet, columns: list[Line], jobs: dict[str, _Operations]
) -> Iterator[Doubt]:
    def differ(column: Line, operations: _Operations) -> bool:
        return len({cell.text for cell in _figures_of(column, operations.values())}) > 1

    for column in columns:
        is_of_the_job = column.role in FOR_EACH_JOB or words.is_a("family", column.title)
        if is_of_the_job and (odd := [job for job, own in jobs.items() if differ(column, own)]):
            which = "last" if column.role is Role.DUE else "first"
            text = (
                f"{sheet.origin}, column {column.title}: differs between the operations of "
                f"{listed(odd)}, and a job's {which} one counts; write one value for each job"
            )
            yield Doubt(text, ())


def _groups_jobs(column: Line) -> bool:
    """Setups may go by it."""
    is_a_kind = words.is_a("family", column.title) or words.is_a("kind", column.title)
    return is_a_kind and column.role in (Role.NOTE, Role.CODE)


def _by_job(found: Columns, places: list[str], mark: str) -> dict[str, _Operations]:
    """Raises ValueError unless each job has one time on each machine."""
    keys = found.keys
    jobs = filled_down(keys.job)
    machines = keys.machine.texts if keys.is_titled else filled_down(keys.machine)
    rows = _by_step(found.order, jobs, places, mark) if found.order else range(len(places))
    by_job: dict[str, _Operations] = {job: {} for job in jobs}
    for row in rows:
        job, machine = jobs[row], machines[row]
        if not (job and machine and found.time.cells[row].text):
            raise ValueError(f"{places[row]}: its job, machine or time is empty")
        if by_job[job].setdefault(machine, row) != row:
            raise ValueError(f"{places[row]}: a second time for {job} on {machine}")
    everywhere = dict.fromkeys(machines)
    for job, operations in by_job.items():
        if absent := next((machine for machine in everywhere if machine not in operations), None):
            place = places[min(operations.values())]
            raise ValueError(f"{place}: {job} has no time on {absent}; give it a row with 0")
    return by_job


def _by_step(order: Line, jobs: list[str], places: list[str], mark: str) -> Sequence[int]:
    """If a step has no number, the rows must be in order already. Else raises ValueError."""
    cells = dict(enumerate(order.cells))
    steps = {row: cell.roughly(mark) for row, cell in cells.items() if cell.kind is Kind.NUMBER}
    unnumbered = [row for row in cells if row not in steps]
    if not unnumbered:
        return sorted(steps, key=steps.__getitem__)
    latest: dict[str, float] = {}
    for row, step in steps.items():
        if step < latest.get(jobs[row], step):
            raise ValueError(
                f"{places[unnumbered[0]]}: its step has no number, and the rows are not in the "
                "order of their steps; give it one"
            )
        latest[jobs[row]] = step
    return list(cells)
