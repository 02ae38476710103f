"""Instance files made in memory, and what fsrun says when it reads them."""

import io
import zipfile

import openpyxl

from fsrun import catalogue, notices
from fsrun.reading import files
from fsrun.reading.choices import Choices
from fsrun.reading.source import Source


def read(data, rows=None, part="", **choices):
    """The instances, and the warnings."""
    said = []
    source = Source(data.encode() if isinstance(data, str) else data, "f", "f", part)
    with notices.heard_by(said.append):
        instances = files.read(source, Choices(rows=rows, **choices), catalogue.name_of)
    return instances, [notice.text for notice in said]


def edited(data, edit):
    """`edit` is given the workbook's first sheet."""
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    edit(book.worksheets[0])
    book.save(file)
    return file.getvalue()


def merged(data, *ranges):
    def merge(sheet):
        for cells in ranges:
            sheet.merge_cells(cells)

    return edited(data, merge)


def ods(lines, own_styles="", shared_styles=""):
    """`lines` are the XML of one sheet's columns and rows."""
    names = "office", "table", "text", "style", "number"
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in names)
    content = f"<office:automatic-styles>{own_styles}</office:automatic-styles>"
    content += f'<table:table table:name="S">{lines}</table:table>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:body {spaces}>{content}</office:body>")
        archive.writestr("styles.xml", f"<office:styles {spaces}>{shared_styles}</office:styles>")
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
