"""A matrix with the same labels on both sides, perhaps with its machine's name in a column."""

from dataclasses import dataclass
from itertools import takewhile

from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Kind
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.canvas import Canvas
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable, key_of

_FIRST_ROWS = 3  # one of which must have a label that the header has too
_MOST_LABEL_COLUMNS = 60


@dataclass
class _Block:
    top: int  # the index of its header
    header: Row  # with a cell for the corner
    labels: int  # the column of the rows' labels
    across: range
    body: list[int]
    machines: int | None  # the column that names them

    def keys_across(self) -> list[str]:
        return [key_of(self.header.at(column).text) for column in self.across]


def cut_matrices(canvas: Canvas, top: int) -> None:
    """From the right, as a matrix beside the times may repeat their names."""
    for labels in reversed(range(min(len(canvas.row(top).cells), _MOST_LABEL_COLUMNS))):
        if (block := _block_at(canvas, top, labels)) and _is_a_matrix(canvas, block):
            _cut(canvas, block)


def _block_at(canvas: Canvas, top: int, labels: int) -> _Block | None:
    header = canvas.row(top)
    first = {key_of(canvas.row(top + 1 + k).at(labels).text) for k in range(_FIRST_ROWS)} - {""}
    if not labels and _lacks_its_corner(canvas, top):
        header = Row(header.number, [EMPTY, *header.cells])
    columns = range(labels + 1, len(header.cells))
    match = next((at for at in columns if key_of(header.at(at).text) in first), None)
    if match is None:
        return None
    start, stop = match, match
    while header.at(stop).text:
        stop += 1
    while start > labels + 1 and header.at(start - 1).text:
        start -= 1
    machines = _machine_column(canvas, header, top, labels)
    across = range(start + (start == machines), stop)
    block = _Block(top, header, labels, across, [], machines)
    block.body = _body(canvas, block)
    down = {key_of(canvas.row(index).at(labels).text) for index in block.body}
    others = len(list(takewhile(lambda key: key not in down, block.keys_across())))
    if others > 1 and down <= set(block.keys_across()):  # the times come first, in the same rows
        block.across = across[others:]
    return block


def _lacks_its_corner(canvas: Canvas, top: int) -> bool:
    header, *rows = canvas.rows[top : top + len(canvas.row(top).cells) + 1]
    is_one_short = len(header.filled) == len(header.cells) == len(canvas.row(top + 1).cells) - 1
    return is_one_short and any(row.at(0).text == header.at(0).text for row in rows)


def _machine_column(canvas: Canvas, header: Row, top: int, labels: int) -> int | None:
    def names_machines(column: int) -> bool:
        title, first = header.at(column).text, canvas.row(top + 1).at(column)
        if title or column > labels:
            return words.heads_names(title) and words.side_mentioned(title) == "machines"
        return first.kind is Kind.TEXT and not titles.end_named(first.text)

    return next((at for at in (labels - 1, labels + 1) if at >= 0 and names_machines(at)), None)


def _body(canvas: Canvas, block: _Block) -> list[int]:
    across, body, seen = set(block.keys_across()), list[int](), set[str]()
    header_texts = [block.header.at(column).text for column in block.across]
    for index in range(block.top + 1, len(canvas.rows)):
        label, cells = canvas.row(index).at(block.labels).text, canvas.cells(index, block.across)
        texts, key = [cell.text for cell in cells], key_of(label)
        is_a_second_corner = index == block.top + 1 and titles.end_named(label) and not any(texts)
        if is_a_second_corner and key not in across:
            continue
        is_listed = key in across and (key not in seen or block.machines is not None)
        has_times = any(cell.is_time for cell in cells)
        is_a_header = not is_listed and set(texts) == set(header_texts)
        is_another_row = bool(label) and has_times and not canvas.is_apart(index)
        if is_a_header or not (is_listed or is_another_row):
            break
        body.append(index)
        seen.add(key)
    return body


