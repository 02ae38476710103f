"""What `--vary` says: a parameter with its choices, or with a range."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fsrun.errors import InputError
from fsrun.request.variants import read_value

Value = int | float | str | bool | None
Varied = str | Sequence[str] | Mapping[str, Value | Iterable[Value]]
"""Words such as `d=2,4,6`, or each parameter's values by its name."""

MOST_SETTINGS = 100_000
_FORMS = "write it as d=2,4,6, d=1..8 or t=0.1..2.0"


@dataclass(frozen=True)
class Choice:
    name: str
    values: tuple[Value, ...]


@dataclass(frozen=True)
class Range:
    """Both ends are a part of it."""

    name: str
    low: float
    high: float
    is_whole: bool

    def as_choice(self) -> Choice:
        if not self.is_whole:
            raise InputError(
                f"{self.name}={self.low}..{self.high} has endlessly many values; "
                "list some with commas, or give just the range to `fsrun tune`"
            )
        _check_count(self.name, int(self.high - self.low) + 1)
        return Choice(self.name, tuple(range(int(self.low), int(self.high) + 1)))


Axis = Choice | Range


def parse_axes(varied: Varied) -> list[Axis]:
    given: Iterable[tuple[str, Any]]
    if isinstance(varied, Mapping):
        given = varied.items()
    else:
        is_list = isinstance(varied, Iterable) and not isinstance(varied, str)
        given = map(_name_and_text, varied if is_list else [varied])
    axes: dict[str, Axis] = {}
    for name, values in given:
        if not str(name).isidentifier():
            raise InputError(f"{name!r} is no name of a parameter; {_FORMS}")
        if name in axes:
            raise InputError(f"{name} is varied twice; give all its values at once, with commas")
        axes[name] = _of_text(name, values) if isinstance(values, str) else _of_items(name, values)
    return list(axes.values())


def choice_of(name: str, values: Iterable[Value]) -> Choice:
    """Each value once. 1 and 1.0 are the same, but True is another."""
    unique: dict[tuple[bool, Value], Value] = {}
    for value in values:
        unique.setdefault((isinstance(value, bool), value), value)
        _check_count(name, len(unique))
    if not unique:
        raise InputError(f"{name} has no values to vary over; {_FORMS}")
    return Choice(name, tuple(unique.values()))


def _name_and_text(word: object) -> tuple[str, str]:
    name, is_set, text = str(word).partition("=")
    if not is_set:
        raise InputError(f"cannot vary {word!r}; {_FORMS}")
    return name.strip(), text


def _of_text(name: str, text: str) -> Axis:
    if "=" in text:
        raise InputError(f"cannot vary {name}={text}; give each parameter a --vary of its own")
    parts = [_part(name, word) for word in map(str.strip, text.split(",")) if word]
    if len(parts) == 1:
        return parts[0]
    choices = (part.as_choice() if isinstance(part, Range) else part for part in parts)
    return choice_of(name, (value for choice in choices for value in choice.values))


def _part(name: str, word: str) -> Axis:
    if ends := re.fullmatch(r"([\d.]+)-([\d.]+)", word):
        raise InputError(f"bad range {name}={word}; write it as {name}={ends[1]}..{ends[2]}")
    is_a_path = "/" in word and not word[0].isdigit()
    if ".." not in word or is_a_path:
        return _of_items(name, [read_value(word)])
    low, high = (read_value(end.strip()) for end in word.split("..", 1))
    if "..." in word or not (_is_number(low) and _is_number(high)):
        raise InputError(f"bad range {name}={word}; give two numbers, as in 1..8 or 0.1..2.0")
    if low > high:
        raise InputError(f"the range {name}={word} runs backwards; did you mean {high}..{low}?")
    if low == high:
        return Choice(name, (low,))
    return Range(name, low, high, is_whole=isinstance(low + high, int))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**63


def _of_items(name: str, items: object) -> Axis:
    if isinstance(items, range) and items.step == 1 and items.stop - items.start > 1:
        return Range(name, items.start, items.stop - 1, is_whole=True)
    listed = items if isinstance(items, Iterable) else [items]
    return choice_of(name, (_plain(name, item) for item in listed))


def _plain(name: str, item: Any) -> Value:
    """One that can stand in a variant's name."""
    value = item.item() if getattr(item, "ndim", None) == 0 else item  # numpy's scalars
    is_nan = isinstance(value, float) and math.isnan(value)
    if is_nan or not isinstance(value, Value) or re.search(r"[][,=]", str(value)):
        raise InputError(f"{name} cannot be {item!r}; give numbers, words, true or false")
    return value


def _check_count(name: str, count: int) -> None:
    if count > MOST_SETTINGS:
        raise InputError(f"{name} has more than the limit of {MOST_SETTINGS:,} values; list fewer")
