"""Rows of cells, whatever kind of file they came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from fsrun.reading.cells.cell import EMPTY, Cell, Kind


@dataclass(eq=False)
class Row:
    number: int
    cells: list[Cell]  # without empty ones at the end
    follows_gap: bool = False
    comment: str = ""  # the sign that began it, with any space after that

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text] if EMPTY in self.cells else self.cells

    @cached_property
    def figures(self) -> int:
        """How many of its cells stand where a time could."""
        return sum(map(attrgetter("is_figure"), self.cells))

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.filled)

    @property
    def indent(self) -> int:
        """The column of its first cell."""
        return self.cells.index(self.filled[0])

    @property
    def label(self) -> str:
        """The text that it begins with, if it does."""
        return "" if self.filled[0].is_figure else self.filled[0].text

    @property
    def is_bare(self) -> bool:
        """Whether it has nothing but figures."""
        return self.figures == len(self.filled) and not self.comment

    @property
    def has_numbers(self) -> bool:
        return any(cell.kind in (Kind.NUMBER, Kind.DURATION) for cell in self.cells)

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else EMPTY


class Merge(NamedTuple):
    rows: range  # by their numbers
    columns: range
    cell: Cell


@dataclass(frozen=True, eq=False)
class Sheet:
    origin: str
    rows: list[Row]  # without the empty ones
    kind: str  # such as "CSV"
    title: str = ""
    row_word: str = "line"
    column_word: str = "column"
    decimal_mark: str = "."  # the usual one in this kind of file
    is_aligned: bool = True  # a cell's position gives its column; spaces cannot show an empty cell
    is_chosen: bool = False  # the user gave its range, so a gap in it means nothing
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[Merge, ...] = ()

    def place(self, row: Row) -> str:
        return f"{self.origin}, {self.row_word} {row.number}"

    def rows_from(self, start: int) -> Iterator[Row]:
        """Unlike a slice, it copies nothing."""
        return (self.rows[index] for index in range(start, len(self.rows)))

    def only(self, keeps: Callable[[int, int], bool]) -> "Sheet":
        """The cells at some rows and columns, each where it was."""
        rows = []
        for row in self.rows:
            cells = [cell if keeps(row.number, at) else EMPTY for at, cell in enumerate(row.cells)]
            if trimmed(cells):
                rows.append(Row(row.number, cells, row.follows_gap, row.comment))
        return replace(self, rows=rows)


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and not cells[-1].text:
        cells.pop()
    return cells


def make_rows(numbered: Iterable[tuple[int, list[Cell]]]) -> list[Row]:
    rows, follows_gap = [], False
    for number, cells in numbered:
        if trimmed(cells):
            rows.append(Row(number, cells, follows_gap))
        follows_gap = not cells
    return rows