def _is_a_matrix(canvas: Canvas, block: _Block) -> bool:
    """Numbered rows and columns are no sign by themselves, as a table of times may have them."""
    down = {key_of(canvas.row(index).at(block.labels).text) for index in block.body}
    across = block.keys_across()
    rows = (canvas.cells(index, block.across) for index in block.body)
    has_times = any(cell.is_time for row in rows for cell in row)
    shared = down.intersection(across)
    if not has_times or len(across) < 2 or 2 * len(shared) < min(len(down), len(across)):
        return False
    corner = block.header.at(block.labels)
    headings = canvas.headings(block.top, range(block.labels, block.across.stop)).values()
    is_titled = any(map(titles.speaks_of_setups, [corner.text, *headings, *canvas.notes]))
    is_announced = canvas.is_about_setups or is_titled or titles.rows_by_corner(corner.text)
    if not any(block.header.at(column).is_figure for column in block.across):
        return bool(is_announced) or len(shared) > max(len(down), len(across), 2) / 2
    is_a_header = not corner.is_figure and len(set(across)) == len(across)
    if not is_a_header or key_of(corner.text) in down:
        return False
    is_alike = 4 * len(shared) >= 3 * max(len(down), len(across))
    if is_announced:
        return is_alike or bool(titles.rows_by_corner(corner.text))
    return down == set(across) and _has_empty_diagonal(canvas, block)


def _has_empty_diagonal(canvas: Canvas, block: _Block) -> bool:
    column_of = dict(zip(block.keys_across(), block.across, strict=True))
    rows = map(canvas.row, block.body)
    diagonal = (row.at(column_of[key_of(row.at(block.labels).text)]) for row in rows)
    return not any(cell.roughly(".") > 0 for cell in diagonal)


def _cut(canvas: Canvas, block: _Block) -> None:
    rows, corner = range(block.top, block.body[-1] + 1), block.header.at(block.labels).text
    is_in_own_columns = block.across.start <= block.labels + 2
    side = range(max(block.labels - 1, 0), block.labels)
    margin = " ".join(filter(None, (canvas.text(index, side) for index in rows)))
    second_corner = canvas.row(block.top + 1).at(block.labels).text * (block.body[0] > rows[1])
    beside = titles.end_named(margin) or titles.end_named(second_corner)
    above = titles.end_named(canvas.text(block.top - 1, block.across))
    has_a_margin = bool(titles.end_named(margin)) or block.machines == block.labels - 1
    left = block.labels - has_a_margin if is_in_own_columns else block.across.start
    matrices, columns = _matrices(canvas, block), range(left, block.across.stop)
    table = canvas.cut(rows, columns, matrices, corner * is_in_own_columns)
    stated = [titles.rows_by_corner(corner), beside, above and titles.other_end(above)]
    stated += map(titles.rows_by_note, canvas.notes)
    _direct(table, [end for end in stated if end], titles.end_named(corner))


def _matrices(canvas: Canvas, block: _Block) -> list[Matrix]:
    """A machine's name may stand only beside its first row."""
    by_machine, machine = dict[str, list[int]](), ""
    for index in block.body:
        if block.machines is not None:
            machine = canvas.row(index).at(block.machines).text or machine
        by_machine.setdefault(machine, []).append(index)
    after = [block.header.at(column).text for column in block.across]
    unit = words.unit_in(after[0]) if after[0].endswith((")", "]")) else ""
    return [
        Matrix(
            [canvas.cells(index, block.across) for index in rows],
            [canvas.row(index).at(block.labels).text for index in rows],
            after,
            machine,
            unit,
        )
        for machine, rows in by_machine.items()
    ]


def _direct(table: SetupTable, stated: list[titles.End], corner: titles.End | None) -> None:
    """`stated` has what each title says the rows are. A lone "To" in the corner says little."""
    table.is_directed = bool(stated)
    if stated[:1] == ["to"]:
        table.matrices = [matrix.turned() for matrix in table.matrices]
    if len(set(stated)) > 1:
        table.fault = r"its titles disagree on which side is From; keep one, as in From\To"
    elif corner == "to" and not stated:
        table.doubt = (
            "read as from the row to the column, but its corner may mean the reverse; "
            r"write From\To or To\From there"
        )
