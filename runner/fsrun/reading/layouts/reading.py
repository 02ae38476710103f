"""One way to read an instance from a sheet."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from fsrun.reading.cells.cell import Cell
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.choices import NO_SETUPS
from fsrun.reading.layouts.setups.tables import SetupTable
from fsrun.reading.layouts.table import Table
from fsrun.reading.letters import column_letters
from fsrun.reading.roles import Role, Rows

Leanings = dict[Rows, int]
"""What the rows may be, with the weight of the evidence for it."""


class Fit(IntEnum):
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3  # no other layout need be tried


class Misfit(NamedTuple):
    """The file seems to be in a matcher's layout, and breaks its rules."""

    fit: Fit
    message: str


class Mark(NamedTuple):
    """The role of cells outside a reading's table."""

    role: Role
    rows: Sequence[Row]
    columns: Sequence[int] | None = None  # None for all
    name: str = ""  # to call them by, in place of their position


class Doubt(NamedTuple):
    """A warning: the place, how it is read, how else it may be, and the flag for that."""

    text: str
    settled_by: tuple[str, ...]  # any one of these choices


def doubt_of_unused_setups(text: str) -> Doubt:
    """`text` ends with the way to have them read."""
    return Doubt(f"{text}, or else --setups {NO_SETUPS} settles it", ("setups",))


class JobFigures(NamedTuple):
    """Due dates or the like from outside a reading's table."""

    role: Role
    cells: Sequence[Cell]  # one for each job
    title: str = ""


@dataclass(eq=False)
class Reading:
    sheet: Sheet
    table: Table
    fit: Fit
    leanings: Leanings
    end: int  # the index of the sheet's first row after it
    layout: str = ""  # as --layout names it
    features: list[str] = field(default_factory=list)  # the layout, in words
    order: str = ""  # in place of "a row for each job"
    has_size: bool = False
    title: str = ""
    heading: str = ""  # the text just above it
    unit: str = ""  # of its numbers, where their own titles give none
    marks: list[Mark] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    figures: list[JobFigures] = field(default_factory=list)
    setups: list[SetupTable] = field(default_factory=list)  # those that its layout provides for
    attached: list["Reading"] = field(default_factory=list)  # other tables that gave it figures

    @property
    def row_numbers(self) -> list[int]:
        """Of all the rows that it gives a role."""
        own = [row.position for row in self.table.rows] if self.table.is_in_place else []
        return own + [row.number for mark in self.marks for row in mark.rows]

    @property
    def corners(self) -> str:
        numbers = set(self.row_numbers)
        rows = [row for row in self.sheet.rows if row.number in numbers] or self.sheet.rows
        left, right = min(row.indent for row in rows), max(len(row.cells) for row in rows) - 1
        return f"{column_letters(left)}{rows[0].number}:{column_letters(right)}{rows[-1].number}"

    @property
    def area(self) -> str:
        """As --cells takes it."""
        title = self.sheet.title
        return shlex.quote(f"{title}!{self.corners}") if title else self.corners

    @property
    def place(self) -> str:
        """With its first row, if its sheet has other tables."""
        first, sheet = min(self.row_numbers, default=0), self.sheet
        follows_another = any(row.figures > 1 for row in sheet.rows[:9] if row.number < first)
        precedes_another = any(row.figures for row in sheet.rows[self.end : self.end + 9])
        has_company = follows_another or precedes_another
        return (
            f"{sheet.origin}, {sheet.row_word} {first}" if first and has_company else sheet.origin
        )

    def take_figures(
        self, role: Role, cells: Sequence[Cell], unit: str = "", title: str = ""
    ) -> None:
        """`unit` is that of their title."""
        is_a_time = role in (Role.DUE, Role.RELEASE)
        cells = [cell.with_unit(unit) for cell in cells] if is_a_time else cells
        self.figures.append(JobFigures(role, cells, title))

    def figures_of(self, role: Role) -> Sequence[Cell]:
        return next((figures.cells for figures in self.figures if figures.role is role), ())

    def lean(self, rows: Rows, weight: int) -> None:
        if rows in self.leanings:
            self.leanings[rows] += weight


def rows_without_role(sheet: Sheet, readings: Sequence[Reading]) -> list[Row]:
    taken = {number for reading in readings for number in reading.row_numbers}
    return [row for row in sheet.rows if row.number not in taken]
