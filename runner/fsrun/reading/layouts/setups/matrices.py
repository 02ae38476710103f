"""A matrix with the same labels on both sides, perhaps with its machine's name in a column."""

from dataclasses import dataclass
from itertools import takewhile

from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Kind, typed
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.canvas import Canvas
from fsrun.reading.layouts.setups.tables import END_PREFIX, Matrix, SetupTable, key_of
from fsrun.reading.roles import Role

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

    def keys_down(self, canvas: Canvas) -> set[str]:
        texts = (canvas.row(index).at(self.labels).text for index in self.body)
        return {key_of(text) for text in texts if words.role_of(text) is not Role.TOTAL}

    @property
    def has_own_labels(self) -> bool:
        """Else it shares them with the times, which stand between."""
        return self.across.start == max(self.labels, self.machines or 0) + 1

    def spans(self) -> list[range]:
        """The matrices of several machines may share one column of labels."""
        keys = self.keys_across()
        width = len(set(keys) - {""})
        starts = [at for at, key in zip(self.across, keys, strict=True) if key == keys[0]]
        is_repeated = len(starts) * width == len(keys) - keys.count("")
        return [range(start, start + width) for start in starts] if is_repeated else [self.across]


def cut_matrices(canvas: Canvas, top: int) -> None:
    """From the right, as a matrix beside the times may repeat their names."""
    header = canvas.row(top)
    if _lacks_its_corner(canvas, top):
        header = Row(header.number, [EMPTY, *header.cells])
    corners = header.cells[:_MOST_LABEL_COLUMNS]
    places = [at for at, corner in enumerate(corners) if corner.kind is not Kind.NUMBER]
    keys = set(map(key_of, header.texts)) - {""} if places else set()
    for labels in reversed(places):
        first = {key_of(canvas.row(top + 1 + k).at(labels).text) for k in range(_FIRST_ROWS)}
        block = _block_at(canvas, header, top, labels, first & keys)
        if block and _is_a_matrix(canvas, block):
            _cut(canvas, block)
            header = canvas.row(top)


def _block_at(canvas: Canvas, header: Row, top: int, labels: int, first: set[str]) -> _Block | None:
    """`first` has the labels of its first rows."""
    if not (across := _titled_columns(header, labels, first)):
        return None
    machines = _machine_column(canvas, header, top, labels)
    across = across[1:] if across.start == machines else across
    block = _Block(top, header, labels, across, [], machines)
    block.body = _body(canvas, block) if block.across else []
    if not (down := block.keys_down(canvas)):
        return None
    others = len(list(takewhile(lambda key: key not in down, block.keys_across())))
    follows_the_times = others > 1 and block.has_own_labels and down <= set(block.keys_across())
    if follows_the_times:
        block.across = block.across[others:]
    return block


def _titled_columns(header: Row, labels: int, first: set[str]) -> range:
    """Those around the first whose title is one of these labels."""
    columns = range(labels + 1, len(header.cells)) if first else range(0)
    match = next((at for at in columns if key_of(header.at(at).text) in first), None)
    if match is None:
        return range(0)
    start, stop = match, match
    while header.at(stop).text:
        stop += 1
    while start > labels + 1 and header.at(start - 1).text:
        start -= 1
    titled = header.texts[start:stop]
    while header.texts[stop + 1 : stop + 1 + len(titled)] == titled:  # again, after a gap
        stop += 1 + len(titled)
    return range(start, stop)


def _lacks_its_corner(canvas: Canvas, top: int) -> bool:
    header, *rows = canvas.rows[top : top + len(canvas.row(top).cells) + 1]
    is_one_short = len(header.filled) == len(header.cells) == len(canvas.row(top + 1).cells) - 1
    return is_one_short and any(row.at(0).text == header.at(0).text for row in rows)


def _machine_column(canvas: Canvas, header: Row, top: int, labels: int) -> int | None:
    def names_machines(column: int) -> bool:
        title, first = header.at(column).text, canvas.row(top + 1).at(column)
        if title or column > labels:
            return words.side_headed(title) == "machines"
        return first.kind is Kind.TEXT and not titles.end_named(first.text)

    return next((at for at in (labels - 1, labels + 1) if at >= 0 and names_machines(at)), None)


