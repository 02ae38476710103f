"""An order of some of the jobs, with its fronts. They are brought up to date only when needed.

Positions count from 1. Job n, which takes no time, stands before the first and after the last.
The order has two sides: as it is, and mirrored, with jobs and machines in reverse. So a front
of the mirror is a tail, and a release date becomes a time for delivery after the last machine.
"""

from typing import NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import read, write
from fsrun_kernels.shops.recurrence import awaited, departure
from fsrun_kernels.shops.shop import (
    Numbers,
    Rules,
    Setups,
    Shop,
    costs_in_range,
    rules_of,
    setups_by_job,
)
from fsrun_kernels.tables import LaneType, Order, Table, new_table

FORWARD, MIRROR = range(2)
RELEASE, DELIVERY = range(2)  # a job's, after its times
DELIVERED = 1  # after a front's machines and the free one: the latest delivery so far
# By job, and then by position for all jobs up to it. Pressure is the weight of those that are due.
DUE, WEIGHT, COST, PRESSURE = range(4)
_SIZE = 2


class Line(NamedTuple):
    rules: Rules
    times: Table  # [times_row, machine]
    setups: Table  # [setup_rows[side, job before] + setup_step · machine, job]
    setup_rows: Numbers
    order: Numbers  # [side, position]
    place_of: Numbers  # by job, its forward position
    fronts: Table  # [front_row + machine, position]
    sums: Numbers
    marks: Numbers  # for each side, the position up to which its fronts hold; and then the size


def new_line(shop: Shop, lanes: LaneType, spare_sides: int = 0) -> Line:
    """With no job placed. The setups get room for so many more tables like the mirror's."""
    jobs, machines = shop.times.shape
    times = new_table(2 * (jobs + 1), machines + 2, lanes)
    forward, mirror = times[:jobs], times[jobs + 1 : -1]
    forward[:, :machines], mirror[:, :machines] = shop.times, shop.times[:, ::-1]
    if shop.release is not None:
        forward[:, machines + RELEASE] = mirror[:, machines + DELIVERY] = shop.release
    sums = np.zeros((4, jobs + 1), np.int64)
    (sums[DUE, :jobs], sums[WEIGHT, :jobs]), sums[COST, 0] = costs_in_range(shop)
    return Line(
        rules_of(shop),
        times,
        *_laid_out(shop.setups, jobs, lanes, spare_sides),
        np.full((2, jobs + 2), jobs),
        np.zeros(jobs + 1, np.int64),
        new_table(2 * (machines + 2), jobs + 1, lanes),
        sums,
        np.zeros(3, np.int64),
    )


def _laid_out(
    setups: Setups | None, jobs: int, lanes: LaneType, spare_sides: int
) -> tuple[Table, Numbers]:
    if not setups:
        return new_table(1, 1, lanes), np.zeros((2 + spare_sides, jobs + 1), np.int64)
    table = np.pad(setups.table, [(0, 0), (0, 0), (0, 1)])  # the end needs none
    row_of, column_of = setups.row_of, np.append(setups.column_of, table.shape[2] - 1)
    forward = setups_by_job(table, column_of)
    mirror = setups_by_job(table[::-1].swapaxes(1, 2), row_of)
    laid_out = new_table(len(forward) + (1 + spare_sides) * len(mirror), jobs + 1, lanes)
    laid_out[: len(forward) + len(mirror), : jobs + 1] = np.concatenate([forward, mirror])
    mirrors = len(forward) + len(mirror) * np.arange(1 + spare_sides)[:, None]
    return laid_out, np.vstack([row_of * len(table), mirrors + column_of * len(table)])


@inlined
def size_of(line: Line) -> int:
    return int(line.marks[_SIZE])


@inlined
def job_at(line: Line, side: int, position: int) -> int:
    job: int = read(line.order, side, position)
    return job


@inlined
def times_row(line: Line, side: int, job: int) -> int:
    return side * len(line.place_of) + job


@inlined
def front_row(rules: Rules, side: int) -> int:
    return side * (rules.machines + 2)


@inlined
def setup_time(line: Line, side: int, before: int, job: int, machine: int) -> int:
    if not line.rules.has_setups:
        return 0
    row = read(line.setup_rows, side, before) + line.rules.setup_step * machine
    return int(read(line.setups, row, job))


