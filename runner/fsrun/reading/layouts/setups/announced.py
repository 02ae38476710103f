"""Tables that look like times, so that only a title or the user shows them to be setups."""

from itertools import takewhile

from fsrun.reading import words
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.canvas import Canvas
from fsrun.reading.layouts.setups.tables import Matrix


def cut_bare_matrix(canvas: Canvas, top: int) -> None:
    """A square of numbers without labels, whose diagonal may be empty."""
    row, below = canvas.row(top), canvas.row(top + 1)
    if not (row.cells and below.cells and row.is_bare):
        return
    if not (canvas.is_about_setups or _may_fill_its_sheet(canvas, top)):
        return
    columns = range(min(row.indent, below.indent), max(len(row.cells), len(below.cells)))
    rows = range(top, top + len(columns))
    fits = (0 < len(canvas.row(i).cells) <= columns.stop and canvas.row(i).is_bare for i in rows)
    if len(columns) < 2 or not all(fits) or any(map(canvas.is_apart, rows[1:])):
        return
    matrix = Matrix([canvas.cells(index, columns) for index in rows])
    is_all_there_is = not canvas.row(rows.stop).figures and len(rows) > 2
    if canvas.is_about_setups or (matrix.has_empty_diagonal and is_all_there_is):
        canvas.cut(rows, columns, [matrix])


def _may_fill_its_sheet(canvas: Canvas, top: int) -> bool:
    """Below times, a square is for their layout to read."""
    return bool(canvas.sheet.title) and not any(row.figures for row in canvas.rows[:top])


def cut_setups_before(canvas: Canvas, top: int) -> None:
    """A row for each job or family, with its setup on each machine whatever came before."""
    header, first = canvas.row(top), canvas.row(top + 1)
    if not (first.has_numbers and header.cells) or header.figures:
        return
    columns = range(first.indent, len(header.cells))
    if len(columns) < 2 or not _is_announced(canvas, top, columns):
        return

    def is_a_row(index: int) -> bool:
        label, *cells = canvas.cells(index, columns)
        return bool(label.text) and any(cell.is_time for cell in cells)

    if not (rows := list(takewhile(is_a_row, range(top + 1, len(canvas.rows))))):
        return
    corner, *names = (cell.text for cell in canvas.cells(top, columns))
    labels, *lines = zip(*(canvas.cells(index, columns) for index in rows), strict=True)
    after = [cell.text for cell in labels]
    matrices = [
        Matrix([cells], (), after, name, words.unit_in(name))
        for name, cells in zip(names, lines, strict=True)
        if not titles.speaks_of_other_figures(name) and any(cell.is_time for cell in cells)
    ]
    if matrices:
        canvas.cut(range(top, rows[-1] + 1), columns, matrices, corner)


def _is_announced(canvas: Canvas, top: int, columns: range) -> bool:
    """A title such as "Plan with setups" stands above the times."""
    texts = [*canvas.headings(top, columns).values(), canvas.sheet.title]
    is_headed = any(titles.speaks_of_setups(text) and not titles.own_words(text) for text in texts)
    return is_headed or canvas.is_chosen or (canvas.is_about_setups and len(columns) == 2)
