"""Tables that are read by their columns' titles, as solutions and bounds are."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.problem.units import from_text
from fsrun.reading.cells import numbers, workbook
from fsrun.reading.cells.cell import EMPTY, Cell, Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.cells.text import split_at, text_sheet
from fsrun.system import text_files

Titles = tuple[str, ...]
"""The titles that a column may have. Case, spaces, punctuation and brackets do not count."""

INSTANCE: Titles = ("instance", "name", "instance name", "problem")


class Item(NamedTuple):
    """A row below the header."""

    place: str
    cells: dict[str, Cell]  # by lower-case title

    def cell(self, titles: Titles) -> Cell:
        """From the first of these columns that has anything."""
        filled = {_key(title): cell for title, cell in self.cells.items() if cell.text}
        return next((filled[key] for key in map(_key, titles) if key in filled), EMPTY)

    def text(self, *titles: str) -> str:
        return _plain(self.cell(titles).text)

    @property
    def texts(self) -> dict[str, str]:
        return {title: _plain(cell.text) for title, cell in self.cells.items()}


class TableFile:
    def __init__(self, path: Path) -> None:
        self.origin = str(path)
        data = text_files.unpacked(text_files.read_bytes(path), self.origin)
        self._book = workbook.read_sheets(data, self.origin) if workbook.is_workbook(data) else []
        rows = (row.text for sheet in self._book for row in sheet.rows)
        self.text = "\n".join(rows) if self._book else text_files.decode(data, self.origin)

    def items(self, *needed: Titles) -> list[Item] | None:
        """Those below the first row that has one title of each kind. None if there is none."""
        for sheet in self._ways_to_split():
            for index, row in enumerate(sheet.rows):
                keys = {_key(text) for text in row.texts}
                if all(keys.intersection(map(_key, titles)) for titles in needed):
                    return [_item(sheet, row, below) for below in sheet.rows[index + 1 :]]
        return None

    def required_items(self, *needed: Titles) -> list[Item]:
        if (items := self.items(*needed)) is None:
            columns = " and ".join(titles[0] for titles in needed)
            raise InputError(f"{self.origin}: found no header line with the columns {columns}")
        return items

    def sheets(self) -> list[Sheet]:
        return self._book or [text_sheet(self.text, self.origin)]

    def _ways_to_split(self) -> Iterator[Sheet]:
        """The header decides, as a permutation's own spaces and commas would mislead."""
        if not self._book:
            csv.field_size_limit(max(len(self.text), csv.field_size_limit()))  # for a long order
            lines = re.split(r"\r*\n|\r", self.text)
            for separator in ",;\t|":
                with suppress(InputError):
                    yield Sheet(self.origin, split_at(separator, lines, self.origin), "CSV")
        yield from self.sheets()


def scaled_readings(cell: Cell, decimals: int) -> list[int]:
    """What it may be in an instance's scaled unit. There are two for the likes of 1,448."""
    if cell.kind is not Kind.NUMBER or "e" in cell.text.lower():
        return []
    marks = ["."] if cell.is_exact else numbers.fitting_marks(cell.text)
    scaled = (from_text(f"{numbers.value(cell.text, mark):f}", decimals) for mark in marks)
    return list(dict.fromkeys(time for time in scaled if time is not None))


@lru_cache(maxsize=2**12)
def _key(title: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", title[:80].lower())


def _plain(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", text)


def _item(sheet: Sheet, header: Row, row: Row) -> Item:
    if len(row.cells) > len(header.cells):
        counts = f"has {len(row.cells)} cells, but the header has {len(header.cells)}"
        raise InputError(f"{sheet.place(row)}: {counts}")
    return Item(sheet.place(row), {t.lower(): row.at(at) for at, t in enumerate(header.texts)})
