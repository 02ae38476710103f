"""CSV files and workbooks that are safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

MOST_SHEET_ROWS = 2**20 - 1  # below the header

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROWS_MEASURED, _WIDEST_COLUMN = 1000, 40
_ROOM_FOR_FILTER = 4  # letters


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    # Without the mark, Excel reads UTF-8 as its local code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _inert(cell: object) -> object:
    """A name such as =A1 gets the apostrophe that marks text."""
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    is_formula = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def as_xlsx(sheets: Mapping[str, Iterable[Sequence[object]]], red_if: str) -> bytes:
    """Each sheet's first row is its header. A row is red if its `red_if` column is above 0."""
    from openpyxl import Workbook  # slow to import

    book, file = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows, red_if)
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: Iterable[Sequence[object]], red_if: str) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.formatting.rule import FormulaRule
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def typed(value: object) -> Any:
        if isinstance(value, str):
            cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
            cell.data_type = "s"  # else =A1 would be a formula, and #N/A an error
        elif isinstance(value, datetime):
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
        else:
            return value
        return cell

    rest = iter(rows)
    titles, *first = measured = list(islice(rest, _ROWS_MEASURED))
    letters = [get_column_letter(number) for number in range(1, len(titles) + 1)]
    for letter, cells in zip(letters, zip(*measured, strict=True), strict=True):
        width = max(len(str(cell)) for cell in cells) + _ROOM_FOR_FILTER
        sheet.column_dimensions[letter].width = min(width, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"

    header = [typed(title) for title in titles]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    last_row = 1
    for row in chain(first, rest):
        sheet.append([typed(value) for value in row])
        last_row += 1
    sheet.auto_filter.ref = f"A1:{letters[-1]}{last_row}"
    if red_if in titles:
        rule = FormulaRule([f"${letters[titles.index(red_if)]}2>0"], font=Font(color="C00000"))
        sheet.conditional_formatting.add(f"A2:{letters[-1]}{last_row}", rule)
