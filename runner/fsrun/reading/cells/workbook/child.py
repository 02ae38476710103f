"""A script: a workbook on standard input, and its sheets as JSON on the output.

Its rows point into one list of values, each with its kind. It imports little, as it runs for every
workbook.
"""

import io
import json
import re
import runpy
import sys
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    MergedCellsNotSupported,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from fsrun.reading.number_formats import text_beside
from fsrun.system.resources import forbid_core_dumps, limit_memory

_MAX_MEMORY = 3 * 2**30
# A time of over 24 hours may come as a date just after one of these.
_EXCEL_DAY_ZERO, _ODS_DAY_ZERO = datetime(1899, 12, 31), datetime(1899, 12, 30)
_LONG_ODS_TIME = re.compile(r"(-?)P(?:(\d{1,6})D)?T(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
_Value = tuple[str, str]
_Corners = tuple[tuple[int, int], tuple[int, int]]


def _value(cell: object, day_zero: datetime) -> _Value:
    if isinstance(cell, str) and (iso := _LONG_ODS_TIME.fullmatch(cell)):  # from 24 hours on
        days, hours, minutes, seconds = (float(part or 0) for part in iso.groups()[1:])
        cell = timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if iso[1] else 1)
    if isinstance(cell, str | bool):
        return "TEXT", str(cell)
    if isinstance(cell, int | float):
        return "NUMBER", str(int(cell)) if float(cell).is_integer() else f"{cell:.15g}"
    if isinstance(cell, time):
        cell = datetime.combine(day_zero, cell)
    elif isinstance(cell, date) and not isinstance(cell, datetime):
        cell = datetime.combine(cell, time())
    if isinstance(cell, datetime):
        if cell.year > 1900:
            return "DATE", cell.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        cell = cell - day_zero
    assert isinstance(cell, timedelta)
    seconds = round(cell.total_seconds(), 2)  # a day's fraction is a float, and not exact
    if seconds < 0:
        return "TEXT", f"{seconds:g} s"
    return "DURATION", f"{seconds:.15g} s" if seconds % 60 else f"{seconds // 60:.0f} min"


def _sheet_and_merges(book: CalamineWorkbook, title: str) -> tuple[CalamineSheet, list[_Corners]]:
    try:
        sheet = book.get_sheet_by_name(title, load_merged_cells=True)
    except MergedCellsNotSupported:  # in ods, where `unseen.py` finds them
        return book.get_sheet_by_name(title, load_merged_cells=False), []
    return sheet, sheet.merged_cell_ranges


def _with_values(merged: list[_Corners], rows: list[list[int]]) -> list[tuple[int, ...]]:
    """The corners of those that are not empty, cut to the rows in use, and their values."""
    return [
        (top, left, min(bottom, len(rows) - 1), min(right, len(rows[top]) - 1), rows[top][left])
        for (top, left), (bottom, right) in merged
        if top < len(rows) and left < len(rows[top]) and rows[top][left]
    ]


def _main(most_cells: int) -> None:
    limit_memory(_MAX_MEMORY)
    forbid_core_dumps()
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    # By its path, as importing it would bring in all of the reader.
    module = runpy.run_path(str(Path(__file__).with_name("unseen.py")))
    unseen = module["unseen_in"](data)
    day_zero = _ODS_DAY_ZERO if module["is_ods"](data) else _EXCEL_DAY_ZERO
    values: dict[_Value, int] = {("TEXT", ""): 0}

    def index_of(value: _Value) -> int:
        return values.setdefault(value, len(values))

    sheets: list[dict[str, Any]] = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden, rows = about.visible != SheetVisibleEnum.Visible, list[list[int]]()
        hidden_rows, hidden_columns, faults, formats, merged = unseen.get(
            about.name, ([], [], {}, {}, [])
        )
        if not is_hidden:
            sheet, merges = _sheet_and_merges(book, about.name)
            merged += merges
            ends = [sheet.end or (0, 0), *faults]
            height, width = (max(side) + 1 for side in zip(*ends, strict=True))
            most_cells -= height * width
            if most_cells < 0:
                raise MemoryError
            cells = sheet.to_python(skip_empty_area=False)
            rows = [[index_of(_value(cell, day_zero)) for cell in row] for row in cells]
            for (row, column), form in formats.items():
                is_there = row < len(cells) and column < len(cells[row])
                if is_there and (value := _value(cells[row][column], day_zero))[0] == "NUMBER":
                    text = f"{value[1]} {text_beside(float(value[1]), form)}"
                    rows[row][column] = index_of(("NUMBER", text.strip()))
            rows += [[] for _ in range(height - len(rows))]
            for (row, column), text in faults.items():
                rows[row] += [0] * (column + 1 - len(rows[row]))
                rows[row][column] = index_of(("ERROR", text))
        sheets.append(
            {
                "title": about.name,
                "is_hidden": is_hidden,
                "rows": rows,
                "hidden_rows": [row + 1 for row in hidden_rows if row < len(rows)],
                "hidden_columns": hidden_columns,
                "merged": _with_values(merged, rows),
            }
        )
    sys.stdout.write(json.dumps({"values": list(values), "sheets": sheets}))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
