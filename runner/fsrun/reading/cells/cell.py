"""A cell, and what kind of thing its text is."""

import math
import re
from enum import Enum, auto
from functools import lru_cache

from fsrun.problem.units import SECONDS_IN
from fsrun.reading import words
from fsrun.reading.cells import numbers
from fsrun.reading.cells.durations import HOURS_FIRST, Part, duration_parts, is_open_clock

_DASHES = re.compile("[-−\N{HYPHEN}-\N{EM DASH}]{1,3}")
_DATE = re.compile(r"(?:\d{1,4}([-./])\d\d?\1\d{1,4}|\d\d?\.\d\d?\.)(?:[ T]+\d\d?:\d\d.*)?")
_DAY_AND_MONTH = re.compile(r"(?:\d\d?\.?[ -]?(\w{3,9})\.?|(\w{3,9})\.? \d\d?)(?:,?[ -]\d{2,4})?")
_SIGN = r"[€$£%]|(?i:eur|usd|gbp|pln|chf|czk|sek|zł|kč|kr|kg|mm|cm|pcs?|stk|szt|ks|pz|uds)\.?"
_AMOUNT = re.compile(rf"(?:R?{_SIGN}) ?\d[\d.,' \xa0]*|\d[\d.,' \xa0]*(?:,-)? ?(?:{_SIGN})")
_ERROR = re.compile(r"#(?:N/A|NV|[A-ZÄÖÜ/0]{3,12}[!?]|#{2,})|Err:\d{3}|=[A-Z$(].*")
_LONGEST_FIGURE = 60


class Kind(Enum):
    EMPTY = auto()
    TEXT = auto()
    DATE = auto()
    AMOUNT = auto()  # of money, or of anything else but time
    NUMBER = auto()
    DURATION = auto()
    DASH = auto()
    PLACEHOLDER = auto()  # such as "TBD"
    ERROR = auto()  # a formula's error, or a formula without a value


_TIMES = (Kind.NUMBER, Kind.DURATION, Kind.DASH)


class Cell:
    """Equal cells are mostly one object, so a set of a million times stays small."""

    __slots__ = ("is_exact", "is_figure", "kind", "text")

    def __init__(self, kind: Kind, text: str, is_exact: bool = False) -> None:
        self.kind, self.text = kind, text
        self.is_exact = is_exact  # a program stored it as a number, so its point is a decimal point
        self.is_figure = kind in _TIMES or kind in (Kind.PLACEHOLDER, Kind.ERROR)

    def __repr__(self) -> str:
        return repr(self.text if len(self.text) <= 24 else f"{self.text[:20]}…")

    @property
    def is_time(self) -> bool:
        return self.kind in _TIMES

    @property
    def is_whole(self) -> bool:
        return self.kind is Kind.NUMBER and self.text.isdecimal() and len(self.text) < 19

    @property
    def is_open_clock(self) -> bool:
        return self.kind is Kind.DURATION and is_open_clock(self.text)

    def parts(self, clock_format: str = HOURS_FIRST) -> list[Part]:
        """The numbers that it adds up, each with its unit or with none."""
        if self.kind is Kind.NUMBER:
            return [(self.text, "")]
        if self.kind is not Kind.DURATION:
            return []
        number, _, unit = self.text.rpartition(" ")  # from `with_unit`, it may be negative
        return duration_parts(self.text, clock_format) or [(number, unit)]

    def with_unit(self, unit: str) -> "Cell":
        """A bare number as a duration."""
        is_bare = self.kind is Kind.NUMBER and bool(unit)
        return Cell(Kind.DURATION, f"{self.text} {unit}", self.is_exact) if is_bare else self

    def roughly(self, usual_mark: str, bare_unit: str = "") -> float:
        """In minutes if it has a unit, for comparing sizes. NaN for what is no time."""
        if not self.is_time:
            return math.nan
        mark = "." if self.is_exact else usual_mark
        return sum(
            numbers.roughly(number, mark) * SECONDS_IN[unit or bare_unit or "min"] / 60
            for number, unit in self.parts()
        )


EMPTY = Cell(Kind.EMPTY, "")


@lru_cache(maxsize=2**16)
def typed(text: str) -> Cell:
    """The cell that a person typed."""
    text = text.strip()
    return Cell(_kind_of(text), text) if text else EMPTY


@lru_cache(maxsize=2**16)
def exact_number(text: str) -> Cell:
    is_finite = numbers.is_number(text)
    return Cell(Kind.NUMBER if is_finite else Kind.PLACEHOLDER, text, is_exact=True)


def label(text: str) -> Cell:
    """A cell that is known to be a name or a title, even if it looks like a number."""
    return Cell(Kind.TEXT, text) if text else EMPTY


def _kind_of(text: str) -> Kind:
    if numbers.is_number(text):
        return Kind.NUMBER
    if _ERROR.fullmatch(text):
        return Kind.ERROR
    if len(text) > _LONGEST_FIGURE:
        return Kind.TEXT
    if _DASHES.fullmatch(text):
        return Kind.DASH
    if duration_parts(text):
        return Kind.DURATION
    if _DATE.fullmatch(text) or _names_a_day(text):
        return Kind.DATE
    if _AMOUNT.fullmatch(text):
        return Kind.AMOUNT
    is_placeholder = not text.strip("?") or (len(text) < 9 and words.is_a("placeholder", text))
    return Kind.PLACEHOLDER if is_placeholder else Kind.TEXT


def _names_a_day(text: str) -> bool:
    match = _DAY_AND_MONTH.fullmatch(text)
    return match is not None and words.is_a("month", match[1] or match[2])
