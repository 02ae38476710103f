"""The benchmark instances that fsrun knows, and their published bounds."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

COLLECTIONS = ("taillard", "vrf", "orlib")
"""Those that were made for the plain makespan."""
MAKESPAN = "makespan"
PROVEN, CLAIMED, OPEN = "proven", "claimed", "open"


@dataclass(frozen=True)
class Entry:
    """An instance, and what is published for one problem on it."""

    name: str
    fingerprint: str
    n: int
    m: int
    ub_best: int
    ub_source: str
    status: str = OPEN  # whether `ub_best` is optimal; CLAIMED is a table's word without a proof
    collection: str = ""
    seed: int | None = None  # for the collection's generator
    lb_original: int | None = None
    ub_original: int | None = None
    lb_best: int | None = None
    lb_source: str = ""
    ub_unconfirmed: int | None = None  # a lower value, reported without a permutation
    problem: str = MAKESPAN  # a `Model.label`
    longest_setup: int | None = None
    due_from: int | None = None
    due_to: int | None = None


LookUp = Callable[[str], Entry | None]
"""Finds an entry by its fingerprint."""

_TEXT_COLUMNS = ("name", "fingerprint", "ub_source", "lb_source", "status")


class _Table(NamedTuple):
    """A file of `bounds/`: the values of one collection for one problem."""

    stem: str
    collection: str
    problem: str = MAKESPAN


# A collection's first table is for the problem that it was made for.
_TABLES = (
    *(_Table(collection, collection) for collection in COLLECTIONS),
    _Table("sdst", "sdst", "makespan with setups"),
    _Table("vallada", "vallada", "tardiness"),
    _Table("taillard-flowtime", "taillard", "flow time"),
    _Table("taillard-blocking", "taillard", "blocking makespan"),
    _Table("taillard-no-wait", "taillard", "no-wait makespan"),
)


@cache
def _text(table: _Table) -> str:
    return files(__package__).joinpath("bounds", f"{table.stem}.csv").read_text("utf-8")


@cache
def _entries(table: _Table) -> list[Entry]:
    listed = []
    for row in csv.DictReader(_text(table).splitlines()):
        fields: dict[str, Any] = {
            column: cell if column in _TEXT_COLUMNS else int(cell)
            for column, cell in row.items()
            if cell
        }
        listed.append(Entry(collection=table.collection, problem=table.problem, **fields))
    return listed


@cache
def _by_fingerprint(table: _Table) -> dict[str, Entry]:
    return {entry.fingerprint: entry for entry in _entries(table)}


@cache
def _by_name(table: _Table) -> dict[str, Entry]:
    return {plain_name(entry.name): entry for entry in _entries(table)}


@cache
def _searchable_text(table: _Table) -> str:
    return _text(table).lower()


def _found(key: str, index: Callable[[_Table], dict[str, Entry]]) -> Iterator[Entry]:
    """Parsing the tables whose text lacks the key would slow every start."""
    for table in _TABLES:
        if key in _searchable_text(table) and (entry := index(table).get(key)):
            yield entry


def entries(collections: Iterable[str] = COLLECTIONS) -> list[Entry]:
    """Each instance once, with the values of the problem that it was made for."""
    tables = (next(t for t in _TABLES if t.collection == name) for name in collections)
    return [entry for table in tables for entry in _entries(table)]


@cache
def look_up(fingerprint: str) -> Entry | None:
    """The fingerprint is a posed instance's, so the values are of that very problem."""
    return next(_found(fingerprint, _by_fingerprint), None)


def name_of(fingerprint: str) -> str | None:
    entry = look_up(fingerprint)
    return entry.name if entry else None


def named(name: str, problem: str | None = None) -> Entry | None:
    """With the values of this problem, or else of the one that the instance was made for."""
    namesakes = _found(plain_name(name), _by_name)
    return next((entry for entry in namesakes if problem in (None, entry.problem)), None)


def plain_name(name: str) -> str:
    """Without what varies between tables: case, file endings, and Vallada's decimal mark."""
    plain = name.strip().lower().removesuffix(".txt").removesuffix("_gap")
    return plain.replace("_0.", "_0,") if plain.startswith("i_") else plain
