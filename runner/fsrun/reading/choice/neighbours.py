"""Tells a file's instances from the other tables in it: results, notes, lookups and setups."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.reading import words
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.choice.attachments import attach_figures, lists_without_numbers
from fsrun.reading.choice.finding import Rivals
from fsrun.reading.choice.setups.sources import doubt_of_unread
from fsrun.reading.layouts.reading import Doubt, Reading
from fsrun.reading.layouts.table import (
    BY_ITS_TITLE,
    Table,
    picked,
    timed,
    timed_indices,
    timed_titles,
)
from fsrun.reading.roles import KEPT, Role

_MOST_COMPARED = 3  # tables
_SAMPLE = 50  # rows and columns
_FEWEST_RISING = 8  # times; fewer rise by chance too often
_NO_INSTANCES = (*KEPT, Role.RESULT, Role.PRICE, Role.CAPACITY, Role.QUANTITY)


class Aside(NamedTuple):
    """A table that is no instance."""

    reading: Reading
    role: Role
    why: str
    is_sure: bool = True

    @property
    def is_in_doubt(self) -> bool:
        return not self.is_sure or self.role is Role.SETUP

    def doubt(self, plan: Reading) -> Doubt:
        place = f"{self.reading.sheet.origin}, cells {self.reading.corners}"
        if self.is_sure:  # of its being setups
            return doubt_of_unread(place)
        text = (
            f"{place}: left out as {self.role.value} ({self.why}), but may be an instance; "
            f"--cells {plan.area} or --cells {self.reading.area} settles it"
        )
        return Doubt(text, ("cells",))


def tell_apart(panels: list[list[Rivals]], sheets: list[Sheet]) -> tuple[list[Rivals], list[Aside]]:
    """The instances, and the other tables. Those with figures of an instance's jobs add to it."""
    panel_of = {rivals[0]: index for index, panel in enumerate(panels) for rivals in panel}
    asides = {reading: aside for reading in panel_of if (aside := _by_itself(reading))}
    if len(asides) == len(panel_of):  # then a title such as "Results" is only a name
        asides = {other: aside for other, aside in asides.items() if not min(other.table.shape)}
    others = [reading for reading in panel_of if reading not in asides]
    if len(others) > 1 and not all(map(_is_vouched_for, others)):
        main = max(others, key=lambda reading: _merit(reading, others[:_MOST_COMPARED]))
        for reading in others:
            shares_sheet = reading.sheet.origin == main.sheet.origin
            is_beside = shares_sheet and panel_of[reading] != panel_of[main]
            if aside := _by_the_others(reading, main, is_beside):
                asides[reading] = aside
    instances = [rivals for panel in panels for rivals in panel if rivals[0] not in asides]
    if len(instances) == 1:
        with_tables = {reading.sheet.origin for reading in panel_of}
        lists = list(lists_without_numbers([s for s in sheets if s.origin not in with_tables]))
        for reading in instances[0]:
            attach_figures(reading, [*asides, *lists])
        for other in filter(instances[0][0].attached.__contains__, lists):
            role = next((line.role for line in other.table.columns if line.role in KEPT), Role.DATE)
            asides[other] = Aside(other, role, "by its titles")
    return instances, list(asides.values())


def _merit(reading: Reading, others: list[Reading]) -> tuple[bool, bool, bool, int]:
    (height, width), times = reading.table.shape, _first_times(reading)
    plans = (_first_times(other) for other in others if other is not reading)
    is_a_timetable = _rises_both_ways(times) or any(_is_timetable_of(p, times) for p in plans)
    return min(height, width) > 1, not is_a_timetable, _speaks_of_a_shop(reading), height * width


def _by_itself(reading: Reading) -> Aside | None:
    table = reading.table
    if not min(table.shape):
        lines = (line for line in (*table.columns, *table.rows) if line.has_numbers)
        roles = (line.role for line in lines if line.role not in (Role.TIMES, Role.NAMES))
        return Aside(reading, next(roles, Role.NOTE), "it has no times")
    if _is_vouched_for(reading):
        return None
    is_slight = min(table.shape) == 1 or bool(table.fault)
    for title in (reading.heading, table.corner, reading.sheet.title):
        role = words.role_of(title)
        if role and (role in _NO_INSTANCES or (role is Role.NOTE and is_slight)):
            is_plain = role in (Role.RESULT, Role.SETUP) and not words.is_a("ambiguous", title)
            return Aside(reading, role, BY_ITS_TITLE, is_sure=is_plain or is_slight)
    if table.shape[1] == 1 and any(column.role is Role.RESULT for column in table.columns):
        return Aside(reading, Role.RESULT, "by its titles")
    return None


