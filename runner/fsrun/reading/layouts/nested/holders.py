"""Finds the values that hold an instance's times, with what stands beside them."""

from collections.abc import Iterator
from typing import NamedTuple

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.document import Document, Value, flat
from fsrun.reading.layouts.headings import side_counted
from fsrun.reading.layouts.nested.grids import Grid, as_grid, is_about_times
from fsrun.reading.layouts.nested.members import Members, side_in
from fsrun.reading.layouts.routes import JOB_SHOP
from fsrun.reading.roles import SIDES


class Holder(NamedTuple):
    times: Grid | list[Cell]  # the latter in one stream
    title: str
    key: str  # of the times
    beside: Members
    rivals: list[str]  # keys that may hold the times instead


class _Merit(NamedTuple):
    """Why a member may hold the times, the weightiest reason first."""

    is_wanted: bool
    is_varied: bool
    is_a_named_table: bool
    speaks_of_work: bool
    speaks_of_times: bool
    has_the_size: bool

    @property
    def tells(self) -> bool:
        return self.is_wanted or self.is_a_named_table or self.has_the_size


def find_holders(document: Document, wanted_key: str) -> list[Holder]:
    values = document.values
    holders = [holder for value in values for holder in _holders_in(value, "", wanted_key)]
    is_a_row_on_each_line = len(values) > 1 and not holders
    return list(_holders_in(values, "", wanted_key)) if is_a_row_on_each_line else holders


def _holders_in(value: Value, title: str, wanted_key: str) -> Iterator[Holder]:
    if isinstance(value, Cell):
        return
    if isinstance(value, dict):
        name = value.get("name")
        title = name.text if isinstance(name, Cell) and name.kind is Kind.TEXT else title
        if holder := _holder_among(value, title, wanted_key):
            yield holder
            return
    if grid := as_grid(value):
        yield Holder(grid, title, title, {}, [])
    elif isinstance(value, dict):
        for key, member in _free(value, wanted_key).items():
            yield from _holders_in(member, key, wanted_key)
    elif flat(value) is None:
        for item in value:
            yield from _holders_in(item, "", wanted_key)


def _free(members: Members, wanted_key: str) -> Members:
    """Those whose keys speak of nothing else than times."""
    return {
        key: value
        for key, value in members.items()
        if key == wanted_key or is_about_times(key) or not words.role_of(key)
    }


def _holder_among(members: Members, title: str, wanted_key: str) -> Holder | None:
    """Where one member holds the times, or several a row each, and the others tell of them."""
    free, size = _free(members, wanted_key), sorted(side_in(members, s).size for s in SIDES)

    def holder(times: Grid | list[Cell], keys: list[str], rivals: list[str]) -> Holder:
        beside = {key: value for key, value in members.items() if key not in keys}
        return Holder(times, title, keys[0] if len(keys) == 1 else "", beside, rivals)

    if grids := {key: grid for key, value in free.items() if (grid := as_grid(value))}:
        keys = _best_grids(grids, members, size, wanted_key)
        return holder(grids[keys[0]], keys[:1], keys[1:]) if keys else None
    vectors = {key: cells for key, value in free.items() if (cells := _vector(key, value))}
    streams = [key for key, cells in vectors.items() if len(cells) == size[0] * size[1]]
    if streams and min(size) > 1:
        key = max(streams, key=is_about_times)
        return holder(vectors[key], [key], [])
    has_others = not all(isinstance(value, list) for value in members.values())
    are_rows = len(vectors) > 1 and len(set(map(len, vectors.values()))) == 1
    grid = as_grid({key: members[key] for key in vectors}) if has_others and are_rows else None
    return holder(grid, list(vectors), []) if grid else None


def _vector(key: str, value: Value) -> list[Cell]:
    cells = flat(value) if isinstance(value, list) and not side_counted(key) else None
    return cells if cells and cells[0].is_figure else []


def _best_grids(
    grids: dict[str, Grid], members: Members, size: list[int], wanted_key: str
) -> list[str]:
    """The keys that are likeliest to hold the times. Empty if each may be its own instance."""
    routes = [key for key, grid in grids.items() if _holds_routes(grid)]
    routes = routes if len(routes) < len(grids) else []
    merits = {key: _merit(key, grids[key], size, wanted_key) for key in grids if key not in routes}
    best = max(merits, key=merits.__getitem__)
    if len(merits) == 1:
        is_described = len(members) > 1 and not _holds_more(members, best)
    else:
        is_described = bool(routes) or any(isinstance(value, Cell) for value in members.values())
    if not (merits[best].tells or is_described):
        return []
    for key in routes:
        first, *others = grids[key].body
        if grids[key].shape == grids[best].shape and any(route != first for route in others):
            fault = f"{key}: the jobs visit the machines in different orders, {JOB_SHOP}"
            grids[best].fault = fault
    return [k for k in merits if merits[k] == merits[best] and grids[k].shape == grids[best].shape]


def _merit(key: str, grid: Grid, size: list[int], wanted_key: str) -> _Merit:
    is_named = is_about_times(key) or bool(words.side_mentioned(key))
    return _Merit(
        is_wanted=key == wanted_key,
        is_varied=len({cell.text for row in grid.body[:9] for cell in row[:9]}) > 1,
        is_a_named_table=is_named and (grid.is_plain or grid.shape[1] > 2),
        speaks_of_work=words.mentions("work", key),
        speaks_of_times=is_about_times(key),
        has_the_size=sorted(grid.shape) == size,
    )


def _holds_more(members: Members, key: str) -> bool:
    """Whether another member may be an instance of its own."""
    others = (value for other, value in _free(members, "").items() if other != key)
    return any(isinstance(value, dict) and flat(value) is None for value in others)


def _holds_routes(grid: Grid) -> bool:
    routes = ([cell.text for cell in row] for row in grid.body)
    return grid.shape[1] > 1 and all(map(labels.is_numbering, routes))
