"""Lines that only their titles speak against: "Colour" may be a machine, and "Notes" a product."""

from statistics import median

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Kind
from fsrun.reading.layouts.table import (
    BY_ITS_TITLE,
    Line,
    Suspicion,
    Table,
    picked,
    timed,
    timed_indices,
    timed_titles,
)
from fsrun.reading.roles import FOR_EACH_JOB, Role

_OF_ANYTHING = (Role.NOTE, Role.MEASURE, Role.RESULT, Role.CODE)
_SAMPLE_LINES, _SAMPLE_CELLS = 60, 200


def doubt_titles(table: Table, mark: str, has_room: bool) -> None:
    """Those with numbers like the times count as times if there is room, and are in doubt."""
    for lines, across in table.both_ways:
        alike = [
            line
            for line in lines
            if _title_may_mislead(line, lines) and is_like_times(line, lines, across, mark)
        ]
        for line in alike:
            is_plainly_titled = not words.has_unknown_words(line.title)
            is_plainly_a_figure = line.role in FOR_EACH_JOB and is_plainly_titled
            if has_room and not is_plainly_a_figure:
                line.role, line.suspicion = Role.TIMES, Suspicion(BY_ITS_TITLE, line.role)
            else:
                line.suspicion = Suspicion(BY_ITS_TITLE)


def _title_may_mislead(line: Line, lines: list[Line]) -> bool:
    title = line.title
    if line.role in (Role.TIMES, Role.NAMES) or line.suspicion or not title:
        return False
    if words.is_a("family", title) and not line.is_row:
        return False
    if line.role is Role.CODE:  # "Process" may be a machine and "Model" a job, but not "Part no."
        is_a_kind = words.is_a("job" if line.is_row else "machine", title)
        numbers = [cell.text for cell in line.cells if cell.is_figure]
        return is_a_kind and not labels.is_counting(numbers, None)
    if line.role is Role.SETUP:  # that of a machine shares a word with its title
        titles = timed_titles(lines[:_SAMPLE_LINES])
        others = {word for other in titles for word in words.plain(other).split()}
        return words.has_unknown_words(title) and others.isdisjoint(words.plain(title).split())
    is_open = words.is_a("ambiguous", title) or words.has_unknown_words(title)
    return is_open or line.role in _OF_ANYTHING


def is_like_times(line: Line, lines: list[Line], across: list[Line], mark: str) -> bool:
    indices = timed_indices(across)[:_SAMPLE_CELLS]

    def sizes(line: Line) -> list[float]:
        return [cell.roughly(mark, line.unit) for cell in picked(line, indices) if cell.is_time]

    own, others = sizes(line), [sizes(other) for other in timed(lines)[:_SAMPLE_LINES]]
    times = [size for other in others for size in other]
    has_text = any(cell.kind is Kind.TEXT for cell in picked(line, indices))
    if has_text or len(own) < len(indices) or not (own and times):
        return False
    if _differs_in_form(line, timed(lines)[:_SAMPLE_LINES]):
        return False
    if line.role is Role.WEIGHT and 3 * max(own) < median(times):
        return False
    is_as_large_as_all = len(others) > 1 and min(own) > 0 and sum(own) > 0.99 * sum(times)
    if line.role is Role.TOTAL and is_as_large_as_all:
        return False
    return max(own) <= 2 * max(times) and median(own) <= max(times)


def _differs_in_form(line: Line, others: list[Line]) -> bool:
    """It alone has no unit, or it alone is outside a numbered series such as M1, M2, M3."""

    def has_a_unit(line: Line) -> bool:
        return bool(line.unit) or line.share(Kind.DURATION) > 0

    titles = [other.title for other in others]
    is_outside_series = labels.is_series(titles) and bool(labels.numbers_in(titles[0]))
    return is_outside_series or (all(map(has_a_unit, others)) and not has_a_unit(line))
