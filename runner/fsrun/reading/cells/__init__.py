"""The first stage: from a file's bytes to typed cells, in sheets or in nested values."""

import numpy as np

from fsrun.errors import InputError
from fsrun.problem.instance import MAX_OPERATIONS
from fsrun.reading import words
from fsrun.reading.cells import workbook
from fsrun.reading.cells.document import Document
from fsrun.reading.cells.json_text import json_document
from fsrun.reading.cells.model_text import model_document
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.cells.text import text_sheet
from fsrun.system import text_files

_MAX_NUMBERS = MAX_OPERATIONS + 1_000_000  # with room for labels and sizes
_CHUNK_BYTES = 2**22


def typed_cells(data: bytes, origin: str) -> list[Sheet] | Document:
    text = _sheets_or_text(data, origin)
    if not isinstance(text, str):
        return text
    if not text or text.isspace():
        raise InputError(f"{origin}: the file is empty")
    if text.startswith("```"):  # as pasted from Markdown
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    return json_document(text, origin) or model_document(text, origin) or [text_sheet(text, origin)]


def _sheets_or_text(data: bytes, origin: str) -> list[Sheet] | str:
    data = text_files.unpacked(data, origin)
    if workbook.is_workbook(data):
        return workbook.read_sheets(data, origin)
    if _has_too_many_numbers(data):
        raise InputError(f"{origin}: over the limit of {MAX_OPERATIONS:,} operations")
    return text_files.decode(data, origin, words.is_listed)


def _has_too_many_numbers(data: bytes) -> bool:
    """Counted in the bytes, before each has become an object."""
    if len(data) <= _MAX_NUMBERS:
        return False
    if max(map(data.count, b",;\t")) > 2 * _MAX_NUMBERS:
        return True
    count = 0
    # Beside semicolons, commas are decimal marks.
    within_numbers = b"\0.:e+-," if b";" in data[:_CHUNK_BYTES] else b"\0.:e+-"
    for start in range(0, len(data), _CHUNK_BYTES):
        chunk = data[start : start + _CHUNK_BYTES].translate(None, within_numbers)
        is_digit = np.frombuffer(chunk, np.uint8) - ord("0") < 10
        count += int(np.count_nonzero(is_digit[1:] > is_digit[:-1]))
        if count > _MAX_NUMBERS:
            return True
    return False
