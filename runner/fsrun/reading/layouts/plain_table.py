"""A table of times as people keep it: with or without titles, among other figures and notes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from fsrun.notices import counted
from fsrun.problem.instance import MAX_JOBS, MAX_OPERATIONS, check_size
from fsrun.reading import words
from fsrun.reading.cells.cell import Cell, label
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts import headings, orientation
from fsrun.reading.layouts.appendices import read_appendices
from fsrun.reading.layouts.column_roles import assign_column_roles
from fsrun.reading.layouts.dotted_dates import find_dotted_dates
from fsrun.reading.layouts.extent import Extent
from fsrun.reading.layouts.lookalikes import doubt_titles
from fsrun.reading.layouts.reading import Doubt, Fit, Mark, Reading
from fsrun.reading.layouts.row_roles import assign_row_roles, set_aside_rows
from fsrun.reading.layouts.size import are_bounds
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import Table
from fsrun.reading.layouts.table_faults import suspect_what_stands_apart, uneven_row
from fsrun.reading.layouts.totals import find_totals
from fsrun.reading.roles import Role


def plain_table(spot: Spot) -> Iterator[Reading]:
    if not (extent := spot.extent) or not extent.body:
        return
    first, *rest = extent.body
    _check_limits(spot.sheet, extent.body)
    has_bounds = not extent.header.rows and are_bounds(first, rest)
    reading = read_table(spot.sheet, replace(extent, body=rest) if has_bounds else extent)
    if has_bounds:
        reading.marks.append(Mark(Role.BOUNDS, [first]))
    _weigh_stated_size(reading, extent.heading)
    reading.doubts += [*_several_instances(reading, extent), *_stray_titles(reading, extent)]
    read_appendices(reading)
    yield reading


def _check_limits(sheet: Sheet, body: list[Row]) -> None:
    """A table that is plainly too large is refused before its lines are looked at."""
    height, width = len(body), max(len(row.cells) for row in body)
    if width > 1.1 * MAX_JOBS or height * width > 2 * MAX_OPERATIONS:
        check_size(sheet.origin, max(height, width), min(height, width))


def read_table(sheet: Sheet, extent: Extent, size: tuple[int, int] | None = None) -> Reading:
    """`size` is how many rows and columns hold times, if the file says so."""
    table, body = titled_table(extent)
    set_aside_rows(table, body)
    assign_column_roles(table, size[1] if size else 0)
    assign_row_roles(table, size[0] if size else 0)
    find_dotted_dates(table)
    doubt_titles(table, sheet.decimal_mark, has_room=table.shape != size)
    find_totals(table, sheet.decimal_mark, size)
    if not sheet.is_chosen:
        suspect_what_stands_apart(sheet, table, body)
    table.fault = uneven_row(sheet, table, body, is_titled=bool(extent.header.rows))
    reading = Reading(sheet, table, Fit.POSSIBLE, orientation.leanings_of(table), extent.end)
    reading.marks.append(Mark(Role.TITLES, [*extent.header.rows, *extent.repeats]))
    take_heading(reading, extent.heading)
    reading.unit = words.unit_in(table.corner) or reading.unit
    return reading


def titled_table(extent: Extent) -> tuple[Table, list[Row]]:
    """With the rows that it is made of. Comments count only if they could be jobs."""

    def may_be_a_job(row: Row) -> bool:
        return not row.comment or (bool(row.label) and row.figures >= usual > 1)

    def cells_of(row: Row) -> list[Cell]:
        return [label(f"#{row.texts[0]}"), *row.cells[1:]] if row.comment == "#" else row.cells

    figures = Counter(row.figures for row in extent.body if row.label and not row.comment)
    usual = max(figures, key=figures.__getitem__, default=0)
    body = list(filter(may_be_a_job, extent.body)) or extent.body
    titles = extent.header.titles
    table = Table.of(list(map(cells_of, body)), [row.number for row in body], len(titles))
    for column, title in zip(table.columns, titles, strict=False):
        column.title, column.group, column.unit = title
    return table, body


def take_heading(reading: Reading, heading: list[Row]) -> None:
    reading.title = headings.title_in(heading) or reading.sheet.title
    reading.heading = " ".join(row.text for row in heading[-1:] if not row.has_numbers)
    reading.unit = reading.unit or headings.stated_unit(heading)
    if rows := headings.stated_rows(headings.text_of(heading)):
        reading.lean(rows, orientation.SIZE)


def _weigh_stated_size(reading: Reading, heading: list[Row]) -> None:
    shape, size = reading.table.shape, headings.stated_size(heading)
    counts = [row for row in heading if row.is_bare and row.text in map(str, size or shape)]
    reading.marks.append(Mark(Role.SIZE, counts))
    if size and sorted(size) == sorted(shape):
        reading.lean(*orientation.by_size(*size, reading.table, is_stated=True))
    elif size:
        text = (
            f"{reading.sheet.origin}: speaks of {counted(size[0], 'job')} and "
            f"{counted(size[1], 'machine')}, but is read with the {shape[0]} × {shape[1]} times "
            "that it has; --cells, --machines or --jobs chooses the times"
        )
        reading.doubts.append(Doubt(text, ("cells", "machines", "jobs")))


def _several_instances(reading: Reading, extent: Extent) -> Iterator[Doubt]:
    """After a gap, a repeated header or an equally long block of bare rows may begin another."""
    body = extent.body
    breaks = [row for row in extent.repeats if row.follows_gap]
    ends = [index for index, row in enumerate(body) if row.follows_gap and index] + [len(body)]
    height = ends[0]
    are_equal = ends == list(range(height, len(body) + 1, height))
    is_in_equal_blocks = len(ends) > 1 and height > 2 and are_equal
    if is_in_equal_blocks and not any(row.title for row in reading.table.rows):
        breaks.append(body[height])
    for row in breaks[:1]:
        top = min(reading.row_numbers)
        text = (
            f"{reading.sheet.place(row)}: read as more of the same instance, but another may begin "
            f"here; --cells {top}:{body[-1].number} or --cells {top}:{row.number - 1} settles it"
        )
        yield Doubt(text, ("cells", "jobs"))


def _stray_titles(reading: Reading, extent: Extent) -> Iterator[Doubt]:
    """Titles with spaces in them, such as "Due date", cannot always be matched with columns."""
    if extent.header.rows or reading.sheet.is_aligned or not extent.heading:
        return
    row = extent.heading[-1]
    is_text = not (row.has_numbers or row.comment)
    is_wider = 1 < reading.table.shape[1] < len(row.cells)
    is_a_header = words.heads_names(row.texts[0]) or words.mentions("process", row.text)
    if is_text and is_wider and is_a_header and any(map(words.role_of, row.texts)):
        text = (
            f"{reading.sheet.place(row)}: its titles do not line up with the columns, so all "
            "numbers are read as times, but some may not be; --machines chooses the columns"
        )
        yield Doubt(text, ("machines", "cells"))
