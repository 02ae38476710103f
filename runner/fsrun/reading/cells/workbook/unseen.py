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
from fsrun.reading.ods_formats import Formats, attributes

_WORTH_PARSING = re.compile(rb"""hidden=["'][1t]|t=["']e["']|[<:]f[ >/]""")
_MOST_REPEATS = 2**14  # an ods file repeats its last row or column to the sheet's end
_DEFAULT_STYLE = "default-cell-style-name"  # of an ods row or column


class Unseen(NamedTuple):
    """Rows and columns count from 0."""

    hidden_rows: list[int]
    hidden_columns: list[int]
    faults: dict[tuple[int, int], str]  # an error such as "#REF!", or a formula with no value
    suffixes: dict[tuple[int, int], str]  # what a number's format shows with it, such as "h"
    merged: list[tuple[tuple[int, int], tuple[int, int]]]  # first and last cells; only in ods


def unseen_in(data: bytes) -> dict[str, Unseen]:
    """By the sheet's title."""
    if not zipfile.is_zipfile(io.BytesIO(data)) or not data.startswith(b"PK"):
        return dict(_in_xls(data))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return dict(_in_xlsx(archive))
        return dict(_in_ods(archive)) if "content.xml" in archive.namelist() else {}


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Unseen]]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    suffixes = _xlsx_suffixes(archive)
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        about = attributes(sheet)
        path = posixpath.normpath(paths.get(about.get("id"), "")).lstrip("/")
        xml = archive.read(path) if path in archive.namelist() else b""
        if xml and (suffixes or _WORTH_PARSING.search(xml)):
            yield about["name"], _in_xlsx_sheet(xml, suffixes)


def _xlsx_suffixes(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the index of a cell's style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): text for index, code in enumerate(used) if (text := _suffix(code))}


def _suffix(number_format: str) -> str:
    """The literal text of a format such as 0.0 "h"."""
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    return "".join(quoted or escaped for quoted, escaped in literals).strip()


def _in_xlsx_sheet(xml: bytes, suffixes: dict[str, str]) -> Unseen:
    unseen, row = Unseen([], [], {}, {}, []), -1
    for _, element in iterparse(io.BytesIO(xml)):
        is_hidden = element.get("hidden") in ("1", "true")
        if _name(element) == "col" and is_hidden:
            last = min(int(element.attrib["max"]), _MOST_REPEATS)
            unseen.hidden_columns.extend(range(int(element.attrib["min"]) - 1, last))
        elif _name(element) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            if is_hidden:
                unseen.hidden_rows.append(row)
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index(letters) if letters else column + 1
                if fault := _xlsx_fault(cell):
                    unseen.faults[row, column] = fault
                elif suffix := suffixes.get(cell.get("s", "")):
                    unseen.suffixes[row, column] = suffix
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
    for _, element in iterparse(archive.open("content.xml")):
        name, about = _name(element), attributes(element)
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
        elif about.get("value-type") == "float":
            for at in columns[:_MOST_REPEATS]:
                column_style = column_styles[at] if at < len(column_styles) else ""
                style = about.get("style-name") or row_style or column_style
                if suffix := formats.text_of(style) or shown.lstrip("0123456789.,' "):
                    unseen.suffixes.update(((row, at), suffix) for row in rows[:_MOST_REPEATS])
        column = columns.stop


def _in_xls(data: bytes) -> Iterator[tuple[str, Unseen]]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    suffixes = [_suffix(form.format_str or "") if form else "" for form in formats]
    for sheet in book.sheets():
        rows = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        columns = [column for column, about in sheet.colinfo_map.items() if about.hidden]
        unseen = Unseen(rows, columns, {}, {}, [])
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    unseen.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif suffixes[cell.xf_index]:
                    unseen.suffixes[row, column] = suffixes[cell.xf_index]
        yield sheet.name, unseen
