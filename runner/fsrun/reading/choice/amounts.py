"""Figures beside the times, such as due dates and setups, as numbers in the times' unit."""

from collections.abc import Iterable
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.problem.units import SECONDS_IN, UNIT_NAMES
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.durations import HOURS_FIRST, MINUTES_FIRST
from fsrun.reading.choice import scaling

_MINUS = "-−"


class Amounts(NamedTuple):
    """What is known of the times' unit, by which other figures are converted."""

    unit: str = ""  # of the times
    bare_unit: str = ""  # of numbers that have none
    is_open: bool = False  # the times have several units, so that one is a guess
    has_short_clocks: bool = False  # the user says that 1:30 is a minute and a half

    def values(self, cells: Iterable[Cell], mark: str, own_unit: str = "") -> dict[Cell, float]:
        """Of cells that are times. Raises InputError with the reason, but without a place."""
        distinct = list(dict.fromkeys(cells))
        mark = scaling.decimal_mark(distinct, mark, _no_place)
        return {cell: self._value(cell, mark, own_unit) for cell in distinct}

    def guesses_unit(self, cells: Iterable[Cell], own_unit: str) -> bool:
        are_bare = (cell.kind is Kind.NUMBER and cell.roughly(".") for cell in cells)
        return self.is_open and not own_unit and any(are_bare)

    def guess_in_words(self, noun: str) -> str:
        return (
            f"the {noun} have no unit, and the times have several; they are read as "
            f"{UNIT_NAMES[self.unit]}, but may be in another unit; write theirs in their title, "
            f"or else --unit {self.unit} settles it"
        )

    def clock_format(self, own_unit: str) -> str:
        """As for the times, 1:30 below a title in minutes is a minute and a half."""
        is_short = own_unit in ("min", "s") or (not own_unit and self.has_short_clocks)
        return MINUTES_FIRST if is_short else HOURS_FIRST

    def _value(self, cell: Cell, mark: str, own_unit: str) -> float:
        total = 0.0
        for number, stated in cell.parts(self.clock_format(own_unit)):
            sign = -1 if number[0] in _MINUS else 1
            value = sign * float(scaling.value_of(number.lstrip(_MINUS), cell, mark, _no_place))
            unit = stated or own_unit or self.bare_unit
            if unit and not self.unit:
                raise InputError(
                    f"they are in {UNIT_NAMES[unit]}, but the times have no unit; give --unit"
                )
            total += value * SECONDS_IN[unit] / SECONDS_IN[self.unit] if unit else value
        return total


def open_clock_among(cells: Iterable[Cell]) -> Cell | None:
    return next((cell for cell in cells if cell.is_open_clock and cell.roughly(".")), None)


def _no_place(cell: Cell) -> str:
    return "one of them"
