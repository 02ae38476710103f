"""Setups as a file has them, before their labels are matched with jobs and machines."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fsrun.reading import words
from fsrun.reading.cells.cell import Cell
from fsrun.reading.cells.sheet import Sheet

_LAST_BRACKETS = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")
END_PREFIX = re.compile(r"(?i)^(from|to|von|nach):? ")  # as in "to Red"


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

    @property
    def has_empty_diagonal(self) -> bool:
        column_of = {key_of(label): at for at, label in enumerate(self.after)}
        labelled = (column_of.get(key_of(label)) for label in self.before)
        columns = labelled if self.after else range(len(self.cells))
        diagonal = (row[at] for row, at in zip(self.cells, columns, strict=False) if at is not None)
        return not any(cell.roughly(".") > 0 for cell in diagonal)

    def turned(self) -> "Matrix":
        cells = list(zip(*self.cells, strict=True))
        return self._replace(cells=cells, before=self.after, after=self.before)


@dataclass(eq=False)
class SetupTable:
    sheet: Sheet
    matrices: list[Matrix]
    titles: list[str] = field(default_factory=list)  # the nearest first
    name: str = ""  # as in "sheet Changeovers" or "cells A9:D12"
    place: str = ""  # for messages
    unit: str = ""  # where a matrix has none of its own
    is_titled: bool = False  # the file or the user calls it setups
    is_chosen: bool = False  # by the user
    is_directed: bool = False  # it has words for from and to
    doubt: str = ""
    fault: str = ""
    remarks: list[str] = field(default_factory=list)  # other text near it

    @property
    def is_surely_no_instance(self) -> bool:
        has_labels_both_ways = any(matrix.before for matrix in self.matrices)
        return self.is_directed or (self.is_titled and has_labels_both_ways)


@lru_cache(maxsize=2**14)
def key_of(label: str) -> str:
    """What two labels share if they mean the same job or family."""
    key = END_PREFIX.sub("", " ".join(unicodedata.normalize("NFKC", label).split()))
    if (brackets := _LAST_BRACKETS.search(key)) and words.unit_named(brackets[0]):
        key = key[: brackets.start()]
    return re.sub(r"^(\d+)[.,]0+$", r"\1", key.casefold().removesuffix(":"))
