"""The parameters that a tuning searches, as the optimiser sees them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

Point = dict[str, float]
"""A setting as numbers: a range's value, or the place of a choice in its list."""

_WIDE = 100  # the ratio of a range's ends from which it is searched on a logarithmic scale


@dataclass(frozen=True)
class Options:
    name: str
    values: tuple[Any, ...]

    @classmethod
    def of(cls, name: str, values: Sequence[Any]) -> "Options":
        """Numbers are put in order, so that a result tells of its neighbours."""
        return cls(name, tuple(sorted(values) if _are_numbers(values) else values))

    @property
    def is_ordered(self) -> bool:
        return _are_numbers(self.values)

    @property
    def size(self) -> int:
        return len(self.values)

    def rounded(self, place: float) -> float:
        return place

    def value_at(self, place: float) -> Any:
        return self.values[int(place)]

    def place_of(self, value: Any) -> float | None:
        return self.values.index(value) if value in self.values else None

    def __str__(self) -> str:
        return f"{self.name}={','.join(map(str, self.values))}"


@dataclass(frozen=True)
class Interval:
    name: str
    low: float
    high: float
    is_whole: bool

    @property
    def is_logarithmic(self) -> bool:
        return self.low > 0 and self.high >= _WIDE * self.low

    @property
    def size(self) -> float:
        if self.is_whole or self.low == self.high:
            return int(self.high - self.low) + 1
        return math.inf

    def rounded(self, place: float) -> float:
        """To three digits of the range, which keeps names short and loses nothing measurable."""
        if self.is_whole or self.low == self.high:
            return place
        scale = place if self.is_logarithmic else self.high - self.low
        digits = 2 - math.floor(math.log10(scale))
        return float(min(max(round(place, digits), self.low), self.high))

    def value_at(self, place: float) -> Any:
        return int(place) if self.is_whole else float(place)

    def place_of(self, value: Any) -> float | None:
        is_inside = _are_numbers([value]) and self.low <= value <= self.high
        return value if is_inside and self.value_at(value) == value else None

    def __str__(self) -> str:
        return f"{self.name}={self.value_at(self.low)}..{self.value_at(self.high)}"


Dimension = Options | Interval


def setting_at(dimensions: Sequence[Dimension], point: Point) -> dict[str, Any]:
    return {each.name: each.value_at(point[each.name]) for each in dimensions}


def point_of(dimensions: Sequence[Dimension], setting: Mapping[str, Any]) -> Point | None:
    """None for a setting that lies outside the search, or is not known in full."""
    if any(each.name not in setting for each in dimensions):
        return None
    places = {each.name: each.place_of(setting[each.name]) for each in dimensions}
    point = {name: place for name, place in places.items() if place is not None}
    return point if len(point) == len(dimensions) else None


def _are_numbers(values: Sequence[Any]) -> bool:
    return all(isinstance(value, Real) and not isinstance(value, bool) for value in values)
