"""Tables as plain values, for every format to show in its own way."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

Cell = str | int | float | None

_TINY_P = 0.001


class Column(NamedTuple):
    title: str
    values: Sequence[Cell]
    digits: int | None = None  # decimal places; None for a column of text
    drop_order: int = 0  # in a narrow terminal, the highest goes first; 0 stays

    @property
    def is_number(self) -> bool:
        return self.digits is not None

    @property
    def cells(self) -> list[str]:
        return [self._shown(value) for value in self.values]

    def _shown(self, value: Cell) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return ""
        if isinstance(value, float):
            return f"{value:z.{self.digits or 0}f}"
        return printable(str(value))


class PValues(Column):
    def _shown(self, value: Cell) -> str:
        is_tiny = isinstance(value, float) and value < _TINY_P
        return f"< {_TINY_P}" if is_tiny else super()._shown(value)


class Table(NamedTuple):
    name: str  # of its files
    title: str
    columns: list[Column]
    note: str = ""

    @property
    def height(self) -> int:
        return len(self.columns[0].values)

    def shown_rows(self) -> Iterator[tuple[str, ...]]:
        return zip(*(column.cells for column in self.columns), strict=True)


def from_rows(
    headings: Sequence[tuple[str, int | None]], rows: Sequence[Sequence[Cell]]
) -> list[Column]:
    """Each heading is a title and its decimal places."""
    return [
        Column(title, [row[index] for row in rows], digits)
        for index, (title, digits) in enumerate(headings)
    ]


def with_drop_order(columns: list[Column], titles: list[str]) -> list[Column]:
    """A narrow terminal drops the columns of these titles, beginning with the first."""
    orders = {title: len(titles) - place for place, title in enumerate(titles)}
    return [column._replace(drop_order=orders.get(column.title, 0)) for column in columns]


def confidence(alpha: float) -> str:
    return f"{100 * (1 - alpha):g}%"


def p_in_words(p: float) -> str:
    return f"p < {_TINY_P}" if p < _TINY_P else f"p = {p:.3f}"


def printable(text: str) -> str:
    """Names come from outside, and must not steer a terminal or break a file."""
    return "".join(char if char.isprintable() else " " for char in text)
