"""What the members beside the times say: the size, names, the unit and the jobs' other figures."""

from typing import NamedTuple

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.document import Value, cell_of, flat
from fsrun.reading.layouts.appendices import count_jobs
from fsrun.reading.layouts.figure_lines import figure_role, holds_dates
from fsrun.reading.layouts.headings import side_counted
from fsrun.reading.layouts.reading import Doubt, Mark, Reading, doubt_of_unused_setups
from fsrun.reading.layouts.setups.nested import nested_setups
from fsrun.reading.layouts.setups.tables import key_of
from fsrun.reading.layouts.setups.titles import speaks_of_money
from fsrun.reading.layouts.table import timed_titles
from fsrun.reading.roles import FIGURES_OR_FAMILY, KEPT, SYMBOLS, Role, Rows

Members = dict[str, Value]

_SYMBOLS = SYMBOLS | {"s": Role.SETUP}


class Side(NamedTuple):
    """What they say of the jobs, or of the machines."""

    size: int  # 0 if they do not say
    names: list[str]
    keys: list[str]


def side_in(members: Members, side: Rows) -> Side:
    given = {key: value for key, value in members.items() if side_counted(key) == side}
    names = next(filter(None, map(names_in, given.values())), [])
    size = len(names) or next(filter(None, map(_count_in, given.values())), 0)
    return Side(size, names, list(given))


def names_in(value: Value) -> list[str]:
    """["Saw", …], or [{"name": "Saw"}, …]"""
    items = value if isinstance(value, list) else []
    names = [item.get("name", item.get("id")) if isinstance(item, dict) else item for item in items]
    texts = [name.text for name in names if isinstance(name, Cell)]
    return texts if len(texts) == len(items) else []


def _count_in(value: Value) -> int:
    if isinstance(value, Cell):
        return int(value.text) if value.is_whole else 0
    return len(value) if isinstance(value, list) and value and isinstance(value[0], dict) else 0


def unit_among(members: Members) -> str:
    stated = (cell_of(value).text for key, value in members.items() if words.mentions("unit", key))
    return next(filter(None, map(words.unit_named, stated)), "")


def take_member(reading: Reading, key: str, value: Value, has_families: bool) -> None:
    """With families, the size of the setups does not count the jobs."""
    if isinstance(value, Cell) and value.kind is not Kind.NUMBER:
        return
    role, cells = _role_of_key(key), flat(value) or []
    fits = len(cells) in reading.table.shape
    is_plainly_dates = role in (Role.DUE, Role.RELEASE) and len(key) > 1
    if role in FIGURES_OR_FAMILY and cells and (fits or is_plainly_dates):
        role = _take_figures(reading, key, role, value)
        if fits:
            count_jobs(reading, len(cells))
    elif fits and holds_dates(cells):
        role = _take_figures(reading, key, role, value)
    elif role is Role.SETUP and value:
        role = _take_setups(reading, key, value, has_families)
    elif role in KEPT:
        role = Role.UNKNOWN
    reading.marks.append(Mark(role, [], name=key))


def _role_of_key(key: str) -> Role:
    if words.is_a("family", key):
        return Role.FAMILY
    if words.is_a("route", key):
        return Role.STEPS
    role = words.role_of(key) or words.hint_of(key) or _SYMBOLS.get(key.lower(), Role.UNKNOWN)
    return Role.PRICE if role is Role.SETUP and speaks_of_money(key) else role


def _take_figures(reading: Reading, key: str, role: Role, value: Value) -> Role:
    cells = flat(value) or []
    role = figure_role(key, role, holds_dates(cells))
    if role in FIGURES_OR_FAMILY:
        if isinstance(value, dict):
            cells = [cell_of(value[job]) for job in _in_job_order(reading, key, list(value))]
        reading.take_figures(role, cells, words.unit_in(key), key)
    return role


def _in_job_order(reading: Reading, key: str, jobs: list[str]) -> list[str]:
    """`jobs` are the keys within a member. They may be the jobs' names, or their numbers."""
    sides = timed_titles(reading.table.rows), timed_titles(reading.table.columns)
    named_sides = [names for names in sides if len(names) == len(jobs) and any(names)]
    spelling_of = {key_of(job): job for job in jobs}
    for names in named_sides:
        respelt = [spelling_of.get(key_of(name), name) for name in names]
        for order in (names, respelt):
            if sorted(order) == sorted(jobs):
                return order
    by_number = sorted(jobs, key=labels.numbers_in) if labels.are_numbered(jobs) else None
    if not named_sides:
        return by_number or jobs
    known = {key_of(name) for names in sides for name in names}
    strange = next((job for job in jobs if key_of(job) not in known), None)
    if strange is not None and jobs != by_number:
        text = (
            f"{reading.sheet.origin}, key {key}: given to the jobs in the order in which it is "
            f"written, as no job is called {strange!r}; write the jobs' names there"
        )
        reading.doubts.append(Doubt(text, ()))
    return jobs


def doubt_of_setups(reading: Reading, key: str) -> Doubt:
    return doubt_of_unused_setups(
        f"{reading.sheet.origin}, key {key}: left out, as it is no matrix, but may be setups; "
        "write them as [machine][from][to] beside the times"
    )


def _take_setups(reading: Reading, key: str, value: Value, has_families: bool) -> Role:
    """A key that is only a letter may stand for anything."""
    table, is_a_letter = nested_setups(reading.sheet, key, value), len(key) == 1
    size = len(table.matrices[0].cells) if table and table.matrices else 0
    if table and (size in reading.table.shape or not is_a_letter):
        table.unit = table.unit or reading.unit
        reading.setups.append(table)
        if size in reading.table.shape and not has_families:
            count_jobs(reading, size)
        return Role.SETUP
    if not is_a_letter:
        reading.doubts.append(doubt_of_setups(reading, key))
    return Role.UNKNOWN
