"""Lays an instance from nested values out as a sheet, and gives its cells their roles."""

from collections.abc import Iterator
from dataclasses import replace

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.reading import labels, words
from fsrun.reading.cells.cell import EMPTY, Cell, Kind, label
from fsrun.reading.cells.document import Document, cell_of, flat
from fsrun.reading.cells.sheet import Row, Sheet, trimmed
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.headings import stated_rows
from fsrun.reading.layouts.nested.grids import Grid
from fsrun.reading.layouts.nested.holders import Holder
from fsrun.reading.layouts.nested.members import (
    Members,
    Side,
    doubt_of_setups,
    names_in,
    side_in,
    take_member,
    unit_among,
)
from fsrun.reading.layouts.operations import operation_rows
from fsrun.reading.layouts.plain_table import plain_table
from fsrun.reading.layouts.reading import Doubt, Fit, Leanings, Mark, Reading, rows_without_role
from fsrun.reading.layouts.row_roles import assign_row_roles
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.stream import in_either_order
from fsrun.reading.layouts.table import Line, Table, timed_titles
from fsrun.reading.layouts.unit_columns import take_units
from fsrun.reading.roles import SIDES, SYMBOLS, Role, Rows, noun

_Sides = dict[Rows, Side]


def holder_readings(document: Document, holder: Holder, origin: str, names: str) -> list[Reading]:
    sides = {side: side_in(holder.beside, side) for side in SIDES}
    if isinstance(grid := holder.times, Grid):
        _title_by_members(grid, holder.beside, sides)
        spot = Spot(_as_sheet(grid, origin, document.kind), 0, names)
        readings = [_of_times(grid, spot.sheet)] if grid.is_plain else _as_a_person_would(spot)
    else:
        sheet = Sheet(origin, [Row(1, grid)], document.kind, row_word="row")
        readings = list(in_either_order(sheet, grid, sides["jobs"].size, sides["machines"].size))
        readings[0].lean("jobs", orientation.HINT)
    for reading in readings:
        _weigh_size(reading, sides, is_json=document.kind == "JSON")
        _weigh_words(reading, holder, document.comments)
        _complete(reading, holder, sides)
        reading.doubts += _doubts_of_order(reading, holder)
        if holder.key in document.changed:
            text = (
                f"{origin}: {holder.key} is read as it is written, but the code goes on to change "
                "it; save the computed times in a file of their own if that matters"
            )
            reading.doubts.append(Doubt(text, ()))
    return readings


def _complete(reading: Reading, holder: Holder, sides: _Sides) -> None:
    reading.title, reading.has_size = holder.title, True
    reading.unit = unit_among(holder.beside) or words.unit_in(holder.key) or reading.unit
    used = (*sides["jobs"].keys, *sides["machines"].keys, "columns", "index")
    titles = [*holder.beside, *(column.title for column in reading.table.columns)]
    has_families = any(words.is_a("family", title) for title in titles)
    for key, value in holder.beside.items():
        if key not in used:
            take_member(reading, key, value, has_families)
    if isinstance(grid := holder.times, Grid):
        unread = (key for key in grid.inner_keys if key not in grid.all_titles)
        setups = (key for key in unread if words.role_of(key) is Role.SETUP)
        reading.doubts += [doubt_of_setups(reading, key) for key in setups]
    if holder.rivals:
        first, second = holder.key, holder.rivals[0]
        text = (
            f"{reading.sheet.origin}: the times are read from {first}, but may be in {second}; "
            f"#{first} or #{second} after the file's name settles it"
        )
        reading.doubts.append(Doubt(text, ()))


def _title_by_members(grid: Grid, members: Members, sides: _Sides) -> None:
    (height, width), jobs, machines = grid.shape, sides["jobs"], sides["machines"]
    titles, index = (flat(members.get(key)) or [] for key in ("columns", "index"))
    if len(titles) == width:  # as pandas splits a table
        grid.titles, grid.is_plain = [cell.text for cell in titles], False
        grid.names = [cell.text for cell in index] if len(index) == height else grid.names
    routes = (names_in(value) for key, value in members.items() if words.is_a("route", key))
    if not grid.rows_are or grid.are_records:  # an object's keys have no order
        _put_in_order(grid, next(filter(None, routes), machines.names))
    down, across = (machines, jobs) if _is_by_machine(grid, jobs, machines) else (jobs, machines)
    if grid.is_plain and len(across.names) == width:
        grid.titles = grid.titles or across.names
    if grid.is_plain and len(down.names) == height:
        grid.names = grid.names or down.names


def _is_by_machine(grid: Grid, jobs: Side, machines: Side) -> bool:
    height, width = grid.shape
    if grid.rows_are:
        return grid.rows_are == "machines"
    if jobs.size:
        return height != jobs.size
    return height == machines.size and height != width


def _put_in_order(grid: Grid, route: list[str]) -> None:
    """The columns with these titles take each other's places."""
    places = [at for at, title in enumerate(grid.titles) if title in route]
    is_even = len({len(grid.titles), *map(len, grid.body)}) == 1
    if is_even and sorted(grid.titles[at] for at in places) == sorted(route):
        moved = dict(zip(places, map(grid.titles.index, route), strict=True))
        order = [moved.get(at, at) for at in range(len(grid.titles))]
        grid.body = [[row[at] for at in order] for row in grid.body]
        grid.titles = [grid.titles[at] for at in order]