def _body(canvas: Canvas, block: _Block) -> list[int]:
    across, body, seen = set(block.keys_across()) - {""}, list[int](), set[str]()
    header_texts = [block.header.at(column).text for column in block.across]
    for index in range(block.top + 1, len(canvas.rows)):
        label, cells = canvas.row(index).at(block.labels).text, canvas.cells(index, block.across)
        texts, key = [cell.text for cell in cells], key_of(label)
        is_a_second_corner = index == block.top + 1 and titles.end_named(label) and not any(texts)
        is_of_units = index == block.top + 1 and canvas.holds_units(index, block.across)
        if is_of_units or (is_a_second_corner and key not in across):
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
    down, corner = block.keys_down(canvas), block.header.at(block.labels).text
    across = [key_of(block.header.at(column).text) for column in block.spans()[0]]
    shared, larger = down.intersection(across), max(len(down), len(across))
    if len(across) < 2 or 2 * len(shared) < min(len(down), len(across)):
        return False
    rows = (canvas.cells(index, block.across) for index in block.body)
    if not any(cell.is_time for row in rows for cell in row):
        return False
    if not block.has_own_labels and (len(shared) < larger or _begins_with_names(canvas, block)):
        return False
    headings = canvas.headings(block.top, range(block.labels, block.across.stop)).values()
    is_titled = any(map(titles.speaks_of_setups, [corner, *headings, *canvas.notes]))
    is_directed = bool(titles.rows_by_corner(corner))
    is_announced = canvas.is_about_setups or is_titled or is_directed
    if not any(typed(key).is_figure for key in across):
        return is_announced or 2 * len(shared) > max(larger, 2)
    if len(set(across)) < len(across) or key_of(corner) in down:
        return False
    if is_announced:
        return is_directed or 4 * len(shared) >= 3 * larger
    return len(shared) == larger and all(m.has_empty_diagonal for m in _matrices(canvas, block))


def _begins_with_names(canvas: Canvas, block: _Block) -> bool:
    """In its first column or just before. Then it is another table, with rows of its own."""
    columns = range(block.across.start - 1, block.across.start + 1)
    lines = zip(*(canvas.cells(index, columns) for index in block.body), strict=True)
    return any(all(cell.kind is Kind.TEXT for cell in line) for line in lines)


def _cut(canvas: Canvas, block: _Block) -> None:
    rows, corner = range(block.top, block.body[-1] + 1), block.header.at(block.labels).text
    side = range(max(block.labels - 1, 0), block.labels)
    margin = " ".join(filter(None, (canvas.text(index, side) for index in rows)))
    has_two_headers = block.body[0] > block.top + 1
    second_corner = canvas.row(block.top + 1).at(block.labels).text if has_two_headers else ""
    beside = titles.end_named(margin) or titles.end_named(second_corner)
    above = titles.end_named(canvas.text(block.top - 1, block.across))
    has_a_margin = bool(titles.end_named(margin)) or block.machines == block.labels - 1
    left = block.labels - has_a_margin if block.has_own_labels else block.across.start
    matrices, columns = _matrices(canvas, block), range(left, block.across.stop)
    is_its_corner = block.across.start <= block.labels + 2
    table = canvas.cut(rows, columns, matrices, corner if is_its_corner else "")
    stated = [titles.rows_by_corner(corner), beside, above and titles.other_end(above)]
    stated += map(titles.rows_by_note, canvas.notes)
    stated += map(titles.end_named, END_PREFIX.findall(matrices[0].before[0]))
    _direct(table, [end for end in stated if end], titles.end_named(corner))


def _matrices(canvas: Canvas, block: _Block) -> list[Matrix]:
    """A machine's name may stand only beside its first row."""
    by_machine, machine = dict[str, list[int]](), ""
    for index in block.body:
        if block.machines is not None:
            machine = canvas.row(index).at(block.machines).text or machine
        by_machine.setdefault(machine, []).append(index)
    matrices, spans = [], block.spans()
    for span in spans:
        after = [block.header.at(column).text for column in span]
        heading = canvas.text(block.top - 1, span) if len(spans) > 1 else ""
        second_row = canvas.text(block.top + 1, span).partition(" ")[0]
        unit = words.unit_in(after[0]) if after[0].endswith((")", "]")) else ""
        unit = unit or words.unit_named(second_row) or words.unit_in(heading)
        for machine, rows in by_machine.items():
            cells = [canvas.cells(index, span) for index in rows]
            before = [canvas.row(index).at(block.labels).text for index in rows]
            matrices.append(Matrix(cells, before, after, machine or heading, unit))
    return matrices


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
