"""The evidence on whether a table's rows are jobs or machines."""

from collections.abc import Iterator, Sequence

from fsrun.reading import labels, words
from fsrun.reading.layouts.reading import Leanings
from fsrun.reading.layouts.table import Line, Table, timed, timed_titles
from fsrun.reading.roles import OF_JOBS, Role, Rows, other_side

# The weights of the kinds of evidence. A lead of less than CLEAR leaves a doubt.
LABELS, BENCHMARK, SIZE, FIGURES, CLEAR, HINT = 6, 5, 4, 3, 2, 1
_SAMPLE = 60  # lines


def leanings_of(table: Table) -> Leanings:
    leanings: Leanings = {"jobs": 0, "machines": 0}
    for rows, weight in _evidence(table):
        leanings[rows] += weight
    return leanings


def by_size(jobs: int, machines: int, table: Table, is_stated: bool) -> tuple[Rows, int]:
    """Unless words state which number is which, "m n" may stand in place of "n m"."""
    rows: Rows = "jobs" if table.shape == (jobs, machines) else "machines"
    if jobs == machines:
        return rows, 0
    return rows, SIZE if is_stated or jobs > machines else HINT


def _evidence(table: Table) -> Iterator[tuple[Rows, int]]:
    yield from _of_lines(table.rows, table.columns)
    for side, weight in _of_lines(table.columns, table.rows):
        yield other_side(side), weight
    if corner := words.side_mentioned(table.corner):
        yield from _of_corner(corner, table)


def _titles(lines: Sequence[Line]) -> list[str]:
    return timed_titles(lines[:_SAMPLE])


def _of_lines(lines: list[Line], across: list[Line]) -> Iterator[tuple[Rows, int]]:
    """What these lines are, by their own titles and by what runs across them."""
    titles, first = _titles(lines), timed(lines[:_SAMPLE])
    groups = {line.group for line in first}
    shared_group = groups.pop() if len(groups) == 1 else ""
    if side := words.side_of(titles) or words.side_named(shared_group):
        yield side, LABELS
    if words.are_processes(titles):
        yield "machines", CLEAR
    if 2 * sum(map(_is_titled_as_time, first)) > len(first):
        yield "machines", CLEAR
    figures = {line.role for line in across if not line.suspicion}
    if figures.intersection(OF_JOBS):
        yield "jobs", FIGURES
    if Role.CAPACITY in figures:
        yield "machines", CLEAR


def _is_titled_as_time(line: Line) -> bool:
    return bool(line.unit) or words.is_a("time", line.title.rpartition(" ")[2])


def _of_corner(side: Rows, table: Table) -> Iterator[tuple[Rows, int]]:
    """It mostly speaks of the rows, but in "Job, 1, 2, 3" it may speak of its own."""
    down, across = _titles(table.rows), _titles(table.columns)
    height, width = table.shape
    jobs, machines = (height, width) if side == "jobs" else (width, height)
    yield side, CLEAR
    named, others = (down, across) if side == "jobs" else (across, down)
    is_in_doubt = jobs < machines or (_has_a_process(named) and not _has_a_process(others))
    if is_in_doubt and not labels.is_two_way(table.corner):
        yield other_side(side), HINT


def _has_a_process(titles: list[str]) -> bool:
    return any(words.is_a("process", title) for title in titles)
