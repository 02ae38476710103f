"""The shapes in which nested values hold a table of times, each laid out as a grid."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.document import (
    Value,
    cell_of,
    cells_under,
    flat,
    flat_records,
    items_of,
    keys_of,
)
from fsrun.reading.layouts.routes import check_routes
from fsrun.reading.roles import Rows

_MOST_FIELDS = 50
_Operation = tuple[str, Cell]
"""A machine, if it is named, and the time on it."""


@dataclass
class Grid:
    body: list[list[Cell]]
    titles: list[str] = field(default_factory=list)  # of the columns
    names: list[str] = field(default_factory=list)  # of the rows
    fields: dict[str, list[Cell]] = field(default_factory=dict)  # other values of each row
    rows_are: Rows | None = None  # where the shape allows nothing else
    is_plain: bool = True  # all of `body` is times; else titles and values must tell
    are_records: bool = False
    fault: str = ""
    inner_keys: list[str] = field(default_factory=list)  # within its first row, at any depth

    @property
    def all_titles(self) -> list[str]:
        """Of the names, the times and the fields."""
        corner = [""] if self.names else []
        return [*corner, *(self.titles or [""] * self.shape[1]), *self.fields]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.body), max(map(len, self.body))


def as_grid(value: Value) -> Grid | None:
    if isinstance(value, Cell) or not value:
        return None
    rows = items_of(value)
    if not (grid := next(filter(None, (shape(rows) for shape in _SHAPES)), None)):
        return None
    if not any(cell.is_time for row in grid.body[:99] for cell in row):
        return None
    grid.inner_keys = list(dict.fromkeys(_keys_within(rows[0])))
    if isinstance(value, dict):
        grid.names, grid.are_records = list(value), False
        return _turned(grid) if _is_by_column(grid) else grid
    return grid


def _keys_within(value: Value) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
    if not isinstance(value, Cell):
        for item in items_of(value):
            yield from _keys_within(item)


def is_about_times(key: str) -> bool:
    is_a_symbol = words.plain(key) in ("p", "pt", "pij", "t", "d", "matrix", "data")
    return is_a_symbol or (words.mentions("time", key) and not words.role_of(key))


def _lists(rows: list[Value]) -> Grid | None:
    """[[5, 2], [1, 6]]"""
    body = [cells for row in rows if isinstance(row, list) and (cells := flat(row)) is not None]
    if len(body) < len(rows):
        return None
    return Grid(body, is_plain=not any(cell.kind is Kind.TEXT for row in body for cell in set(row)))


def _flat_records(rows: list[Value]) -> Grid | None:
    """[{"Job": "a", "Saw": 5, "Drill": 2}, …]"""
    if not (records := flat_records(rows)):
        return None
    titles = keys_of(records)
    if len(titles) * len(records) > 20 * sum(map(len, records)):
        return None  # they have next to nothing in common
    is_plain = all(map(str.isdecimal, titles))
    return Grid(cells_under(titles, records), titles, is_plain=is_plain, are_records=not is_plain)


def _operations(rows: list[Value]) -> Grid | None:
    """[[[0, 5], [1, 2]], …], or [[{"machine": 0, "time": 5}, …], …]"""
    lists = [row for row in rows if isinstance(row, list) and row]
    if len(lists) < len(rows):
        return None
    for read in (_pair, _reversed_pair, _operation_record):
        if not all(all(map(read, row)) for row in lists):
            continue
        jobs = [list(filter(None, map(read, _by_step(row)))) for row in lists]
        routes = [[machine for machine, _ in job] for job in jobs]
        if read is _operation_record or _are_routes(routes):
            places = [(f"row {number}", route) for number, route in enumerate(routes, 1)]
            return Grid(
                [[time for _, time in job] for job in jobs],
                routes[0] if any(routes[0]) and not labels.is_counting(routes[0]) else [],
                rows_are="machines" if _side_within(lists[0][0]) == "jobs" else "jobs",
                fault=check_routes(places) if any(routes[0]) else "",
            )
    return None


def _by_step(operations: list[Value]) -> list[Value]:
    """In the order of a key such as "step", if each has a number there."""
    records = [item for item in operations if isinstance(item, dict)]
    if len(records) < len(operations):
        return operations
    for key in records[0]:
        steps = [cell_of(record.get(key)) for record in records]
        is_a_step = words.is_a("step", key) or words.plain(key) in ("order", "index")
        if is_a_step and all(step.is_whole for step in steps):
            order = sorted(range(len(steps)), key=lambda at: int(steps[at].text))
            return [operations[at] for at in order]
    return operations


def _are_routes(routes: list[list[str]]) -> bool:
    """Else they are several tables with two columns."""
    are_names = not any(map(str.isdecimal, routes[0])) and len(set(routes[0])) == len(routes[0])
    is_route = len(routes[0]) > 1 and (are_names or labels.is_numbering(routes[0]))
    return is_route and all(sorted(route) == sorted(routes[0]) for route in routes)


def _pair(item: Value) -> _Operation | None:
    cells = flat(item) if isinstance(item, list) else None
    return (cells[0].text, cells[1]) if cells and len(cells) == 2 and cells[1].is_figure else None


def _reversed_pair(item: Value) -> _Operation | None:
    return _pair(item[::-1]) if isinstance(item, list) else None


def _innermost(item: Value) -> dict[str, Value]:
    """An operation may offer a list of machines, which in a flow shop has one."""
    if not isinstance(item, dict):
        return {}
    inner = [value[0] for value in item.values() if isinstance(value, list) and len(value) == 1]
    return item | inner[0] if len(inner) == 1 and isinstance(inner[0], dict) else item


def _operation_record(item: Value) -> _Operation | None:
    cells = {key: value for key, value in _innermost(item).items() if isinstance(value, Cell)}
    timely = [key for key in cells if is_about_times(key) or words.unit_named(key)]
    if len(timely) != 1:
        return None
    side, time = _side_within(item), cells[timely[0]]
    naming = [key for key in cells if side and words.side_named(key) == side and key not in timely]
    name = min(naming, key=lambda key: words.mentions("step", key), default=None)
    stated = (cell.text for key, cell in cells.items() if words.is_a("unit", key))
    unit = words.unit_in(timely[0]) or words.unit_named(next(stated, ""))
    return cells[name].text if name else "", time.with_unit(unit)


def _side_within(item: Value) -> Rows | None:
    keys = (key for key in _innermost(item) if not is_about_times(key) and key != "order")
    sides = list(map(words.side_named, keys))
    return "machines" if "machines" in sides else "jobs" if "jobs" in sides else None


def _records(rows: list[Value]) -> Grid | None:
    """[{"name": "a", "due": 9, "times": …}, …], with the times in any shape above."""
    records = [row for row in rows if isinstance(row, dict)]
    if len(records) < len(rows) or not (key := _key_of_times(records)):
        return None
    values = [record[key] for record in records]
    if not (grid := _operations(values) or _lists(values) or _flat_records(values)):
        return None
    grid.is_plain, grid.are_records, grid.fields = True, True, _fields_of(records)
    naming = list(filter(words.heads_names, grid.fields))
    if naming:
        name = max(naming, key=lambda key: grid.fields[key][0].kind is Kind.TEXT)
        grid.names = [cell.text for cell in grid.fields.pop(name)]
    named_side = next(filter(None, map(words.side_named, naming)), None)
    if not grid.rows_are and named_side != words.side_of(grid.titles):
        grid.rows_are = named_side
    return grid


def _key_of_times(records: list[dict[str, Value]]) -> str | None:
    inner = [key for key, value in records[0].items() if not isinstance(value, Cell)]
    keys = list(filter(is_about_times, inner)) or [key for key in inner if not words.role_of(key)]
    return keys[0] if len(keys) == 1 and all(keys[0] in record for record in records) else None


def _fields_of(records: list[dict[str, Value]]) -> dict[str, list[Cell]]:
    filled = {key: None for record in records for key in record if cell_of(record[key]).text}
    keys = list(filled)[:_MOST_FIELDS]
    return {key: [cell_of(record.get(key)) for record in records] for key in keys}


def _is_by_column(grid: Grid) -> bool:
    """As pandas writes a table: a key for each column, and one of them holds the names."""
    is_indexed = not grid.titles or labels.is_counting(grid.titles)
    has_text = any(cell.kind is Kind.TEXT for row in grid.body for cell in row[:1])
    return is_indexed and has_text and len(set(map(len, grid.body))) == 1


def _turned(grid: Grid) -> Grid:
    return Grid([list(row) for row in zip(*grid.body, strict=True)], grid.names, is_plain=False)


_SHAPES: tuple[Callable[[list[Value]], Grid | None], ...] = (
    _lists,
    _flat_records,
    _operations,
    _records,
)
