"""Setups in JSON or in model data."""

from fsrun.reading.cells.cell import EMPTY, Cell
from fsrun.reading.cells.document import Value, cells_under, flat, flat_records, items_of, keys_of
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.lists import Listing, listed_setups
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable


def nested_setups(sheet: Sheet, key: str, value: Value) -> SetupTable | None:
    if not (listing := _records(value) or _matrices(value)):
        return None
    name = f"key {key}" if key else sheet.origin
    place = f"{sheet.origin}, {name}" if key else name
    table = SetupTable(sheet, listing.matrices, [], name, place, titles.unit_in([key]))
    table.is_titled, table.fault = True, listing.fault
    return table


def _records(value: Value) -> Listing | None:
    """[{"from": "red", "to": "blue", "time": 5}, …]"""
    if not (isinstance(value, list) and (records := flat_records(value))):
        return None
    header = keys_of(records)
    return listed_setups(header, cells_under(header, records))


def _matrices(value: Value) -> Listing | None:
    """One, or one for each machine in a list or under its name."""
    if matrix := _matrix(value):
        return Listing([matrix])
    if isinstance(value, Cell):
        return None
    parts = list(value.items()) if isinstance(value, dict) else [("", item) for item in value]
    given = [
        (at, name, part) for at, (name, part) in enumerate(parts, 1) if part not in (EMPTY, [])
    ]
    has_gaps = len(given) < len(parts)  # then their places must name the machines
    matrices = [
        found._replace(machine=name or (f"machine {at}" if has_gaps else ""))
        for at, name, part in given
        if (found := _matrix(part))
    ]
    return Listing(matrices) if matrices and len(matrices) == len(given) else None


def _matrix(value: Value) -> Matrix | None:
    """[[0, 5], [7, 0]], or {"red": {"blue": 5}, "blue": {"red": 7}}"""
    if isinstance(value, Cell) or not value:
        return None
    items = items_of(value)
    rows = [cells for item in items if (cells := flat(item)) is not None]
    if len(rows) < len(items):
        return None
    records = [item for item in items if isinstance(item, dict)]
    if isinstance(value, dict) and len(records) == len(items):
        after = keys_of([value, *records])
        return Matrix(cells_under(after, records), list(value), after)
    if records or any(len(row) != len(rows) for row in rows):
        return None
    labels = list(value) if isinstance(value, dict) else []
    return Matrix(rows, labels, labels)
