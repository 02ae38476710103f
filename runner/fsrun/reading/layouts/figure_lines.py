"""A closer look at the lines that hold no times, for those with due dates and the like."""

from collections.abc import Sequence
from itertools import islice

from fsrun.reading import words
from fsrun.reading.cells import dates
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import FOR_EACH_JOB, USED, Role

_SAMPLE = 20  # cells


def review_figure_lines(lines: Sequence[Line], across: Sequence[Line], sheet: Sheet) -> None:
    """Fills their merged cells, and corrects their roles. No times change by it."""
    for line in lines:
        if line.role not in (*USED, Role.UNCHOSEN, Role.SETUP):
            _fill_merged(line, across, sheet)
            line.role = figure_role(line.title, line.role, holds_dates(line.cells))


def figure_role(title: str, role: Role, has_dates: bool) -> Role:
    """In place of the role that a word of the title suggests: "Qty due" is no due date."""
    if has_dates and role not in FOR_EACH_JOB and not words.is_a("family", title):
        role = Role.DATE
    if role is Role.DATE:
        if words.is_a("start_date", title):
            role = Role.RELEASE
        elif words.is_a("end_date", title):
            role = Role.DUE
    if role not in FOR_EACH_JOB:
        return role
    if _is_set_aside(title) or (role is Role.DUE and _is_something_else_due(title, has_dates)):
        return Role.DATE if has_dates or words.mentions("supply", title) else Role.UNUSED
    return role


def _is_set_aside(title: str) -> bool:
    return words.mentions("unused", words.unbracketed(title))


def _is_something_else_due(title: str, has_dates: bool) -> bool:
    if words.mentions("supply", title) or words.mentions("not_of_the_job", title):
        return True
    is_an_amount = words.mentions("quantity", title) or words.mentions("price", title)
    return is_an_amount and not has_dates and not words.mentions("time", title)


def may_be_release_dates(line: Line) -> bool:
    """Of one that is not read as such, as "Material ETA" is not."""
    if line.role is Role.TIMES:
        return words.is_a("start_date", line.title)
    is_about_arrival = words.mentions("supply", line.title) or words.mentions("release", line.title)
    return line.role is Role.DATE and is_about_arrival and not _is_set_aside(line.title)


def holds_dates(cells: Sequence[Cell]) -> bool:
    def is_a_date(cell: Cell) -> bool:
        return cell.kind is Kind.DATE or (cell.kind is Kind.TEXT and bool(dates.written(cell.text)))

    sample = list(islice((cell for cell in cells if cell.text), _SAMPLE))
    return 2 * sum(map(is_a_date, sample)) > len(sample)


def _fill_merged(line: Line, across: Sequence[Line], sheet: Sheet) -> None:
    """A cell that is merged along it holds for all that it spans."""
    filling: dict[int, Cell] = {}
    for rows, columns, cell in sheet.merged:
        own, along = (rows, columns) if line.is_row else (columns, rows)
        if own.start == line.position and len(along) > 1:
            filling |= dict.fromkeys(along, cell)
    if filling:
        pairs = zip(across, line.cells, strict=True)
        line.cells = [filling.get(other.position, cell) for other, cell in pairs]
