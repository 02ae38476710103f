"""Nested values, as JSON and the data of modelling languages have them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias, cast

from fsrun.reading.cells.cell import EMPTY, Cell

Value: TypeAlias = Cell | list["Value"] | dict[str, "Value"]


class Document(NamedTuple):
    origin: str
    kind: str  # such as "JSON"
    values: list[Value]  # several may follow each other
    comments: str = ""
    changed: Sequence[str] = ()  # the members that a program goes on to compute with


def with_repeats(pairs: Iterable[tuple[str, Value]]) -> dict[str, Value]:
    """A repeated key must not make a job vanish."""
    members: dict[str, Value] = {}
    for position, (key, value) in enumerate(pairs, 1):
        members[f"{key} ({position})" if key in members else key] = value
    return members


def items_of(value: list[Value] | dict[str, Value]) -> list[Value]:
    return list(value.values()) if isinstance(value, dict) else value


def flat(value: Value | None) -> list[Cell] | None:
    """Its cells, if it holds nothing else."""
    if value is None or isinstance(value, Cell):
        return None
    items = items_of(value)
    return cast(list[Cell], items) if set(map(type, items)) <= {Cell} else None


def flat_records(items: Sequence[Value]) -> list[dict[str, Value]]:
    """The items, if each has keys with nothing but cells. Else empty."""
    records = [item for item in items if isinstance(item, dict) and flat(item)]
    return records if len(records) == len(items) else []


def keys_of(records: Iterable[dict[str, Value]]) -> list[str]:
    """Each once, in the order in which they first occur."""
    return list({key: None for record in records for key in record})


def cell_of(value: Value | None) -> Cell:
    """An empty one in place of a list, an object or nothing."""
    return value if isinstance(value, Cell) else EMPTY


def cells_under(keys: Sequence[str], records: Iterable[dict[str, Value]]) -> list[list[Cell]]:
    """A row for each record, with a column for each key."""
    return [[cell_of(record.get(key)) for key in keys] for record in records]
