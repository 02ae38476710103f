"""Durations as people write them: 1:30, 00:45:00, 15 min, 1.5 h, 1h30 or PT15M."""

import re

from fsrun.reading import words
from fsrun.reading.cells.numbers import is_number

Part = tuple[str, str]
"""A number as it is written, and its unit."""

HOURS_FIRST, MINUTES_FIRST = "h:mm", "m:ss"
"""The formats that a clock time such as 1:30 may have."""

_CLOCK = re.compile(
    r"(?:(\d+) days?,? )?(\d+):([0-5]\d(?:[.,]\d+)?)(?::([0-5]\d(?:[.,]\d+)?))?(.*)"
)
_PART = re.compile(
    r"(\d[\d.,]*(?:[ '\xa0\u202f]\d{3}[\d.,]*)*)\s*([^\W\d_]+|''|['\"\N{PRIME}″]|$)\.?\s*"
)
_SHORT_UNITS = {"m": "min", "H": "h", "'": "min", "\N{PRIME}": "min", "''": "s", '"': "s", "″": "s"}
_FINER = {"h": "min", "min": "s"}


def duration_parts(text: str, clock_format: str = HOURS_FIRST) -> list[Part]:
    """Empty if the text is no duration."""
    if clock := _CLOCK.fullmatch(text):
        return _clock_parts(clock, clock_format)
    text = text[2:].lower() if text.startswith("PT") else text
    parts: list[Part] = []
    position = 0
    while match := _PART.match(text, position):
        number, word = match.groups()
        implied = _FINER.get(parts[-1][1], "") if parts else ""  # as for the 30 of 1h30
        unit = _unit(word) if word else implied
        if not unit or not is_number(number):
            return []
        parts.append((number, unit))
        position = match.end()
    return parts if position == len(text) else []


def is_open_clock(text: str) -> bool:
    """Whether it is like 1:30, which may be hours and minutes, or minutes and seconds."""
    clock = _CLOCK.fullmatch(text)
    return clock is not None and not (clock[1] or clock[4] or clock[5])


def _unit(word: str) -> str:
    return _SHORT_UNITS.get(word) or words.unit_named(word)


def _clock_parts(clock: re.Match[str], clock_format: str) -> list[Part]:
    days, first, second, third, word = clock.groups()
    unit = _unit(word.strip())
    if word and unit not in _FINER:
        return []
    begins_with_minutes = unit == "min" if unit else clock_format == MINUTES_FIRST
    is_in_seconds = begins_with_minutes and not third
    parts = [(first, "min"), (second, "s")] if is_in_seconds else [(first, "h"), (second, "min")]
    # Seconds that are all zero are no reason to count in seconds.
    outer = [(days or "", "d"), (third or "", "s")]
    return parts + [(number, unit) for number, unit in outer if number.strip("0.,")]
