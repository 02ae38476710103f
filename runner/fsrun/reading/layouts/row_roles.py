"""What each row of a table holds, by its label and by its cells."""

from collections import Counter

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Cell, Kind, typed
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts.name_column import SURE_COUNT
from fsrun.reading.layouts.table import Line, Suspicion, Table, picked, timed, timed_indices
from fsrun.reading.roles import Role

_SAMPLE = 200  # rows
_NO_TIMES = "it has no times"


def set_aside_rows(table: Table, body: list[Row]) -> None:
    """Those that are no times whatever the columns hold: comments, totals and text."""
    names = [row.label for row in body[:_SAMPLE] if row.label and row.figures and not row.comment]
    lone = [row for row in body if len(row.filled) == 1 and not (row.figures or row.comment)]
    # Headings from the first row on divide the whole table.
    are_headings = len(lone) > 1 and lone[0] is body[0] and lone[-1] is not body[-1]
    for line, row in zip(table.rows, body, strict=True):
        if row.is_bare:
            continue
        if row.comment:
            _by_comment_sign(line, row, names)
        elif summary := _summary_role(row.filled[0]):
            line.take_as(summary)
        elif Role.TOTAL in map(_summary_role, row.filled[1:2]):  # as in "Monday, Total"
            line.take_as(Role.TOTAL, "" if words.mentions("group", row.label) else "it says so")
        elif row.figures or _lacks_its_times(row, names):
            continue
        elif len(row.filled) == 1:
            is_plain = are_headings or _is_plainly_a_heading(row, names)
            line.take_as(
                Role.NOTE if row is body[-1] else Role.HEADING, "" if is_plain else _NO_TIMES
            )
        elif names or words.role_of(row.label) or line.share(Kind.DATE) >= 0.5:
            _by_text(line, row)


def _summary_role(cell: Cell) -> Role | None:
    role = words.role_of(cell.text) if cell.kind is Kind.TEXT else None
    return role if role in (Role.TOTAL, Role.CAPACITY) else None


def _lacks_its_times(row: Row, names: list[str]) -> bool:
    return labels.is_like(row.label, names) and not words.mentions("group", row.label)


def _by_comment_sign(line: Line, row: Row, names: list[str]) -> None:
    """#A7 is a name, but #Desk, or #J3 among J1 and J2, is a job that was struck out."""
    first_word, why = row.label.partition(" ")[0], f"it begins with {row.comment.strip()}"
    has_a_number = bool(labels.numbers_in(first_word))
    if row.comment != "#" or not has_a_number or labels.is_like(row.label, names):
        line.take_as(Role.NOTE, why)
    elif not first_word[0].isdecimal():
        line.suspicion = Suspicion(why, Role.NOTE)


def _is_plainly_a_heading(row: Row, names: list[str]) -> bool:
    [cell] = row.filled
    text = cell.text
    stands_out = text.isupper() and len(text) > 3 and not any(map(str.isupper, names))
    is_marked = text.endswith(":") or not text[0].isalnum() or cell.kind is Kind.DATE
    names_a_group = words.mentions("group", text) or words.is_a("month", text)
    return stands_out or is_marked or names_a_group or bool(words.role_of(text))


def _by_text(line: Line, row: Row) -> None:
    if role := words.role_of(row.label):
        line.take_as(role)
    elif line.share(Kind.DATE) >= 0.5:
        line.take_as(Role.DATE)
    elif line.share(Kind.AMOUNT) >= 0.5:
        line.take_as(Role.PRICE)
    else:
        line.take_as(Role.NOTE, "" if words.heads_names(row.label) else _NO_TIMES)


def assign_row_roles(table: Table, height: int = 0) -> None:
    """Once the rows have their names. `height` is how many hold times, if the file says so."""
    rows = timed(table.rows)
    stems = Counter(labels.stem(row.title) for row in rows)
    for row in rows:
        if typed(row.title).kind is not Kind.TEXT:
            continue
        row.unit = row.unit or words.unit_in(row.title)
        stem = labels.stem(row.title)
        if stem and stems[stem] > 1 and not words.mentions("setup", row.title):
            continue
        if role := words.role_of(row.title):
            row.take_as(role)
        elif words.heads_names(row.title) and len(row.title) > 1:
            row.take_as(Role.CODE)
    if len(rows) > 1 and len(rows) != height and rows[0].role is Role.TIMES:
        _find_numbering(table, rows[0])


def _find_numbering(table: Table, first: Line) -> None:
    """A first row of 1, 2, 3 … may number the columns."""
    texts = [cell.text for cell in picked(first, timed_indices(table.columns))]
    is_titled = any(column.title for column in timed(table.columns))
    is_a_job = labels.is_like(first.title, [row.title for row in table.rows[1:9]])
    if is_titled or is_a_job or len(texts) < 3 or not labels.is_counting(texts):
        return
    if texts[0] == "0" or len(texts) >= SURE_COUNT:
        first.take_as(Role.TITLES, "it counts up")
    else:
        first.suspicion = Suspicion("it counts up", Role.TITLES)
