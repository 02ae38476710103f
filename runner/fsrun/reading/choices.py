"""What the user says about a file. It always wins over what fsrun would find."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Literal, NamedTuple

from fsrun.errors import InputError
from fsrun.problem.units import SECONDS_IN
from fsrun.reading.letters import column_index
from fsrun.reading.roles import Rows

_CORNER = r"\$?([A-Za-z]{0,3})\$?([0-9]{0,7})"
_ALLOWED = {
    "rows": ("jobs", "machines"),
    "unit": tuple(SECONDS_IN),
    "hidden": ("read", "skip"),
    "layout": ("table", "size-line", "pairs", "operations"),
    "dates": ("day-first", "month-first"),
}
_FAR = 10**9
NO_SETUPS = "none"


class Area(NamedTuple):
    sheet: str  # empty for any
    rows: range
    columns: range


@dataclass(frozen=True, kw_only=True)
class Choices:
    rows: Rows | None = None
    machines: str | Sequence[str | int] | None = None
    jobs: str | Sequence[str | int] | None = None
    names: str | None = None
    cells: str | None = None
    unit: str | None = None
    hidden: Literal["read", "skip"] | None = None
    layout: str | None = None
    setups: str | None = None  # a sheet of the same workbook; else FILE or FILE#SHEET; or "none"
    dates: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                options = f"{', '.join(allowed[:-1])} or {allowed[-1]}"
                raise InputError(f"{name} must be {options}, not {value!r}")
        for name in ("names", "cells", "setups"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {value!r}")
        if self.setups is not None and not self.setups.strip():
            raise InputError("setups must name a file or a sheet")
        self.areas()
        self.lines("machines")
        self.lines("jobs")

    @property
    def given(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) is not None}

    @property
    def declines_setups(self) -> bool:
        return self.setups is not None and self.setups.casefold() == NO_SETUPS

    def with_paths_from(self, folder: Path) -> "Choices":
        """For those of a config file, whose paths start from its folder."""
        if self.setups is None or self.declines_setups or not file_and_sheet(self.setups, folder):
            return self
        return replace(self, setups=str(folder / os.path.expanduser(self.setups)))  # noqa: PTH111

    def lines(self, side: Rows) -> list[str]:
        """The items of `machines` or of `jobs`."""
        if (listed := getattr(self, side)) is None:
            return []
        if not hasattr(listed, "__iter__"):
            raise InputError(f"{side} must be text or a list, not {listed!r}")
        pieces = listed.split(",") if isinstance(listed, str) else map(str, listed)
        if not (items := [piece.strip() for piece in pieces if piece.strip()]):
            raise InputError(f"the list of {side} is empty")
        return items

    def areas(self) -> list[Area]:
        if self.cells is None:
            return []
        sheet, _, ranges = self.cells.rpartition("!")
        return [_area(sheet.strip("' "), text.strip()) for text in ranges.split(",")]


NO_CHOICES = Choices()


def file_and_sheet(text: str, folder: Path = Path()) -> tuple[Path, str] | None:
    """Of FILE or FILE#SHEET, if there is such a file."""
    for name, sheet in ((text, ""), text.rpartition("#")[::2]):
        path = folder / os.path.expanduser(name)  # noqa: PTH111 - Path's raises on "~typo"
        if name and os.path.isfile(path):  # noqa: PTH113 - Path's raises on a long name
            return path, sheet
    return None


def _area(sheet: str, text: str) -> Area:
    corners = re.fullmatch(f"{_CORNER}:{_CORNER}", text)
    if not corners or not all(text.replace("$", "").split(":")):
        raise InputError(f"bad cells {text!r}; write a range as in B2:F20, B:F or Plan!B2:F20")
    left, top, right, bottom = corners.groups()
    rows = range(int(top or 1), int(bottom or _FAR) + 1)
    columns = range(column_index(left or "A"), column_index(right) + 1 if right else _FAR)
    if not (rows and columns):
        raise InputError(f"the range {text!r} runs backwards")
    return Area(sheet, rows, columns)
