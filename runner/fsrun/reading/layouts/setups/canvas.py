"""A sheet from which tables of setups are cut out, one after another."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Cell, Kind
from fsrun.reading.cells.sheet import Row, Sheet, trimmed
from fsrun.reading.layouts.header import holds_units
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable
from fsrun.reading.letters import column_letters

_MOST_HEADINGS = 4  # lines
_LONGEST_FAR_HEADING = 3  # words
_SAMPLE = 30  # rows
_NO_ROW = Row(0, [])


class Canvas:
    """Rows are known by their index, which stays the same when their cells are cut."""

    def __init__(self, sheet: Sheet, is_chosen: bool) -> None:
        """`is_chosen` if the user says that it holds setups."""
        self.sheet, self.rows, self.is_chosen = sheet, list(sheet.rows), is_chosen
        self.is_about_setups = is_chosen or titles.speaks_of_setups(sheet.title)
        self.tables: list[SetupTable] = []
        self._tables_at: dict[int, list[SetupTable]] = {}  # by their first row
        self._notes: list[str] = []  # these hold for the later tables too

    def row(self, index: int) -> Row:
        return self.rows[index] if 0 <= index < len(self.rows) else _NO_ROW

    def cells(self, index: int, columns: range) -> list[Cell]:
        cells = self.row(index).cells[columns.start : columns.stop]
        return cells + [EMPTY] * (len(columns) - len(cells))

    def text(self, index: int, columns: range) -> str:
        return " ".join(cell.text for cell in self.cells(index, columns) if cell.text)

    def is_apart(self, index: int) -> bool:
        """Whether an empty line stands above it."""
        return self.row(index).follows_gap

    def holds_units(self, index: int, columns: range) -> bool:
        """As a row below a header may."""
        return holds_units(Row(0, [cell for cell in self.cells(index, columns) if cell.text]))

    def possible_headers(self) -> Iterator[int]:
        """Passing over rows that are like the one above keeps a large file fast."""
        for index in range(len(self.rows)):
            row, above = self.rows[index], self.row(index - 1)
            is_alike = (len(row.cells), row.figures) == (len(above.cells), above.figures)
            if len(row.cells) > 1 and not (is_alike and row.figures and not row.follows_gap):
                yield index

    def headings(self, top: int, columns: range) -> dict[int, str]:
        """The lines of text just above a table, the nearest first."""
        found, is_far = dict[int, str](), False
        for index in range(top - 1, max(top - 1 - _MOST_HEADINGS, -1), -1):
            whole = self.sheet.rows[index].cells[columns.start : columns.stop]
            text = self.text(index, columns)
            is_cut = not text and any(cell.text for cell in whole)
            if is_cut or not _is_a_heading([cell for cell in whole if cell.text]):
                break
            is_far = is_far or self.is_apart(index + 1) or not text
            ends_a_table = index and self.sheet.rows[index - 1].figures and not self.is_apart(index)
            if is_far and ends_a_table and titles.limits_machines(text):
                break
            is_short = len(text.split()) <= _LONGEST_FAR_HEADING
            if text and (not is_far or is_short or _is_a_note(text)):
                found[index] = text
        return found

    def cut(
        self, rows: range, columns: range, matrices: list[Matrix], corner: str = ""
    ) -> SetupTable:
        """With the titles above it and to its left, and a note below."""
        wide = self._with_margin(rows, columns)
        headings, below = self.headings(rows.start, wide), self.text(rows.stop, wide)
        beside = self.text(rows.start, range(wide.start, columns.start))
        is_a_footnote = _is_a_note(below) and not self.row(rows.stop + 1).figures
        self._notes += filter(_is_a_note, [beside, *headings.values()])
        if is_a_footnote:
            self._notes.append(below)
        page_title = "" if self.tables or headings else self._page_title(rows.start)
        own = list(filter(None, [corner, beside, *headings.values(), page_title, self.sheet.title]))
        first, last = (self.sheet.rows[index].number for index in (rows[0], rows[-1]))
        area = f"cells {column_letters(columns[0])}{first}:{column_letters(columns[-1])}{last}"
        table = SetupTable(self.sheet, matrices, own, area, f"{self.sheet.origin}, {area}")
        table.unit = titles.unit_in([*own, *self.notes])
        is_named = any(map(titles.speaks_of_setups, [*own, *self.notes]))
        table.is_titled = self.is_about_setups or is_named
        for index in (*headings, *rows):
            self._blank(index, wide)
        self.tables.append(table)
        self._tables_at.setdefault(rows.start, []).append(table)
        return table

    def share_remarks(self) -> None:
        """Text that is left over goes with the table above it or beside it, or with the first."""
        if not self.tables:
            return
        first_top = min(self._tables_at)
        has_other_tables = any(row.figures > 1 for row in self.rows)
        for index, row in enumerate(self.rows):
            if row.has_numbers or not row.cells:
                continue
            if not has_other_tables or titles.limits_machines(row.text):
                top = max((top for top in self._tables_at if top <= index), default=first_top)
                for table in self._tables_at[top]:
                    table.remarks.append(row.text)

    @property
    def notes(self) -> list[str]:
        """The latest first."""
        return [*reversed(self._notes), *self._page_notes]

    def rest(self) -> Sheet:
        if not self.tables:
            return self.sheet
        rows, follows_gap = list[Row](), False
        for row in self.rows:
            if row.cells:
                rows.append(replace(row, follows_gap=True) if follows_gap else row)
            follows_gap = not row.cells
        return replace(self.sheet, rows=rows)

    @cached_property
    def _page_notes(self) -> list[str]:
        """On a sheet of setups, one that names no machine holds wherever it stands."""
        rows = self.sheet.rows if self.is_about_setups else []
        cells = (cell for row in rows if not row.is_bare for cell in row.filled)
        texts = dict.fromkeys(cell.text for cell in cells if cell.kind is Kind.TEXT)
        # "Std" by itself may be a family.
        notes = (
            text for text in texts if words.units_spelt_out(text) or not words.unit_named(text)
        )
        return [text for text in notes if _is_a_note(text) and not titles.own_words(text)]

    def _page_title(self, top: int) -> str:
        first = self.rows[0].label if top and self.is_about_setups and self.rows[0].cells else ""
        return first if titles.speaks_of_setups(first) else ""

    def _with_margin(self, rows: range, columns: range) -> range:
        """The empty columns on its left, as a title may begin there."""
        body = self.sheet.rows[rows.start + 1 : rows.stop][:_SAMPLE]
        start = columns.start
        while start and not any(row.at(start - 1).text for row in body):
            start -= 1
        is_beside_another = bool(start)  # whose titles may reach into the margin
        return columns if is_beside_another else range(columns.stop)

    def _blank(self, index: int, columns: range) -> None:
        cells = self.rows[index].cells
        kept = [*cells[: columns.start], *[EMPTY] * len(columns), *cells[columns.stop :]]
        self.rows[index] = replace(self.rows[index], cells=trimmed(kept))


def _is_a_heading(cells: list[Cell]) -> bool:
    """It may end in a number, as "Machine 2" does where spaces separate cells."""
    figures = [at for at, cell in enumerate(cells) if cell.is_figure]
    is_numbered = len(cells) > 1 and figures == [len(cells) - 1]
    return not figures or (is_numbered and titles.is_usual(cells[-2].text))


def _is_a_note(text: str) -> bool:
    """Whether it speaks of setups, or only of their unit or their direction."""
    is_only_a_unit = bool(titles.unit_in([text])) and not titles.own_words(text)
    return titles.speaks_of_setups(text) or is_only_a_unit or bool(titles.rows_by_note(text))
