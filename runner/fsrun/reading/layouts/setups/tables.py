"""Setups as a file has them, before their labels are matched with jobs and machines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fsrun.reading import words
from fsrun.reading.cells.cell import Cell
from fsrun.reading.cells.sheet import Sheet

_LAST_BRACKETS = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")


class Matrix(NamedTuple):
    cells: Sequence[Sequence[Cell]]  # [from][to]
    before: Sequence[str] = ()  # the labels, if it has any
    after: Sequence[str] = ()
    machine: str = ""  # where a cell or a key is there to name it
    unit: str = ""

    @property
    def is_by_pair(self) -> bool:
        """Else it has a single row, as the job before does not matter."""
        return bool(self.before) or not self.after

    def turned(self) -> "Matrix":
        cells = list(zip(*self.cells, strict=True))
        return self._replace(cells=cells, before=self.after, after=self.before)


@dataclass(eq=False)
class SetupTable:
    sheet: Sheet
    matrices: list[Matrix]
    titles: list[str] = field(default_factory=list)  # the nearest first
    name: str = ""  # as in "sheet Changeovers"
    place: str = ""  # for messages
    unit: str = ""  # where a matrix has none of its own
    is_titled: bool = False  # the file or the user calls it setups
    is_chosen: bool = False  # by the user
    is_directed: bool = False  # it has words for from and to
    doubt: str = ""
    fault: str = ""

    @property
    def is_surely_no_instance(self) -> bool:
        has_labels_both_ways = any(matrix.before for matrix in self.matrices)
        return self.is_directed or (self.is_titled and has_labels_both_ways)


@lru_cache(maxsize=2**14)
def key_of(label: str) -> str:
    """What two labels share if they mean the same job or family."""
    key = " ".join(label.casefold().split()).removesuffix(":")
    if (brackets := _LAST_BRACKETS.search(key)) and words.unit_named(brackets[0]):
        key = key[: brackets.start()]
    return re.sub(r"^(\d+)[.,]0+$", r"\1", key)
