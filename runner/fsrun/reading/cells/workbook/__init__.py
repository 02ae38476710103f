"""Spreadsheets: xlsx, xls, xlsb and ods.

The library reserves a sheet's whole rectangle, so two far corners in a tiny file can ask for
gigabytes. It therefore runs in a child with a memory limit: `child.py`.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

from fsrun.errors import InputError
from fsrun.problem.instance import MAX_OPERATIONS
from fsrun.reading import words
from fsrun.reading.cells.cell import Cell, Kind, exact_number, typed
from fsrun.reading.cells.sheet import Merge, Sheet, make_rows
from fsrun.reading.cells.text import unclumped
from fsrun.system.text_files import check_bytes

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_CELLS = MAX_OPERATIONS * 11 // 10
_AFTER_A_UNIT = re.compile(r"(?<=[\w.]) ?(?:/ ?[^\W\d]+\.?|\(\D*\))$")  # "min/pc", "h (est.)"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, origin: str) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_archive(data, origin)
    book = _ask_child(data, origin)
    cells = [_cell(*value) for value in book["values"]]
    has_several = sum(not sheet["is_hidden"] for sheet in book["sheets"]) > 1
    return [_sheet(about, cells, origin, has_several) for about in book["sheets"]]


def _sheet(about: dict[str, Any], cells: list[Cell], origin: str, is_one_of_several: bool) -> Sheet:
    """`about` is as the child gives it, with indices into `cells`."""
    needs_its_title = is_one_of_several or about["is_hidden"]
    rows = (list(map(cells.__getitem__, row)) for row in about["rows"])
    return Sheet(
        f"{origin}, sheet {about['title']}" if needs_its_title else origin,
        unclumped(make_rows(enumerate(rows, 1))),
        "spreadsheet",
        about["title"],
        row_word="row",
        is_hidden=about["is_hidden"],
        hidden_rows=frozenset(about["hidden_rows"]),
        hidden_columns=frozenset(about["hidden_columns"]),
        merged=tuple(
            Merge(range(top + 1, bottom + 2), range(left, right + 1), cells[value])
            for top, left, bottom, right, value in about["merged"]
        ),
    )


def _cell(kind: str, text: str) -> Cell:
    if kind == "TEXT":
        return typed(text)
    if kind != "NUMBER":
        return Cell(Kind[kind], text, is_exact=True)
    number, _, suffix = text.partition(" ")  # which its format shows
    if suffix and typed(text).kind is Kind.AMOUNT:
        return typed(text)
    return exact_number(number).with_unit(words.unit_named(_AFTER_A_UNIT.sub("", suffix)))


def _check_archive(data: bytes, origin: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(item.file_size for item in archive.infolist()), origin, "unpacks to")
            if not {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                raise InputError(f"{origin}: a zip archive, and no spreadsheet; unpack it first")
    except (
        zipfile.BadZipFile,
        zlib.error,
        NotImplementedError,
        ValueError,
        OverflowError,
    ) as error:
        raise InputError(f"{origin}: a damaged spreadsheet ({error})") from error


def _ask_child(data: bytes, origin: str) -> Any:
    script = Path(__file__).with_name("child.py")
    command = [sys.executable, "-P", str(script), str(_MAX_CELLS)]
    child = subprocess.run(command, input=data, capture_output=True)
    if not child.returncode:
        return json.loads(child.stdout)
    complaint = child.stderr.decode(errors="replace").strip()
    if child.returncode < 0 or "MemoryError" in complaint or "limit exceeded" in complaint:
        raise InputError(f"{origin}: its cells span more than the limit of {_MAX_CELLS:,}")
    raise InputError(f"{origin}: cannot be read as a spreadsheet ({complaint.splitlines()[-1]})")