def _doubts_of_order(reading: Reading, holder: Holder) -> Iterator[Doubt]:
    """The times may already be in the order that a route of numbers gives, or may not."""
    for key, value in holder.beside.items():
        route = names_in(value) if words.is_a("route", key) else []
        if labels.is_numbering(route) and not labels.is_counting(route):
            shift = 1 if "0" in route else 0  # --machines counts from 1
            numbers = ",".join(str(int(step) + shift) for step in route)
            text = (
                f"{reading.sheet.origin}: the machines are visited as the times list them, but "
                f"{key} may give another order; --machines 1:{len(route)} or --machines {numbers} "
                "settles it"
            )
            yield Doubt(text, ("machines",))


def _as_sheet(grid: Grid, origin: str, kind: str) -> Sheet:
    """The names come first, and a row's other values after its times."""
    header, width = trimmed(list(map(label, grid.all_titles))), grid.shape[1]
    rows = [Row(0, header)] if header else []
    for index, times in enumerate(grid.body):
        name, gap = map(label, grid.names[index : index + 1]), [EMPTY] * (width - len(times))
        cells = [*name, *times, *gap, *(field[index] for field in grid.fields.values())]
        rows.append(Row(index + 1, trimmed(cells) or [Cell(Kind.PLACEHOLDER, "null")]))
    return Sheet(origin, rows, kind, row_word="row")


def _as_a_person_would(spot: Spot) -> list[Reading]:
    """Titles and text are among the values, so they are read like any table."""
    readings = [replace(reading, layout="table") for reading in plain_table(spot)]
    readings += [replace(reading, layout="operations") for reading in operation_rows(spot)]
    if not readings:
        raise InputError(f"{spot.sheet.origin}: found no processing times")
    for reading in readings:
        lost = [row for row in rows_without_role(spot.sheet, [reading]) if row.has_numbers]
        if lost and not reading.table.fault:
            reading.table.fault = f"{spot.sheet.place(lost[0])}: is unlike the other rows"
    return readings


def _of_times(grid: Grid, sheet: Sheet) -> Reading:
    body = [row for row in sheet.rows if row.number]
    titles = grid.all_titles
    table = Table.of([row.cells for row in body], [row.number for row in body], len(titles))
    for column, title in zip(table.columns, titles, strict=True):
        column.title, column.unit = title, words.unit_in(title)
    for column in table.columns[len(titles) - len(grid.fields) :]:
        column.role = _role_of_field(column)
    take_units(table)
    if grid.names:
        table.columns[0].role = Role.NAMES
        table.name_lines(table.columns[0])
        if not (grid.fields or grid.rows_are):
            assign_row_roles(table, len(body))
    if fault := grid.fault or _uneven_row(grid):
        table.fault = f"{sheet.origin}, {fault}"
    leanings: Leanings = {grid.rows_are: 0} if grid.rows_are else orientation.leanings_of(table)
    reading = Reading(sheet, table, Fit.SURE, leanings, len(sheet.rows))
    reading.marks.append(Mark(Role.TITLES, sheet.rows[: len(sheet.rows) - len(body)]))
    return reading


def _role_of_field(column: Line) -> Role:
    if column.holds_units and words.is_a("unit", words.without_time_words(column.title)):
        return Role.UNITS
    usual = Role.UNKNOWN if column.has_numbers else Role.NOTE
    return words.role_of(column.title) or SYMBOLS.get(column.title, usual)


def _uneven_row(grid: Grid) -> str:
    usual = len(grid.body[0])
    for number, row in enumerate(grid.body, 1):
        if len(row) != usual:
            return f"row {number}: has {counted(len(row), 'number')}, but row 1 has {usual}"
    return ""


def _weigh_words(reading: Reading, holder: Holder, comments: str) -> None:
    evidence = [
        (words.side_named(cell_of(holder.beside.get("rows")).text), 2 * orientation.LABELS),
        (stated_rows(comments), orientation.SIZE),
        (words.side_mentioned(holder.key), orientation.FIGURES),
    ]
    for rows, weight in evidence:
        if rows:
            reading.lean(rows, weight)
    height, width = reading.table.shape
    is_a_long_list = isinstance(holder.times, Grid) and holder.times.are_records and height > width
    if is_a_long_list and not any(reading.leanings.values()):
        reading.lean("jobs", orientation.CLEAR)


def _weigh_size(reading: Reading, sides: _Sides, is_json: bool) -> None:
    (height, width), jobs, machines = reading.table.shape, sides["jobs"], sides["machines"]
    shapes: dict[Rows, tuple[int, int]] = {"jobs": (height, width), "machines": (width, height)}
    fitting = [r for r, (n, m) in shapes.items() if jobs.size in (0, n) and machines.size in (0, m)]
    if not fitting:
        stated = [counted(sides[s].size, noun(s)) for s in SIDES if sides[s].size]
        text = (
            f"{reading.sheet.origin}: speaks of {' and '.join(stated)}, but is read with the "
            f"{height} × {width} times that it has; --machines and --jobs choose among them"
        )
        reading.doubts.append(Doubt(text, SIDES))
    elif len(fitting) == 1 and not reading.order:
        # A model may well call its jobs m and its machines n.
        are_letters = all(len(key) == 1 for key in (*jobs.keys, *machines.keys))
        is_odd = are_letters and not is_json and 0 < jobs.size < machines.size
        reading.lean(fitting[0], orientation.HINT if is_odd else orientation.BENCHMARK)
    row_names = timed_titles(reading.table.rows)
    if height == width and jobs.names != machines.names and not labels.is_counting(row_names):
        # In JSON, the rows got these names by their place, and not in the file.
        for rows in (side for side in SIDES if sides[side].names == row_names):
            reading.lean(rows, orientation.HINT if is_json else orientation.SIZE)
