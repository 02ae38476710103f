"""Calendar dates as people write them: 2027-01-04, 4.1.27, 04/01/2027 2:30 PM or 4 Jan 2027."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.reading import words

_DAY_FIRST, _MONTH_FIRST = "day-first", "month-first"

_CLOCK = re.compile(
    r"(?i)(?:[ ,]+|T)(?:at )?(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?|uhr|h)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)\.?|(20\d\d)([01]\d)([0-3]\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_WEEKDAY = re.compile(r"[^\W\d_]{2,12}\.?,? +(?=\d\d?[-./]\d|\d{4}-)")


class Written(NamedTuple):
    text: str
    year: int
    first: int  # the day, unless the order is open
    second: int
    is_open: bool  # either number may be the day, as in 04/01/2027
    clock: tuple[int, int, int]
    is_in_utc: bool

    def moment(self, order: str) -> datetime:
        day, month = self.first, self.second
        if self.is_open and order == _MONTH_FIRST:
            day, month = month, day
        try:
            return datetime(self.year, month, day, *self.clock)
        except ValueError as error:
            how = f" {order}" if self.is_open else ""
            raise InputError(f"{self.text} is no date{how}") from error


def written(text: str) -> Written | None:
    """None unless it has a day, a month and a year."""
    whole = " ".join(text[:80].split())
    clock = _CLOCK.search(whole)
    day = _WEEKDAY.sub("", whole[: clock.start()] if clock else whole, count=1)
    if not (parts := _in_numbers(day) or _with_month_named(day)):
        return None
    is_in_utc = bool(clock and (clock[5] or "").upper() in ("Z", "UTC"))
    return Written(whole, *parts, _time_of_day(clock), is_in_utc)


def order_of(dates: Iterable[Written]) -> str:
    """Where the order is open, a number over 12 must tell it. Else raises InputError."""
    telling = [date for date in dates if date.is_open and date.first != date.second]
    if any(date.first > 12 for date in telling) or not telling:
        return _DAY_FIRST
    if any(date.second > 12 for date in telling):
        return _MONTH_FIRST
    raise InputError(
        f"{telling[0].text} may begin with the day or the month; "
        f"give --dates {_DAY_FIRST} or --dates {_MONTH_FIRST}"
    )


def _in_numbers(day: str) -> tuple[int, int, int, bool] | None:
    """With dots, the day comes first. 27-01-04 may begin with the year, and is left alone."""
    if match := _YEAR_FIRST.fullmatch(day):
        year, month, of_month = map(int, filter(None, match.groups()))
        return year, of_month, month, False
    if (match := _YEAR_LAST.fullmatch(day)) and (match[2] != "-" or len(match[4]) == 4):
        return _year(match[4]), int(match[1]), int(match[3]), match[2] != "."
    return None


def _with_month_named(day: str) -> tuple[int, int, int, bool] | None:
    """The last month that it names, as "mar." is a Tuesday too."""
    months = list(filter(None, map(words.month_number, re.findall(r"[^\W\d_]{3,}", day))))
    numbers = re.findall(r"\d+", day)
    if not months or len(numbers) != 2:
        return None
    of_month, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    is_a_date = len(of_month) < 3 and len(year) in (2, 4)
    return (_year(year), int(of_month), months[-1], False) if is_a_date else None


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)


def _time_of_day(clock: re.Match[str] | None) -> tuple[int, int, int]:
    if not clock:
        return 0, 0, 0
    hour, minute, second = (int(number or 0) for number in clock.groups()[:3])
    if clock[4] and hour <= 12:
        hour = hour % 12 + 12 * (clock[4].lower() == "p")
    return hour, minute, second
