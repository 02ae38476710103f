"""How a file was read, for a person to check: its first cells, and all that was left out."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from fsrun.reading import words
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.choice.contents import Contents
from fsrun.reading.choice.setups.assembling import Setups
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.headings import title_in
from fsrun.reading.layouts.reading import Mark, Reading, rows_without_role
from fsrun.reading.layouts.table import BY_ITS_TITLE, Line, Table
from fsrun.reading.letters import column_letters
from fsrun.reading.roles import KEPT, SIDES, USED, Role, noun

_Item = TypeVar("_Item")
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 8, 12, 24


class Preview(NamedTuple):
    grid: list[list[str]]  # the columns' places, roles and titles, and then the first rows
    kept: list[str]
    left_out: list[str]


def preview_of(shop: Shop) -> Preview:
    reading = shop.reading
    lines = [
        line for line in (*reading.table.columns, *reading.table.rows) if line.kinds or line.title
    ]
    accounts = [(line.role, f"{shop.name_of(line)}: {_account_of(line)}") for line in lines]
    told = {(line.role, line.title) for line in lines if line.title}
    accounts += [
        (mark.role, f"{_place_of(mark, reading.sheet)}: {mark.role.value}")
        for mark in reading.marks
        if (mark.rows or mark.name) and (mark.role, mark.name) not in told
    ]
    kept = [text for role, text in accounts if role in KEPT]
    return Preview(
        _grid(shop), kept, [text for role, text in accounts if role not in (*USED, *KEPT)]
    )


def _grid(shop: Shop) -> list[list[str]]:
    table = shop.reading.table
    roles: dict[Line, str] = {
        line: f"{noun(side)} {number}"
        for side in SIDES
        for number, total in enumerate(shop.sums(side), 1)
        for line in total
    }
    columns = _abridged([c for c in table.columns if c.kinds or c.title], _MOST_COLUMNS)
    has_a_column_of_names = any(column.role is Role.NAMES for column in table.columns)

    def across(first: str, texts: Iterator[str], name: str = "") -> list[str]:
        margin = [first] if has_a_column_of_names else [first, name]
        return [*margin, *(text[:_LONGEST_CELL] for text in texts)]

    def role_of(line: Line) -> str:
        return roles.get(line, line.role.value)

    grid = [across("", (role_of(c) if c else "…" for c in columns))]
    if table.is_in_place and shop.reading.sheet.is_aligned:
        grid.append(across("column", (column_letters(c.position) if c else "…" for c in columns)))
    if any(column.title for column in table.columns):
        grid.append(across("titles", (c.title if c else "…" for c in columns)))
    for row in _abridged(table.rows, _MOST_ROWS):
        cells = (_text_at(table, row, c) if c and row else "…" for c in columns)
        grid.append(across(role_of(row) if row else "…", cells, row.title if row else ""))
    return grid


def _text_at(table: Table, row: Line, column: Line) -> str:
    """As it was read: a merged cell is filled in only along a line that holds no times."""
    if column.role in USED:
        return row.cells[column.position].text
    return column.cells[table.rows.index(row)].text


def _abridged(items: Sequence[_Item], most: int) -> list[_Item | None]:
    """The first few and the last, with one None in place of those between."""
    return [*items] if len(items) <= most + 1 else [*items[: most - 1], None, items[-1]]


def _account_of(line: Line) -> str:
    if line.role is Role.UNCHOSEN:
        return "not chosen"
    if line.role is Role.FAMILY:
        why = "the setups go by them"
    elif line.suspicion:
        why = line.suspicion.why
    elif line.role in (Role.UNUSED, words.role_of(line.title), words.role_of(line.group)):
        why = BY_ITS_TITLE
    else:
        why = "by its title and its cells" if line.has_numbers else "it has no times"
    return f"{line.role.value} ({why})"


def _place_of(mark: Mark, sheet: Sheet) -> str:
    if mark.name:
        return f"{'column' if mark.rows else 'key'} {mark.name}"
    column = f", column {column_letters(mark.columns[0])}" if mark.columns else ""
    return _rows_in_words(mark.rows, sheet) + column


def _rows_in_words(rows: Sequence[Row], sheet: Sheet) -> str:
    if len(rows) == 1:
        return f"{sheet.row_word} {rows[0].number}"
    return f"{sheet.row_word}s {rows[0].number} to {rows[-1].number}"


def accounts_of_setups(setups: Setups, contents: Contents) -> Iterator[str]:
    for table in dict.fromkeys([*setups.uses, *contents.setups.in_file]):
        yield f"{table.place}: {'; '.join(setups.uses.get(table, ['left out']))}"


def left_out_of_file(contents: Contents, choices: Choices) -> Iterator[str]:
    """All that belongs to no instance."""
    plans = [rivals[0] for rivals in contents.instances]
    for reading, role, why, _ in contents.asides:
        is_kept = any(reading in plan.attached for plan in plans)
        yield f"{reading.area}: {role.value}, {'kept' if is_kept else 'left out'} ({why})"
    readings = [*plans, *(aside.reading for aside in contents.asides)]
    with_setups = {table.sheet.origin for table in contents.setups.in_file}
    for sheet in contents.sheets:
        own = [reading for reading in readings if reading.sheet.origin == sheet.origin]
        if own:
            yield from _rows_left_out(sheet, own, choices)
        elif sheet.is_hidden:
            yield f"sheet {sheet.title}: hidden"
        elif sheet.origin not in with_setups:
            is_unchosen = contents.is_picked or choices.cells
            yield f"sheet {sheet.title}: {'not chosen' if is_unchosen else 'it has no times'}"
    if choices.cells:
        yield f"all outside {choices.cells}: not chosen"


def _rows_left_out(sheet: Sheet, readings: list[Reading], choices: Choices) -> Iterator[str]:
    left_out = set(rows_without_role(sheet, readings))
    names = {reading.title for reading in readings if reading.title and len(readings) > 1}
    skips_hidden, areas = choices.hidden == "skip", choices.areas()

    def why(row: Row) -> str:
        is_outside = bool(areas) and not any(row.number in area.rows for area in areas)
        if row not in left_out or is_outside or title_in([row]) in names:
            return ""
        if skips_hidden and row.number in sheet.hidden_rows:
            return "hidden"
        return "a comment" if row.comment else "other numbers" if row.is_bare else "text"

    for reason, group in groupby(sheet.rows, why):
        if reason:
            first, *more = group
            sample = first.text[: 2 * _LONGEST_CELL] + " …" * bool(more)
            yield f"{_rows_in_words([first, *more], sheet)}: {reason} ({sample})"
    width = max(len(row.cells) for row in sheet.rows) if skips_hidden else 0
    for column in sorted(sheet.hidden_columns.intersection(range(width))):
        yield f"column {column_letters(column)}: hidden"
