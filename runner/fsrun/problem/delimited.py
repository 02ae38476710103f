"""Tables of text with a header line, as spreadsheets and other programs save them."""

import csv
import io
from typing import NamedTuple

from fsrun.errors import InputError


class Line(NamedTuple):
    place: str
    cells: dict[str, str]  # by lower-case title

    def text(self, *titles: str) -> str:
        """The first of these columns that has anything."""
        return next((self.cells[title] for title in titles if self.cells.get(title)), "")

    def number(self, *titles: str) -> int | None:
        text = self.text(*titles).removesuffix(".0")  # as pandas writes a column with gaps
        if text and not (text.isascii() and text.isdigit() and len(text) < 19):
            raise InputError(f"{self.place}: {text[:20]!r} is not a whole number of 0 or more")
        return int(text) if text else None


def read_lines(text: str, origin: str, *needed: tuple[str, ...]) -> list[Line]:
    """The lines below the header: the first line that has one title of each `needed` group."""
    csv.field_size_limit(max(len(text), csv.field_size_limit()))  # for a long permutation
    for delimiter in ",;\t":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        for header in reader:
            titles = [title.strip().lower() for title in header]
            if all(set(group) & set(titles) for group in needed):
                return [
                    _line(f"{origin}, line {reader.line_num}", titles, cells)
                    for cells in reader
                    if "".join(cells).strip()
                ]
    columns = " and ".join(" or ".join(group) for group in needed)
    raise InputError(f"{origin}: found no header line with the columns {columns}")


def _line(place: str, titles: list[str], cells: list[str]) -> Line:
    if "".join(cells[len(titles) :]).strip():
        raise InputError(f"{place}: has {len(cells)} cells, but the header has {len(titles)}")
    return Line(place, dict(zip(titles, map(str.strip, cells), strict=False)))
