"""What python-calamine does not tell: hidden cells, errors, formulas with no value, and formats.

Nothing is found in xlsb, for which there is no library that does.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from fsrun.reading.letters import column_index
from fsrun.reading.number_formats import NumberFormat, excel_format, format_showing, has_text
from fsrun.reading.ods_formats import Formats, attributes, name_of

_WORTH_PARSING = re.compile(rb"""hidden=["'][1t]|t=["']e["']|[<:]f[ >/]""")
_MOST_REPEATS = 2**14  # an ods file repeats its last row or column to the sheet's end
_ODS_CELLS = "content.xml"
_DEFAULT_STYLE = "default-cell-style-name"  # of an ods row or column


class Unseen(NamedTuple):
    """Rows and columns count from 0."""

    hidden_rows: list[int]
    hidden_columns: list[int]
    faults: dict[tuple[int, int], str]  # an error such as "#REF!", or a formula with no value
    formats: dict[tuple[int, int], NumberFormat]  # those that show text with a number
    merged: list[tuple[tuple[int, int], tuple[int, int]]]  # first and last cells; only in ods


def unseen_in(data: bytes) -> dict[str, Unseen]:
    """By the sheet's title."""
    if not _is_archive(data):
        return dict(_in_xls(data))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return dict(_in_xlsx(archive))
        return dict(_in_ods(archive)) if _ODS_CELLS in archive.namelist() else {}


def is_ods(data: bytes) -> bool:
    if not _is_archive(data):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _ODS_CELLS in archive.namelist()


def _is_archive(data: bytes) -> bool:
    return data.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(data))


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Unseen]]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    formats = _xlsx_formats(archive)
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        about = attributes(sheet)
        path = posixpath.normpath(paths.get(about.get("id"), "")).lstrip("/")
        xml = archive.read(path) if path in archive.namelist() else b""
        if xml and (formats or _WORTH_PARSING.search(xml)):
            yield about["name"], _in_xlsx_sheet(xml, formats)


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[str, NumberFormat]:
    """Those with text, by the index of a cell's style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(i): form for i, form in enumerate(map(excel_format, used)) if has_text(form)}


def _in_xlsx_sheet(xml: bytes, formats: dict[str, NumberFormat]) -> Unseen:
    unseen, row = Unseen([], [], {}, {}, []), -1
    for _, element in iterparse(io.BytesIO(xml)):
        is_hidden = element.get("hidden") in ("1", "true")
        if name_of(element) == "col" and is_hidden:
            last = min(int(element.attrib["max"]), _MOST_REPEATS)
            unseen.hidden_columns.extend(range(int(element.attrib["min"]) - 1, last))
        elif name_of(element) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            if is_hidden:
                unseen.hidden_rows.append(row)
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index(letters) if letters else column + 1
                if fault := _xlsx_fault(cell):
                    unseen.faults[row, column] = fault
                elif form := formats.get(cell.get("s", "")):
                    unseen.formats[row, column] = form
            element.clear()
    return unseen


def _xlsx_fault(cell: Element) -> str:
    formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
    if cell.get("t") == "e":
        return value or "#N/A"
    gives_empty_text = cell.get("t") in ("str", "inlineStr")
    return f"={formula}" if formula is not None and not value and not gives_empty_text else ""


def _in_ods(archive: zipfile.ZipFile) -> Iterator[tuple[str, Unseen]]:
    formats = Formats()
    if "styles.xml" in archive.namelist():
        formats.add(fromstring(archive.read("styles.xml")))
    unseen, row, column_styles = Unseen([], [], {}, {}, []), 0, list[str]()
    for _, element in iterparse(archive.open(_ODS_CELLS)):
        name, about = name_of(element), attributes(element)
        is_hidden = about.get("visibility", "visible") != "visible"
        stated = about.get("number-rows-repeated") or about.get("number-columns-repeated")
        repeats = int(stated or 1)
        hidden = min(repeats, _MOST_REPEATS) if is_hidden else 0
        if name == "automatic-styles":
            formats.add(element)
        elif name == "table-column":
            column = len(column_styles)
            unseen.hidden_columns.extend(range(column, column + hidden))
            column_styles += [about.get(_DEFAULT_STYLE, "")] * min(repeats, _MOST_REPEATS)
        elif name == "table-row":
            unseen.hidden_rows.extend(range(row, row + hidden))
            _note_ods_cells(element, range(row, row + repeats), unseen, formats, column_styles)
            row += repeats
            element.clear()
        elif name == "table":
            yield about.get("name", ""), unseen
            unseen, row, column_styles = Unseen([], [], {}, {}, []), 0, []


def _note_ods_cells(
    element: Element, rows: range, unseen: Unseen, formats: Formats, column_styles: list[str]
) -> None:
    column, row_style = 0, attributes(element).get(_DEFAULT_STYLE, "")
    for cell in element:
        about, paragraphs = attributes(cell), cell.findall("{*}p")  # and not a comment's
        shown = "".join(text for line in paragraphs for text in line.itertext()).strip()
        columns = range(column, column + int(about.get("number-columns-repeated", 1)))
        down, across = (int(about.get(f"number-{side}-spanned", 1)) for side in ("rows", "columns"))
        if down * across > 1:
            unseen.merged.append(((rows[0], column), (rows[0] + down - 1, column + across - 1)))
        if "error" in cell.attrib.values():
            unseen.faults[rows[0], column] = shown
        elif "formula" in about and "value-type" not in about and not paragraphs:
            unseen.faults[rows[0], column] = f"={about['formula'].partition('=')[2]}"
        elif about.get("value-type") in ("float", "currency"):
            if about["value-type"] == "currency":  # its shown sign would make a price of it
                shown = ""
            for at in columns[:_MOST_REPEATS]:
                column_style = column_styles[at] if at < len(column_styles) else ""
                style = about.get("style-name") or row_style or column_style
                if has_text(form := _ods_format(formats.of(style), shown)):
                    unseen.formats.update(((row, at), form) for row in rows[:_MOST_REPEATS])
        column = columns.stop


def _ods_format(stored: NumberFormat, shown: str) -> NumberFormat:
    """LibreOffice drops the text of some formats when it saves them, but not from their cells."""
    is_telling = has_text(stored) or any(section.alters for section in stored)
    return stored if is_telling else format_showing(shown)


def _in_xls(data: bytes) -> Iterator[tuple[str, Unseen]]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    codes = [book.format_map.get(style.format_key) for style in book.xf_list]
    forms = (excel_format(code.format_str or "") if code else () for code in codes)
    formats = {index: form for index, form in enumerate(forms) if has_text(form)}
    for sheet in book.sheets():
        rows = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        columns = [column for column, about in sheet.colinfo_map.items() if about.hidden]
        unseen = Unseen(rows, columns, {}, {}, [])
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    unseen.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.xf_index in formats:
                    unseen.formats[row, column] = formats[cell.xf_index]
        yield sheet.name, unseen
