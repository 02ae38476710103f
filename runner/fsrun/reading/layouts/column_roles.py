"""What each column of a table holds, by its title and by its cells."""

import re
from collections import Counter

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Kind
from fsrun.reading.layouts.name_column import find_names, find_numbering
from fsrun.reading.layouts.table import (
    BY_ITS_TITLE,
    Line,
    Suspicion,
    Table,
    picked,
    timed,
    timed_indices,
)
from fsrun.reading.layouts.unit_columns import take_units
from fsrun.reading.roles import SYMBOLS, Role

_LIKE_A_NUMBER = re.compile(r"(?i)(?:[~<>≈]|ca\.?|approx\.?|about)? ?\d[\d.,:/ +*x×=-]*\D{0,12}")
_SAMPLE = 200  # cells


def assign_column_roles(table: Table, width: int = 0) -> None:
    """`width` is how many hold times, if the file says so."""
    # Totals and headings say nothing of what a column holds.
    rows = timed_indices(table.rows)
    if len(rows) > 2 and _lacks_its_name(table, rows):
        rows.pop()
    is_whole = len(rows) == len(table.rows)
    views = {c: c if is_whole else Line(c.position, picked(c, rows), False) for c in table.columns}
    numeric = [column for column in table.columns if views[column].has_numbers]
    stems, ending = Counter(labels.stem(c.title) for c in numeric), _shared_time_word(numeric)
    for column in table.columns:
        stem = labels.stem(column.title)
        others_like_it = stems[stem] - (1 if views[column].has_numbers else 0)
        is_in_series = bool(stem) and others_like_it > 0
        _by_title(column, ending, is_in_series)
        if column.role is Role.TIMES:
            _by_cells(column, views[column], is_in_series)
    _by_groups(table.columns)
    _by_symbols(timed(table.columns))
    if len(timed(table.columns)) > max(width, 1):
        find_numbering(table.columns, views, is_known=bool(width))
    find_names(table, views)
    take_units(table)


def _lacks_its_name(table: Table, rows: list[int]) -> bool:
    """Whether only the last row begins with an empty cell, as one of totals may."""
    first = next((column for column in table.columns if column.kinds), table.columns[0])
    return [row for row in rows if not first.cells[row].text] == rows[-1:]


def _shared_time_word(columns: list[Line]) -> str:
    """Among "Saw time" and "Paint time", "Finish time" is just "Finish"."""
    titles = (words.plain(c.title).split() for c in columns if not words.role_of(c.title))
    endings = (title[-1] for title in titles if len(title) > 1)
    return next((ending for ending in endings if words.is_a("time", ending)), "")


def _by_title(column: Line, ending: str, is_in_series: bool) -> None:
    shares_ending = bool(ending) and words.plain(column.title).endswith(f" {ending}")
    title = words.without_time_words(column.title) if shares_ending else column.title
    role = words.role_of(title)
    is_a_corner = labels.is_two_way(title) and all(map(words.side_named, re.split(r"[/\\]", title)))
    if role is Role.SETUP and words.is_a("setup", column.title):
        column.suspicion = Suspicion(BY_ITS_TITLE, Role.SETUP)  # it may be a step of its own
    elif role:
        column.take_as(role)
    elif (words.heads_names(title) or is_a_corner) and not is_in_series:
        column.take_as(Role.NAMES)


def _by_cells(column: Line, cells: Line, is_in_series: bool) -> None:
    """A machine's column with bad cells must give an error, and not be dropped."""
    is_a_machine = is_in_series or bool(column.unit) or words.mentions("process", column.title)
    texts = [cell.text for cell in cells.cells[:_SAMPLE] if cell.kind is Kind.TEXT]
    are_like_numbers = 2 * sum(bool(_LIKE_A_NUMBER.fullmatch(text)) for text in texts) > len(texts)
    is_only_text = bool(texts) and not (cells.has_numbers or are_like_numbers)
    is_mostly_text = cells.share(Kind.TEXT, Kind.DATE) >= 0.5
    if cells.share(Kind.DATE) > 0.5:
        column.take_as(Role.DATE)
    elif cells.share(Kind.AMOUNT) > 0.5:
        is_money = re.search("[€$£]", "".join(cells.texts[:_SAMPLE]))
        column.take_as(Role.PRICE if is_money else Role.MEASURE)
    elif cells.holds_units:
        column.take_as(Role.UNITS)
    elif is_a_machine and not is_only_text:
        return
    elif not cells.kinds:
        column.take_as(Role.NOTE, "it is empty" if column.title else "")
    elif is_mostly_text and (column.position == 0 or not cells.has_numbers):
        may_be_times = are_like_numbers and column.position > 0 and bool(column.title)
        column.take_as(Role.NAMES, "its cells begin with numbers" if may_be_times else "")
    elif cells.share(Kind.DASH) == 1 and not column.title:
        column.take_as(Role.NOTE)


def _by_groups(columns: list[Line]) -> None:
    """A title above several, such as "Setup" or "End times"."""
    spans = Counter(column.group for column in columns)
    copies = Counter(column.title for column in columns)
    for column in timed(columns):
        if role := words.role_of(column.group):
            if spans[column.group] == 1 or copies[column.title] > 1:
                column.take_as(role)
            elif spans[column.group] < len(timed(columns)):
                column.suspicion = Suspicion(f"it stands below {column.group}", role)


def _by_symbols(columns: list[Line]) -> None:
    """Beside M1, M2 and M3, the field's usual letters stand for other figures of a job."""
    symbols = {c: role for c in columns if (role := SYMBOLS.get(re.sub("_?[ij]$", "", c.title)))}
    others = [column.title for column in columns if column not in symbols]
    if symbols and labels.is_series(others[-3:]) and labels.numbers_in(others[-1]):
        for column, role in symbols.items():
            column.take_as(role)
