"""A row for each changeover: from, to, perhaps a machine, and the time or one for each machine."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Cell, Kind
from fsrun.reading.layouts.operation_columns import filled_down
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.canvas import Canvas
from fsrun.reading.layouts.setups.tables import Matrix, key_of
from fsrun.reading.layouts.table import Line, Table
from fsrun.reading.roles import Role

_MOST_COLUMNS = 200
_MOST_PAIRS = 10**7  # of labels, for all machines


class Listing(NamedTuple):
    matrices: list[Matrix]
    title: str = ""  # of the times, if they are in one column
    fault: str = ""


def cut_list(canvas: Canvas, top: int) -> None:
    header = canvas.row(top)
    if header.figures > len(header.filled) - 2 or len(header.cells) > _MOST_COLUMNS:
        return
    ends = [titles.end_named(text) for text in header.texts]
    if "from" not in ends or "to" not in ends:
        return
    start = stop = ends.index("from")
    while start and header.at(start - 1).text:
        start -= 1
    while header.at(stop).text:
        stop += 1
    columns = range(start, stop)
    header_texts, first = header.texts[start:stop], top + 1
    if canvas.holds_units(first, columns):
        pairs = zip(header_texts, canvas.cells(first, columns), strict=True)
        header_texts = [f"{title} ({unit.text})" if unit.text else title for title, unit in pairs]
        first += 1
    rows = list(takewhile(lambda i: _goes_on(canvas, i, columns), range(first, len(canvas.rows))))
    body = [cells for index in rows if not _is_a_total(cells := canvas.cells(index, columns))]
    if not (body and (listing := listed_setups(header_texts, body))):
        return
    may_be_the_jobs = not listing.title and any(map(_names_jobs, header_texts))
    if canvas.is_chosen or not may_be_the_jobs:
        table = canvas.cut(range(top, rows[-1] + 1), columns, listing.matrices, listing.title)
        table.fault, table.is_directed = listing.fault, True


def _is_a_total(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell.text]
    return len(filled) < len(cells) and words.role_of(filled[0].text) is Role.TOTAL


def _goes_on(canvas: Canvas, index: int, columns: range) -> bool:
    cells, above = (canvas.cells(at, columns) for at in (index, index - 1))
    filled = sum(bool(cell.text) for cell in cells)
    is_a_header = sum(bool(titles.end_named(cell.text)) for cell in cells if cell.text[1:]) > 1
    if canvas.is_apart(index):
        is_as_full = filled >= sum(bool(cell.text) for cell in above)
        return is_as_full and any(cell.is_time for cell in cells) and not is_a_header
    return filled > 1 and not is_a_header


def _names_jobs(title: str) -> bool:
    return words.side_mentioned(title) == "jobs" and not titles.end_named(title)


def listed_setups(header: Sequence[str], body: Sequence[Sequence[Cell]]) -> Listing | None:
    """None unless two columns are titled from and to, and hold the same kind of labels."""
    columns = Table.of(body, width=len(header)).columns
    for column, title in zip(columns, header, strict=True):
        column.title = title
    before, after = (
        next((c for c in columns if titles.end_named(c.title) == end), None) for end in titles.ENDS
    )
    if not (before and after and _hold_labels(before, after)):
        return None
    others = [column for column in columns if column not in (before, after)]
    machine = next(filter(_names_machines, others), None)
    if not (times := _time_columns([column for column in others if column is not machine])):
        return None
    if machine and len(times) > 1:
        return Listing([], fault=f"both {times[0].title} and {times[1].title} may hold the setups")
    units = next((column.texts for column in others if column.holds_units), [""] * len(body))
    changes: list[tuple[str, str, str, Cell]] = []
    is_by_column = len(times) > 1  # so that their titles name the machines
    for column in times:
        names = (
            _machines(machine) if machine else [column.title if is_by_column else ""] * len(body)
        )
        stated = (words.unit_named(unit) or words.unit_in(column.title) for unit in units)
        cells = map(Cell.with_unit, column.cells, stated)
        changes += zip(names, before.texts, after.texts, cells, strict=True)
    return _pivoted(changes)._replace(title="" if is_by_column else times[0].title)


def _hold_labels(before: Line, after: Line) -> bool:
    """The start and the end of a shift are none, and nor are the times of machines A and Z."""
    if max(line.share(Kind.DATE, Kind.DURATION) for line in (before, after)) > 0.5:
        return False
    if before.has_numbers and len(before.title) == 1:
        return False
    first, second = (set(map(key_of, line.texts)) for line in (before, after))
    are_names = not (before.has_numbers or after.has_numbers)
    return are_names or 2 * len(first & second) >= min(len(first), len(second))


def _names_machines(column: Line) -> bool:
    is_numbered = bool(re.search(r"\d", column.title))
    return words.side_headed(column.title) == "machines" and not is_numbered


def _time_columns(columns: list[Line]) -> list[Line]:
    def may_hold_times(column: Line) -> bool:
        is_an_id = words.is_a("identifier", column.title) or column.title == "#"
        return column.has_numbers and not (is_an_id or titles.speaks_of_other_figures(column.title))

    numeric = list(filter(may_hold_times, columns))
    values = [c for c in columns if c.has_numbers and words.plain(c.title) == "value"]
    of_no_machine = [column for column in numeric if not titles.own_words(column.title)]
    return of_no_machine if len(of_no_machine) == 1 else numeric or values


def _machines(column: Line) -> list[str]:
    """A name that stands only once holds for the rows below it. Other gaps mean all machines."""
    names = [text for text in column.texts if text]
    is_merged = bool(column.texts[0]) and len(set(names)) == len(names)
    return filled_down(column) if is_merged else column.texts


def _pivoted(changes: list[tuple[str, str, str, Cell]]) -> Listing:
    labels = {key_of(label): label for _, *ends, _ in changes for label in ends}
    by_machine: dict[str, dict[tuple[str, str], Cell]] = {}
    spelling_of: dict[str, str] = {}
    for name, before, after, cell in changes:
        machine = spelling_of.setdefault(key_of(name), name)
        known = by_machine.setdefault(machine, {}).setdefault((key_of(before), key_of(after)), cell)
        if not (before and after):
            return Listing([], fault=f"a row with {before or after or cell!r} lacks its From or To")
        if known.text != cell.text:
            return Listing([], fault=f"has two setups from {before} to {after}; keep one")
    if len(by_machine) * len(labels) ** 2 > max(_MOST_PAIRS, 2 * len(changes)):
        return Listing([], fault=f"names {len(labels):,} jobs or families, but few of their pairs")
    names = list(labels.values())
    matrices = [
        Matrix([[cells.get((a, b), EMPTY) for b in labels] for a in labels], names, names, machine)
        for machine, cells in by_machine.items()
    ]
    return Listing(matrices)