@inlined
def _extend(line: Line, side: int, position: int) -> int:
    """Make the position's front from the one before. Returns its job's finish."""
    rules, fronts, job = line.rules, line.fronts, job_at(line, side, position)
    own, front, machines = times_row(line, side, job), front_row(rules, side), rules.machines
    setups = read(line.setup_rows, side, job_at(line, side, position - 1))
    time: int = max(read(line.times, own, machines + RELEASE), read(fronts, front, position - 1))
    for machine in range(machines):
        ready = read(fronts, front + awaited(rules, machine), position - 1)
        if rules.has_setups:
            ready += read(line.setups, setups + rules.setup_step * machine, job)
        time = departure(rules, time, ready, read(line.times, own, machine))
        write(fronts, front + machine, position, time)
    last_row, delivered = front + machines + DELIVERED, read(line.times, own, machines + DELIVERY)
    write(fronts, last_row, position, max(read(fronts, last_row, position - 1), time + delivered))
    return time


@inlined
def update(line: Line, side: int, last: int) -> None:
    """Make the side's fronts hold up to that position."""
    sums = line.sums
    for position in range(line.marks[side] + 1, last + 1):
        finish = _extend(line, side, position)
        if line.rules.is_sum:
            job = job_at(line, side, position)
            delay = finish - read(sums, DUE, job)
            weight = read(sums, WEIGHT, job) * (delay >= 0)
            write(sums, COST, position, read(sums, COST, position - 1) + weight * delay)
            write(sums, PRESSURE, position, read(sums, PRESSURE, position - 1) + weight)
    line.marks[side] = max(line.marks[side], last)


@inlined
def value_of(line: Line) -> int:
    """A makespan comes from the place where the two sides' known fronts meet."""
    rules, size = line.rules, size_of(line)
    seam = size if rules.is_sum else size - line.marks[MIRROR]
    update(line, FORWARD, seam)
    if rules.is_sum:
        return int(line.sums[COST, size])
    before, after = job_at(line, FORWARD, seam), job_at(line, FORWARD, seam + 1)
    last_tail = front_row(rules, MIRROR) + rules.machines - 1
    cmax: int = read(line.fronts, last_tail + 1 + DELIVERED, size - seam)
    for machine in range(rules.machines):
        ready = read(line.fronts, machine, seam) + setup_time(line, FORWARD, before, after, machine)
        cmax = max(cmax, ready + read(line.fronts, last_tail - machine, size - seam))
    return cmax


@inlined
def _note_change(line: Line, first: int, last: int) -> None:
    """Of the forward order, in these positions."""
    size = size_of(line)
    for position in range(first, last + 1):
        job = job_at(line, FORWARD, position)
        write(line.order, MIRROR, size + 1 - position, job)
        line.place_of[job] = position
    line.marks[FORWARD] = min(line.marks[FORWARD], first - 1)
    line.marks[MIRROR] = min(line.marks[MIRROR], size - last)


@inlined
def _reverse(order: Numbers, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        job = read(order, FORWARD, first + offset)
        write(order, FORWARD, first + offset, read(order, FORWARD, last - offset))
        write(order, FORWARD, last - offset, job)


@inlined
def move(line: Line, first: int, length: int, slot: int) -> None:
    """Move a block of jobs, so that `slot` of the others stand before it."""
    start, stop = min(first, slot + 1), max(first, slot + 1) + length
    middle = first + length if first == start else first
    _reverse(line.order, start, middle - 1)
    _reverse(line.order, middle, stop - 1)
    _reverse(line.order, start, stop - 1)
    _note_change(line, start, stop - 1)


@inlined
def _resize(line: Line, size: int, before: int, after: int) -> None:
    """So many jobs at the forward order's beginning, and at its end, are as they were."""
    line.marks[_SIZE] = size
    line.order[FORWARD, size + 1] = line.order[MIRROR, size + 1] = len(line.place_of) - 1
    known = min(line.marks[FORWARD], before), min(line.marks[MIRROR], after)
    _note_change(line, 1, size)
    line.marks[FORWARD], line.marks[MIRROR] = known


@inlined
def insert(line: Line, job: int, slot: int) -> None:
    size = size_of(line)
    for position in range(size, slot, -1):
        line.order[FORWARD, position + 1] = line.order[FORWARD, position]
    line.order[FORWARD, slot + 1] = job
    _resize(line, size + 1, slot, size - slot)


@inlined
def remove(line: Line, position: int) -> None:
    size = size_of(line)
    for later in range(position, size):
        line.order[FORWARD, later] = line.order[FORWARD, later + 1]
    _resize(line, size - 1, position - 1, size - position)


@inlined
def arrange(line: Line, order: Order) -> None:
    line.marks[FORWARD] = line.marks[MIRROR] = 0
    for index in range(len(order)):
        line.order[FORWARD, index + 1] = order[index]
    _resize(line, len(order), len(order), len(order))


@inlined
def copy_order(line: Line, into: Order) -> None:
    for index in range(size_of(line)):
        into[index] = job_at(line, FORWARD, index + 1)
