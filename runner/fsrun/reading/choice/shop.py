"""A reading, once it is settled which of its lines are jobs and which are machines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from fsrun.notices import listed
from fsrun.reading.cells.cell import Cell
from fsrun.reading.layouts.reading import Doubt, Reading
from fsrun.reading.layouts.table import Line, picked, timed
from fsrun.reading.letters import column_letters
from fsrun.reading.roles import SIDES, Role, Rows, noun, other_side

Sum = Sequence[Line]
"""The lines whose times add up to one job's or one machine's. Mostly there is one."""


@dataclass(frozen=True, eq=False)
class Shop:
    reading: Reading
    rows_are: Rows
    chosen: dict[Rows, list[Sum]] = field(default_factory=dict)  # by the user, in their order
    doubts: list[Doubt] = field(default_factory=list)

    def side(self, side: Rows) -> list[Line]:
        """All the lines that run as the jobs do, or as the machines do."""
        return self.reading.table.side(side, self.rows_are)

    def sums(self, side: Rows) -> list[Sum]:
        return self.chosen.get(side) or singly(timed(self.side(side)))

    def used(self, side: Rows) -> list[Line]:
        return list(chain.from_iterable(self.sums(side)))

    @property
    def adds_up_jobs(self) -> bool:
        return any(len(total) > 1 for total in self.sums("jobs"))

    def in_file(self, side: Rows) -> list[Line]:
        """All the file's jobs or machines, whether the user chose them or not."""
        return [line for line in self.side(side) if line.role in (Role.TIMES, Role.UNCHOSEN)]

    def count_in_file(self, side: Rows) -> int:
        return len(self.in_file(side))

    def indices_in_file(self, side: Rows) -> list[int]:
        """Where each of the used ones stands in `in_file`."""
        return _indices_among(self.in_file(side), self.used(side))

    def cells(self, line: Line) -> list[Cell]:
        """A line's cells on the jobs or the machines that cross it, in their order."""
        return picked(line, self._indices[other_side(self.side_of(line))])

    def side_of(self, line: Line) -> Rows:
        return self.rows_are if line.is_row else other_side(self.rows_are)

    @cached_property
    def _indices(self) -> dict[Rows, list[int]]:
        return {side: _indices_among(self.side(side), self.used(side)) for side in SIDES}

    def word_for(self, line: Line) -> str:
        if self.reading.table.is_in_place:
            return "row" if line.is_row else self.reading.sheet.column_word
        return "column" if line not in self.used(self.side_of(line)) else noun(self.side_of(line))

    def name_of(self, line: Line) -> str:
        """As in "column Saw", "column C" or "line 7"."""
        if line.title:
            return f"{self.word_for(line)} {line.title.removesuffix(':')[:40]}"
        if not self.reading.table.is_in_place:
            number = line.position if line.is_row else line.position + 1
            return f"{noun(self.side_of(line))} {number}"
        if line.is_row:
            return f"{self.reading.sheet.row_word} {line.position}"
        return f"column {column_letters(line.position)}"

    def place_of(self, *lines: Line) -> str:
        return f"{self.reading.sheet.origin}, {listed(list(map(self.name_of, lines)))}"


def singly(lines: Iterable[Line]) -> list[Sum]:
    """Each as a job or a machine of its own."""
    return [(line,) for line in lines]


def _indices_among(lines: list[Line], wanted: list[Line]) -> list[int]:
    index_of = {line: index for index, line in enumerate(lines)}
    return [index_of[line] for line in wanted]
