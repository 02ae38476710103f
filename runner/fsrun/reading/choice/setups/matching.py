"""Matches tables of setups with a shop's jobs, by their labels."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError
from fsrun.reading import words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.choice import scaling
from fsrun.reading.choice.amounts import Amounts, open_clock_among
from fsrun.reading.choice.setups.keys import Keys, indices_in, keys_for, with_labels
from fsrun.reading.choice.setups.sources import doubt_of_unread
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import NO_SETUPS
from fsrun.reading.layouts.reading import Doubt, doubt_of_unused_setups
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable, key_of
from fsrun.reading.roles import Role

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Match:
    table: SetupTable
    matrix: Matrix
    keys: Keys

    @property
    def unit(self) -> str:
        return self.matrix.unit or self.table.unit

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [self.table.place, self.matrix.machine]))


class Needed(NamedTuple):
    """The part of a matrix that the shop's jobs call for."""

    values: Floats  # [from, to], with a single row if the job before does not matter
    index_of: list[int]  # by job
    cells: list[Cell]  # each once


@contextmanager
def faults_at(place: str) -> Iterator[None]:
    """Adds to an InputError the place, if one is given, and the way to do without setups."""
    try:
        yield
    except InputError as error:
        text = f"{place}: {error}" if place else str(error)
        raise InputError(f"{text} (or give --setups {NO_SETUPS})") from error


def matches_in(table: SetupTable, shop: Shop) -> tuple[list[Match], list[Doubt]]:
    """No matches if it has nothing to do with these jobs."""
    with faults_at(table.place):
        if table.fault:
            raise InputError(table.fault)
        if shop.adds_up_jobs:
            raise InputError("jobs that --jobs adds up cannot have setups; list them singly")
        matches, jobs = [], shop.count_in_file("jobs")
        if not (table.is_titled or all(m.after or len(m.cells) == jobs for m in table.matrices)):
            return [], [doubt_of_unread(table.place)]
        for matrix in table.matrices:
            if matrix.after:
                keys = keys_for(shop, table, matrix)
            else:
                matrix, keys = with_labels(shop, table, matrix)
            if not keys:
                return [], [_doubt_of_strange(table, matrix)]
            _check_labelled(shop, keys)
            matches.append(Match(table, matrix, keys))
    texts = filter(None, [table.doubt, *(match.keys.doubt for match in matches)])
    return matches, [Doubt(f"{table.place}: {text}", ()) for text in texts]


def _check_labelled(shop: Shop, keys: Keys) -> None:
    for job, label in zip(shop.used("jobs"), keys.labels, strict=True):
        if not label:
            raise InputError(f"goes by {keys.noun}, but {shop.name_of(job)} has none; fill it in")


def _doubt_of_strange(table: SetupTable, matrix: Matrix) -> Doubt:
    fault = f"no job or family is called {' or '.join(matrix.after[:3])}"
    cure = "give the jobs' table a column Family"
    if table.is_chosen or (table.is_titled and matrix.before):
        raise InputError(f"{fault}; {cure}")
    text = f"{table.place}: left out, as {fault}, but may be setups; {cure}"
    return doubt_of_unused_setups(text)


def needed_part(match: Match, amounts: Amounts) -> Needed:
    matrix, keys = match.matrix, match.keys
    with faults_at(match.place):
        own = indices_in(keys, matrix.after, "to" if matrix.is_by_pair else "for")
        columns = list(dict.fromkeys(own))
        before = indices_in(keys, matrix.before, "from") if matrix.is_by_pair else [0]
        rows = list(dict.fromkeys(before))
        grid = [list(map(matrix.cells[row].__getitem__, columns)) for row in rows]
        cells = list({cell: None for line in grid for cell in line})
        times = (cell for cell in cells if cell.is_time)
        value_of = amounts.values(times, match.table.sheet.decimal_mark, match.unit)
        values = np.array([[value_of.get(cell, np.nan) for cell in line] for line in grid])
        is_faulty = ~(values >= 0)
        if matrix.is_by_pair:  # its diagonal is often empty, or struck out
            values[is_faulty & np.eye(len(rows), dtype=bool)] = 0
            np.fill_diagonal(is_faulty, False)
        for row, column in np.argwhere(is_faulty)[:1]:
            start = f"from {matrix.before[rows[row]]} to" if matrix.is_by_pair else "for"
            fault = _fault_of(grid[row][column])
            raise InputError(f"the setup {start} {matrix.after[columns[column]]}{fault}")
    position = {column: index for index, column in enumerate(columns)}
    return Needed(values, [position[column] for column in own], cells)


def _fault_of(cell: Cell) -> str:
    if cell.kind is Kind.EMPTY:
        return " is missing; write its time, or 0 if there is none"
    return " is negative" if cell.is_time else f": {scaling.fault_of(cell)}"


def doubts_of(match: Match, needed: Needed, amounts: Amounts) -> Iterator[Doubt]:
    matrix = match.matrix
    if amounts.guesses_unit(needed.cells, match.unit):
        yield Doubt(f"{match.table.place}: {amounts.guess_in_words('setups')}", ("unit",))
    if (clock := open_clock_among(needed.cells)) and match.unit == "min":
        text = (
            f"{match.place}: {clock.text} is read as m:ss, as its title is in minutes, but may be "
            "h:mm; write (h:mm) or (m:ss) in the title"
        )
        yield Doubt(text, ())
    across = set(map(key_of, matrix.after))
    for label in (label for label in matrix.before if key_of(label) not in across):
        if words.role_of(label) is not Role.TOTAL:
            text = (
                f"{match.place}: row {label} is left out, as no column has that name, but may hold "
                "the setups of a first job, which has none here; remove the row"
            )
            yield Doubt(text, ())