def _is_vouched_for(reading: Reading) -> bool:
    return reading.has_size and not reading.table.fault


def _by_the_others(reading: Reading, main: Reading, is_beside: bool) -> Aside | None:
    if reading is main or _is_vouched_for(reading):
        return None
    times = _first_times(reading)
    is_as_large = sorted(reading.table.shape) == sorted(main.table.shape)
    if is_as_large and _is_timetable_of(_first_times(main), times):
        return Aside(reading, Role.RESULT, "it is a timetable of the instance")
    hints = {words.hint_of(reading.heading), words.hint_of(reading.sheet.title)}
    is_like_a_timetable = _rises_both_ways(times) and (is_as_large or bool(reading.table.corner))
    is_a_single_line = min(times.shape) == 1 and min(main.table.shape) > 1
    signs = [
        (is_like_a_timetable, Role.RESULT, "it rises like a timetable"),
        (_has_jobs_both_ways(reading), Role.SETUP, "it has the same names on both sides"),
        (_is_unrelated(reading, main), Role.UNKNOWN, "its titles speak of other things"),
        (is_beside, Role.UNKNOWN, "it stands beside a larger table"),
        (is_a_single_line, Role.UNKNOWN, "it is a single line"),
        *((role in hints, role, BY_ITS_TITLE) for role in (Role.RESULT, Role.SETUP)),
    ]
    return next((Aside(reading, role, why, False) for holds, role, why in signs if holds), None)


def _first_times(reading: Reading) -> NDArray[np.float64]:
    table, mark = reading.table, reading.sheet.decimal_mark
    columns = timed_indices(table.columns)[:_SAMPLE]
    rows = (picked(row, columns) for row in timed(table.rows)[:_SAMPLE])
    times = np.array([[cell.roughly(mark) for cell in row] for row in rows])
    return np.where(np.isfinite(times), times, np.nan)


def _rises_both_ways(times: NDArray[np.float64]) -> bool:
    is_large_enough = min(times.shape) > 1 and times.size >= _FEWEST_RISING
    return is_large_enough and all((np.diff(times, axis=axis) >= 0).all() for axis in (0, 1))


def _is_timetable_of(plan: NDArray[np.float64], other: NDArray[np.float64]) -> bool:
    """Whether it has the ends of the plan's operations, for the jobs in some order."""
    for times, ends in product((plan, plan.T), (other, other.T)):
        if times.shape == ends.shape and min(times.shape) > 1 and ends.max() > times.max():
            ends = ends[np.argsort(ends[:, -1], kind="stable")]
            before = np.pad(ends, ((1, 0), (1, 0)))
            spent = ends - np.maximum(before[:-1, 1:], before[1:, :-1])
            if np.allclose(np.sort(spent, axis=0), np.sort(times, axis=0)):
                return True
    return False


def _is_unrelated(reading: Reading, main: Reading) -> bool:
    def titles(table: Table) -> set[str]:
        return {line.title for line in (*table.rows, *table.columns) if line.title}

    shares_titles = not titles(reading.table).isdisjoint(titles(main.table))
    has_other_titles = bool(reading.table.columns[0].title) and not shares_titles
    return has_other_titles and _speaks_of_a_shop(main) and not _speaks_of_a_shop(reading)


def _speaks_of_a_shop(reading: Reading) -> bool:
    table = reading.table
    sides = timed_titles(table.rows), timed_titles(table.columns)
    has_labels = any(words.side_of(titles) or words.are_processes(titles) for titles in sides)
    return has_labels or bool(words.side_mentioned(table.corner)) or len(reading.leanings) == 1


def _has_jobs_both_ways(reading: Reading) -> bool:
    titles = timed_titles(reading.table.rows)
    are_names = all(title and not title.isdecimal() for title in titles)
    return are_names and sorted(titles) == sorted(timed_titles(reading.table.columns))
