"""Finds the lines that may not be what they were taken for, by their neighbours."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Kind
from fsrun.reading.choice.shop import Shop
from fsrun.reading.layouts.lookalikes import is_like_times
from fsrun.reading.layouts.table import BY_ITS_TITLE, Line, Suspicion
from fsrun.reading.roles import OF_JOBS, Role, Rows, other_side

_Times = NDArray[np.int64]
_FAR = 20  # times the largest other time, as part numbers and capacities are
_MOST_JUDGED = 60  # lines of a side; of more, only those at its ends
_SAMPLE = 200  # cells of a line
_FEWEST_COMPARED = 6  # other times; among fewer, a line stands out by chance too often


def suspect_oddities(shop: Shop, side: Rows, times: _Times) -> None:
    """`times` has a row for each of this side's jobs or machines."""
    used, times = shop.used(side), times[:, :_SAMPLE]
    stems = Counter(filter(None, (labels.stem(line.title) for line in used)))
    series = {stem for stem, count in stems.items() if count > 1}
    is_mostly_a_series = any(2 * stems[stem] > len(used) for stem in series)
    ends, untitled = (0, len(used) - 1), [line for line in used if not line.title]
    for index in range(len(used)) if len(used) <= _MOST_JUDGED else ends:
        line, own, others = used[index], times[index], np.delete(times, index, axis=0)
        if [line] == untitled and len(used) > 2 and side == "machines" and not line.is_chosen:
            line.suspicion = line.suspicion or Suspicion("it alone has no title", Role.UNKNOWN)
        is_vouched_for = not line.title and shop.reading.has_size
        if line.suspicion or line.is_chosen or is_vouched_for or min(times.shape) < 2:
            continue
        is_a_process = side == "machines" and words.mentions("process", line.title)
        has_a_unit = line.unit or line.cells[-1].kind is Kind.DURATION
        if not has_a_unit and min(times.shape) > 2 and own.min() // _FAR > others.max():
            line.suspicion = Suspicion("it is far above the rest", Role.UNKNOWN)
        elif is_a_process or labels.stem(line.title) in series:
            continue
        elif line.title and is_mostly_a_series and (side == "machines" or index in ends):
            line.suspicion = Suspicion("its title is unlike the others", Role.UNKNOWN)
        elif side == "machines":
            line.suspicion = _by_title(line) or _of_machine(shop, line, own, others)
        else:
            line.suspicion = _of_job(line, own, others, index in ends)
    for line in shop.side(side):
        line.suspicion = line.suspicion or _of_left_out(shop, side, line)


def _by_title(line: Line) -> Suspicion | None:
    bracketed = [] if line.unit else words.in_brackets(line.title)
    role = words.hint_of(line.title) or next(filter(None, map(words.role_of, bracketed)), None)
    is_only_its_unit = role is Role.MEASURE and bool(line.unit)  # as in "Saw mm:ss"
    return Suspicion(BY_ITS_TITLE, role) if role and not is_only_its_unit else None


def _of_machine(shop: Shop, line: Line, own: _Times, others: _Times) -> Suspicion | None:
    if line.unit:
        return None
    if line.title and _is_alone_in_cents(shop, line):
        return Suspicion("it alone has two decimals", Role.PRICE)
    if others.size < _FEWEST_COMPARED or len(own) < 3 or not others.any():
        return None
    usual = np.median(others[others > 0])
    if np.median(own) > max(others.max(), 2.5 * usual):
        return Suspicion("it is well above the rest", Role.UNKNOWN)
    if len(own) > 3 and 5 * own.max() < usual:
        return Suspicion("it is well below the rest", Role.UNKNOWN)
    return None


def _is_alone_in_cents(shop: Shop, line: Line) -> bool:
    def count(machine: Line, pattern: str) -> int:
        return sum(bool(re.search(pattern, cell.text)) for cell in shop.cells(machine)[:_SAMPLE])

    if 2 * count(line, r"[.,]\d\d$") <= min(len(shop.used("jobs")), _SAMPLE):
        return False
    others = [machine for machine in shop.used("machines")[:_MOST_JUDGED] if machine is not line]
    return not any(count(machine, r"[.,]\d") for machine in others)


def _of_job(line: Line, own: _Times, others: _Times, is_at_an_end: bool) -> Suspicion | None:
    role = words.hint_of(line.title)
    if role and role in (Role.TOTAL, Role.CAPACITY) and (own > others.max(axis=0)).all():
        return Suspicion(BY_ITS_TITLE, role)
    if is_at_an_end and others.size >= _FEWEST_COMPARED and own.min() > 1.5 * others.max():
        return Suspicion("it is well above the rest", Role.UNKNOWN)
    return None


def _of_left_out(shop: Shop, side: Rows, line: Line) -> Suspicion | None:
    if line.role is Role.UNKNOWN and line.has_numbers:
        return Suspicion("nothing tells what it holds")
    # No machine has a quantity, so "Pieces" among the jobs may be a product.
    if side == "jobs" and line.role in (*OF_JOBS, Role.SETUP):
        lines, across = shop.side(side), shop.side(other_side(side))
        if is_like_times(line, lines, across, shop.reading.sheet.decimal_mark):
            return Suspicion(BY_ITS_TITLE)
    return None
