"""Finds the column that names or numbers a table's rows."""

from itertools import pairwise

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Kind
from fsrun.reading.layouts.table import Line, Suspicion, Table, timed
from fsrun.reading.roles import Role

Views = dict[Line, Line]
"""Each column, without its cells in totals and headings."""

SURE_COUNT = 5  # more times than this would hardly be 1, 2, 3 … by chance
_SHORTEST_ORDER_NUMBER = 4  # digits


def find_numbering(columns: list[Line], views: Views, is_known: bool) -> None:
    """A first column of numbers may number the rows. `is_known` if a size has no room for it."""
    first, *rest = timed(columns)
    cells, titles = views[first], [column.title for column in rest]
    is_a_machine = labels.is_like(first.title, titles) or words.mentions("process", first.title)
    if is_a_machine or first.unit:
        return
    texts, names = cells.texts, [c.position for c in columns if c.role is Role.NAMES]
    counts = labels.is_counting(texts, None if first.title else (0, 1))
    is_distinct = len(set(texts)) == len(texts)
    are_others_titled = bool(titles[0]) and all(titles[:-1])  # totals often have no title
    if any(position < first.position for position in names):
        if counts and len(texts) > SURE_COUNT:
            first.suspicion = Suspicion("it counts up", Role.CODE)
    elif not first.title and are_others_titled and all(texts):
        first.take_as(Role.NAMES)
    elif first.title and labels.is_series(titles) and is_distinct:
        first.take_as(Role.NAMES, "" if counts else "its title is unlike the others")
    elif any(position < rest[0].position for position in names) and cells.is_all_whole:
        first.take_as(Role.NAMES, "" if counts else "it stands before the names")
    elif counts:
        _by_counting(first, texts, is_known)
    elif is_distinct and _are_order_numbers(cells, [views[column] for column in rest]):
        first.take_as(Role.NAMES, "its numbers are like those of orders")
    elif first.title and len(texts) > SURE_COUNT and _is_rising(cells):
        first.suspicion = Suspicion("its numbers rise", Role.NAMES)


def _by_counting(column: Line, texts: list[str], is_known: bool) -> None:
    """The longer it counts, the less that can be chance. A title or a zero adds to that."""
    evidence = len(texts) + bool(column.title)
    if is_known or len(texts) > SURE_COUNT:
        column.take_as(Role.NAMES)
    elif evidence >= SURE_COUNT or (texts[0] == "0" and len(texts) > 2):
        column.take_as(Role.NAMES, "it counts up")
    elif evidence > 2:
        column.suspicion = Suspicion("it counts up", Role.NAMES)


def _is_rising(column: Line) -> bool:
    return column.is_all_whole and all(int(a) < int(b) for a, b in pairwise(column.texts))


def _are_order_numbers(column: Line, others: list[Line]) -> bool:
    """All equally long, and much longer than the times."""
    lengths = set(map(len, column.texts))
    if len(lengths) > 1 or min(lengths) < _SHORTEST_ORDER_NUMBER or not column.is_all_whole:
        return False
    times = (cell for line in others for cell in set(line.cells) if cell.is_whole)
    return min(lengths) > max((len(cell.text) for cell in times), default=0) + 1


def find_names(table: Table, views: Views) -> None:
    """The first column that tells the rows apart by more than their positions."""

    def merit(column: Line) -> tuple[int, bool, bool, bool]:
        cells = views[column]
        distinct, is_text = len(set(filter(None, cells.texts))), cells.share(Kind.TEXT) >= 0.5
        return distinct, not labels.is_counting(cells.texts), is_text, not column.suspicion

    def is_in_place(column: Line) -> bool:
        """Numbers after another column of names are no names, if "Process" is their title."""
        may_be_a_machine = views[column].has_numbers and words.is_a("machine", column.title)
        if may_be_a_machine and column is not naming[0]:
            return False
        return column.position < first_time or words.heads_names(column.title)

    naming = [column for column in table.columns if column.role is Role.NAMES]
    first = table.columns[0]
    if not naming and first.role is Role.NOTE and views[first].share(Kind.TEXT) == 1:
        naming, first.role = [first], Role.NAMES  # such as "Customer", failing anything better
    first_time = min((column.position for column in timed(table.columns)), default=0)
    full = [column for column in naming if all(views[column].texts)]
    best = max(list(filter(is_in_place, naming)) or full, key=merit, default=None)
    for column in naming:
        if column is not best:
            column.role = Role.CODE if views[column].has_numbers else Role.NOTE
    corners = [column.title for column in (best, *naming) if column]
    corners += [column.group for column in naming[:1]]
    table.corner = next(filter(words.side_mentioned, corners), corners[0] if corners else "")
    if best:
        table.name_lines(best)
