"""The value at which a run is stopped, as the user words it."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from fsrun.errors import InputError

NO_TARGET = -1  # no value is at or below it
_BEST = "best"
_NUMBER = r"([0-9]{1,19}(?:\.[0-9]{0,19})?|\.[0-9]{1,19})"
_LARGEST = 2**63 - 1


@dataclass(frozen=True)
class Target:
    amount: Decimal
    is_relative: bool  # then the amount is in per cent above the best published value

    @classmethod
    def parse(cls, given: object) -> "Target":
        is_number = isinstance(given, Real) and not isinstance(given, bool)
        text = str(given).strip().lower()
        if is_number and "e" in text:
            text = format(Decimal(text), "f")
        if text == _BEST:
            return cls(Decimal(0), is_relative=True)
        if percent := re.fullmatch(rf"(?:(?:{_BEST} ?)?\+ ?)?{_NUMBER} ?%", text):
            return cls(Decimal(percent[1]), is_relative=True)
        if re.fullmatch(_NUMBER, text):
            return cls(Decimal(text), is_relative=False)
        raise InputError(
            f"bad target {given!r}; write best, a per cent above it such as 0.5%, or a value"
        )

    @property
    def label(self) -> str:
        """Equal targets are spelled the same."""
        whole, _, fraction = f"{self.amount:f}".partition(".")
        number = f"{whole}.{fraction}".rstrip("0").rstrip(".")
        if not self.is_relative:
            return number
        return f"{number}%" if self.amount else _BEST

    def value(self, best: int | None, decimals: int) -> int:
        """The largest value that meets it. That and `best` are scaled by `decimals`."""
        if self.is_relative:
            assert best is not None
            exact = best * (1 + Fraction(self.amount) / 100)
        else:
            exact = Fraction(self.amount) * 10**decimals
        return min(math.floor(exact), _LARGEST)
