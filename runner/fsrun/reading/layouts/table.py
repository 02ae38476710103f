"""A table as its rows and columns, each with a role."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Cell, Kind
from fsrun.reading.roles import Role, Rows

BY_ITS_TITLE = "by its title"


class Suspicion(NamedTuple):
    """Why a line may have another role than it was given, and which."""

    why: str
    role: Role = Role.TIMES


@dataclass(eq=False)
class Line:
    """A row or a column."""

    position: int  # a row's number in the file, or a column's index
    cells: Sequence[Cell]
    is_row: bool
    title: str = ""
    group: str = ""  # the title above its own
    unit: str = ""
    role: Role = Role.TIMES
    suspicion: Suspicion | None = None
    is_chosen: bool = False  # the user gave it its role

    @cached_property
    def kinds(self) -> Counter[Kind]:
        """Of the cells that are not empty."""
        kinds = Counter[Kind]()
        for cell, count in Counter(self.cells).items():
            kinds[cell.kind] += count
        del kinds[Kind.EMPTY]
        return kinds

    def share(self, *kinds: Kind) -> float:
        return sum(self.kinds[kind] for kind in kinds) / max(self.kinds.total(), 1)

    @property
    def has_numbers(self) -> bool:
        return self.share(Kind.NUMBER, Kind.DURATION) > 0

    @property
    def is_all_numbers(self) -> bool:
        return self.share(Kind.NUMBER) == 1

    @property
    def is_all_whole(self) -> bool:
        return all(cell.is_whole for cell in self.cells)

    @property
    def holds_units(self) -> bool:
        is_all_text = self.share(Kind.TEXT) == 1
        return is_all_text and all(words.unit_named(c.text) for c in set(self.cells) if c.text)

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    def take_as(self, role: Role, why_in_doubt: str = "") -> None:
        self.role, self.suspicion = role, Suspicion(why_in_doubt) if why_in_doubt else None


@dataclass(eq=False)
class Table:
    rows: list[Line]
    columns: list[Line]
    is_in_place: bool = True  # its lines are the file's own, and not gathered from other cells
    corner: str = ""  # the title above the names of the rows
    fault: str = ""  # what makes it unusable

    @classmethod
    def of(
        cls, body: Sequence[Sequence[Cell]], numbers: Sequence[int] | None = None, width: int = 0
    ) -> "Table":
        """Give the rows' `numbers` in the file if they stand there as they are in `body`."""
        width = max(width, *map(len, body))
        cells = [
            row if len(row) == width else [*row, *[EMPTY] * (width - len(row))] for row in body
        ]
        positions = numbers or range(1, len(body) + 1)
        return cls(
            [Line(number, row, True) for number, row in zip(positions, cells, strict=True)],
            [Line(at, column, False) for at, column in enumerate(zip(*cells, strict=True))],
            is_in_place=numbers is not None,
        )

    @classmethod
    def faulty(cls, fault: str) -> "Table":
        table = cls.of([[EMPTY, EMPTY], [EMPTY, EMPTY]])
        table.fault = fault
        return table

    def side(self, wanted: Rows, rows_are: Rows) -> list[Line]:
        return self.rows if wanted == rows_are else self.columns

    @property
    def both_ways(self) -> list[tuple[list[Line], list[Line]]]:
        """The columns with the rows that cross them, and then the reverse."""
        return [(self.columns, self.rows), (self.rows, self.columns)]

    @property
    def shape(self) -> tuple[int, int]:
        """How many rows and columns hold times."""
        return len(timed(self.rows)), len(timed(self.columns))

    def name_lines(self, naming: Line, names: Sequence[str] | None = None) -> None:
        """Give the lines across this one its cells as their titles."""
        across = self.columns if naming.is_row else self.rows
        for line, name in zip(across, names or naming.texts, strict=True):
            line.title = name


def timed(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if line.role is Role.TIMES]


def timed_indices(lines: Sequence[Line]) -> list[int]:
    return [index for index, line in enumerate(lines) if line.role is Role.TIMES]


def timed_titles(lines: Sequence[Line]) -> list[str]:
    return [line.title for line in timed(lines)]


def picked(line: Line, indices: Sequence[int]) -> list[Cell]:
    return list(map(line.cells.__getitem__, indices))
