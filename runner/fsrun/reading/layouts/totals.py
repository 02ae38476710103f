"""Rows and columns that only add up the others, although no title says so."""

import math
from collections.abc import Sequence

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.layouts.table import Line, Suspicion, Table, picked, timed, timed_indices
from fsrun.reading.roles import Role

_LONGEST_GROUP = 200  # lines; else many names with "total" in them would take quadratic time
_ADDS_UP = "it adds up the others"


def find_totals(table: Table, mark: str, size: tuple[int, int] | None) -> None:
    """`size` is how many rows and columns hold times, if the file says so."""
    height, width = size or (0, 0)
    for (lines, across), expected in zip(table.both_ways, (width, height), strict=True):
        if len(timed(lines)) > expected:
            _find_among(lines, timed_indices(across), mark, is_expected=bool(size))
    if not size:
        _find_leading(timed(table.rows), timed_indices(table.columns), mark)
        for lines, across in table.both_ways:
            _suspect_lone_sum(timed(lines), timed_indices(across), mark)


def _suspect_lone_sum(lines: list[Line], across: list[int], mark: str) -> None:
    """With one job or machine, a total is a single sum or a mere copy, which may be chance."""
    if len(lines) < 2 or lines[-1].title or lines[-1].suspicion:
        return
    *others, last = lines
    if len(across) == 1:
        *parts, total = (line.cells[across[0]].roughly(mark) for line in lines)
        adds_up = sum(map(bool, parts)) > 1 and math.isclose(sum(parts), total, rel_tol=1e-9)
    else:
        adds_up = len(others) == 1 and _adds_up(picked(last, across), others, across, mark)
    if adds_up:
        last.suspicion = Suspicion(_ADDS_UP, Role.TOTAL)


def _find_leading(rows: list[Line], across: list[int], mark: str) -> None:
    """In an outline, each group's heading carries the sums of the rows below it."""
    leaders, start = list[Line](), 0
    while start < len(rows) and len(across) > 1 and rows[start].title:
        if not (length := _group_length(rows, start, across, mark)):
            return
        leaders.append(rows[start])
        start += 1 + length
    if len(rows) > 2 * len(leaders):
        for row in leaders:
            row.take_as(Role.TOTAL, "it adds up the rows below it")


def _group_length(rows: list[Line], start: int, across: list[int], mark: str) -> int:
    cells, total = picked(rows[start], across), 0.0
    wanted = sum(cell.roughly(mark) for cell in cells)
    for end in range(start + 1, len(rows)):
        total += sum(cell.roughly(mark) for cell in picked(rows[end], across))
        if not total < wanted * (1 - 1e-9):  # or either is NaN
            return end - start if _adds_up(cells, rows[start + 1 : end + 1], across, mark) else 0
    return 0


def _find_among(lines: list[Line], across: list[int], mark: str, is_expected: bool) -> None:
    """The last line may add up all, and one within a table those of its group."""
    everything, group, candidates = list[Line](), list[Line](), timed(lines)
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        if line.role in (Role.HEADING, Role.TOTAL):
            group = []
        if line.role is not Role.TIMES:
            continue
        ends_group = line is candidates[-1] or (following and following.role is Role.HEADING)
        is_short = len(group) < _LONGEST_GROUP
        lacks_its_name = line.is_row and not line.title and bool(candidates[0].title)
        is_in_place = ends_group or (is_short and lacks_its_name)
        is_hinted = bool(ends_group or is_short) and words.mentions("total", line.title)
        may_be_a_total = is_hinted or (is_in_place and not _is_in_series(line, everything))
        follows_the_only_job = lacks_its_name and len(candidates) == 2
        fewest = 1 if is_hinted or follows_the_only_job else 2  # lines that it adds up
        parts = [part for part in (group, everything) if may_be_a_total and len(part) >= fewest]
        if parts and _is_a_total(picked(line, across), parts, across, mark):
            line.take_as(Role.TOTAL, "" if is_hinted or is_expected else _ADDS_UP)
            group = []
        else:
            everything.append(line)
            group.append(line)


def _is_in_series(line: Line, earlier: list[Line]) -> bool:
    return labels.is_like(line.title, [other.title for other in earlier[-9:]])


def _is_a_total(cells: list[Cell], parts: list[list[Line]], across: list[int], mark: str) -> bool:
    return _are_sum_formulas(cells) or any(_adds_up(cells, part, across, mark) for part in parts)


def _are_sum_formulas(cells: Sequence[Cell]) -> bool:
    formulas = [cell.text for cell in cells if cell.kind is Kind.ERROR]
    has_a_sum = any(text.startswith(("=SUM(", "=SUBTOTAL(")) for text in formulas)
    return has_a_sum and len(formulas) == len(cells)


def _adds_up(cells: list[Cell], parts: list[Line], across: list[int], mark: str) -> bool:
    matched = 0
    for cell, index in zip(cells, across, strict=True):
        if not cell.text and index == across[-1]:
            continue  # the corner between two totals
        total = sum(line.cells[index].roughly(mark) for line in parts)
        if not math.isclose(total, cell.roughly(mark), rel_tol=1e-9):
            return False
        matched += total > 0
    return matched > 1
