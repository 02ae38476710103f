"""The parts of a sheet in which instances are looked for."""

from dataclasses import replace
from itertools import pairwise

from fsrun.errors import InputError
from fsrun.notices import listed
from fsrun.reading import words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.choices import Choices
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.reading import Reading
from fsrun.reading.roles import Role

_SAMPLE = 200  # rows
_MOST_GAPS = 20


def named_sheets(sheets: list[Sheet], choices: Choices, origin: str) -> list[Sheet]:
    """All, unless the range of cells begins with the title of one."""
    title = next((area.sheet for area in choices.areas()), "")
    named = [sheet for sheet in sheets if sheet.title.lower() == title.lower()] if title else sheets
    if not named:
        raise no_such_sheet(origin, title, sheets)
    return named


def no_such_sheet(origin: str, title: str, sheets: list[Sheet]) -> InputError:
    titles = [sheet.title for sheet in sheets if sheet.title]
    others = f"; it has {listed(titles)}" if titles else ""
    return InputError(f"{origin}: has no sheet {title!r}{others}")


def check_visible(sheet: Sheet) -> None:
    """Of one that the user asks for."""
    if sheet.is_hidden:
        raise InputError(f"{sheet.origin}: is hidden; unhide it in a spreadsheet program")


def cropped(sheet: Sheet, choices: Choices) -> Sheet:
    if choices.hidden == "skip" and (sheet.hidden_rows or sheet.hidden_columns):
        rows, columns = sheet.hidden_rows, sheet.hidden_columns
        sheet = sheet.only(lambda row, column: row not in rows and column not in columns)
    if areas := choices.areas():
        sheet = sheet.only(lambda row, at: any(row in a.rows and at in a.columns for a in areas))
        return replace(sheet, is_chosen=True)
    return sheet


def take_as_times(reading: Reading, whole: Sheet) -> None:
    """A chosen range of nothing but times gets its titles, and their units, from around it."""
    table, rows = reading.table, {row.number: row for row in whole.rows}
    top, left = table.rows[0].position, next(c.position for c in table.columns if c.kinds)
    above = [row for row in whole.rows if row.number < top and row.at(left).kind is Kind.TEXT]
    for column in table.columns:
        column.title = above[-1].at(column.position).text if above and whole.is_aligned else ""
    for line in table.rows:
        before = rows[line.position].cells[:left]
        line.title = next((cell.text for cell in before if cell.kind is Kind.TEXT), "")
    for line in (*table.rows, *table.columns):
        line.take_as(Role.TIMES if line.kinds else Role.NOTE)
        line.unit, line.is_chosen = words.unit_in(line.title), True
    table.corner = next(filter(None, (column.title for column in table.columns[:left])), "")
    reading.leanings = orientation.leanings_of(table)


def panels(sheet: Sheet) -> list[Sheet]:
    """The tables that stand side by side, with an empty column between them."""
    if sheet.is_chosen or not sheet.is_aligned:
        return [sheet]
    edges = [0]
    for start in _starts_after_gaps(sheet)[:_MOST_GAPS]:
        if _begins_a_table(sheet, edges[-1], start):
            edges.append(start)
    if len(edges) == 1:
        return [sheet]
    width = max(len(row.cells) for row in sheet.rows)
    return [_columns(sheet, range(*ends)) for ends in pairwise([*edges, width])]


def _columns(sheet: Sheet, columns: range) -> Sheet:
    panel = sheet.only(lambda _, column: column in columns)
    for above, row in pairwise(panel.rows):
        row.follows_gap = row.number > above.number + 1
    return panel


def _starts_after_gaps(sheet: Sheet) -> list[int]:
    if all(row.filled is row.cells for row in sheet.rows[:_SAMPLE]):
        return []
    filled = {at for row in sheet.rows for at, cell in enumerate(row.cells) if cell.text}
    no_gaps = filled | sheet.hidden_columns
    return [at for at in sorted(filled)[1:] if at - 1 not in no_gaps]


def _begins_a_table(sheet: Sheet, left: int, start: int) -> bool:
    """Else the empty column only spaces out the columns of one table."""
    rows = sheet.rows[:_SAMPLE]
    own = {row for row in rows if any(cell.is_time for cell in row.cells[left:start])}
    beside = {row for row in rows if any(cell.is_time for cell in row.cells[start:])}
    first = [row.at(start) for row in rows if row.at(start).text]
    if not own:  # the names of the rows, or a legend
        named = {row for row in rows if any(cell.text for cell in row.cells[left:start])}
        return bool(beside) and not beside <= named and _are_names(first)
    if not beside:
        return True
    earlier = {words.plain(cell.text) for row in rows for cell in row.cells[left:start]}
    has_own_names = _are_names(first) or any(words.heads_names(cell.text) for cell in first[:3])
    repeats_names = has_own_names and any(words.plain(cell.text) in earlier for cell in first)
    differs_in_height = len(own ^ beside) > (0 if has_own_names else len(own) // 3)
    return repeats_names or differs_in_height or not beside <= own


def _are_names(cells: list[Cell]) -> bool:
    return len(cells) > 1 and not any(cell.is_figure for cell in cells)
