"""Columns of units, such as "min" and "h", and the numbers that they are for."""

from dataclasses import replace

from fsrun.reading import words
from fsrun.reading.cells.cell import Cell
from fsrun.reading.layouts.table import Line, Table
from fsrun.reading.roles import Role

_IN_UNITS = (Role.TIMES, Role.SETUP, Role.DUE, Role.RELEASE)


def take_units(table: Table) -> None:
    """One column gives each row its unit. Several that differ are for their own neighbours."""
    columns = [column for column in table.columns if column.role is Role.UNITS]
    if len({tuple(map(words.unit_named, column.texts)) for column in columns}) > 1:
        for column, units in _with_their_units(table.columns).items():
            _replace_cells(table, column, in_units(column, units))
    elif columns:
        for row, text in zip(table.rows, columns[0].texts, strict=True):
            row.unit = words.unit_named(text)


def in_units(numbers: Line, units: Line) -> list[Cell]:
    return list(map(Cell.with_unit, numbers.cells, map(words.unit_named, units.texts)))


def units_of(time: Line, columns: list[Line]) -> Line | None:
    """In a list of operations: the first after the times, or else one before them."""
    after = [column for column in columns[time.position :] if column.role is Role.UNITS]
    return after[0] if after else _with_their_units(columns).get(time)


def _with_their_units(columns: list[Line]) -> dict[Line, Line]:
    """Units follow their numbers, unless they come before any."""
    lines = [c for c in columns if c.role is Role.UNITS or (c.role in _IN_UNITS and c.has_numbers)]
    do_units_lead = bool(lines) and lines[0].role is Role.UNITS
    found, units = dict[Line, Line](), None
    for line in lines if do_units_lead else reversed(lines):
        if line.role is Role.UNITS:
            units = line
        elif units:
            found[line] = units
    return found


def _replace_cells(table: Table, column: Line, cells: list[Cell]) -> None:
    """In copies, as a row may share its cells with the sheet."""
    at = column.position
    table.columns[at] = replace(column, cells=cells)
    for row, cell in zip(table.rows, cells, strict=True):
        row.cells = [*row.cells[:at], cell, *row.cells[at + 1 :]]
