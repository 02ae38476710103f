"""An order of jobs with its heads and tails, kept up to date as jobs are inserted and moved.

Tables are [machine, position], so a vector holds neighbouring positions. A schedule is kept twice:
as it is, and mirrored, with jobs and machines in reverse. Tails are the mirror's heads, and a
backward move is a forward move in the mirror, so each computation is written for one direction.
"""

from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    blend,
    broadcast_pair,
    excess,
    filled,
    lane_count,
    load,
    maximum,
    read,
    running_max,
    spread_last,
    store,
)
from fsrun_kernels.tables import LaneType, Order, Table, Times, new_tables


class Side(NamedTuple):
    times: Table  # read with `time_of`
    order: Order
    work: Table  # [machine, i]: the machine's work on the first i jobs
    heads: Table  # [machine, i]: when the machine has finished the first i jobs


class Schedule(NamedTuple):
    forward: Side
    mirror: Side


def new_schedule(times: Times, lanes: LaneType) -> Schedule:
    """Room for all the jobs, with none placed yet."""
    jobs, machines = times.shape
    pairs = np.zeros((2, jobs + 1, 2 * machines), lanes)  # job n takes no time
    pairs[0, :jobs] = times.repeat(2, axis=1)
    pairs[1] = pairs[0, :, ::-1]
    orders, tables = np.zeros((2, jobs), np.int32), new_tables(4, machines, jobs + 1, lanes)
    return Schedule(
        Side(pairs[0], orders[0], tables[0], tables[1]),
        Side(pairs[1], orders[1], tables[2], tables[3]),
    )


@inlined
def time_of(side: Side, job: int, machine: int) -> Any:
    """A processing time in every lane."""
    return broadcast_pair(side.times, job, 2 * machine)


@inlined
def _job_before(side: Side, position: int, stop: int) -> int:
    return int(side.order[np.uint64(position)]) if position < stop else len(side.order)


@inlined
def four_jobs(side: Side, first: int, stop: int) -> tuple[int, int, int, int]:
    """The jobs from position `first` on. From `stop` on, one that takes no time stands in."""
    return (
        _job_before(side, first, stop),
        _job_before(side, first + 1, stop),
        _job_before(side, first + 2, stop),
        _job_before(side, first + 3, stop),
    )


@inlined
def makespan(schedule: Schedule, placed: int) -> int:
    heads = schedule.forward.heads
    cmax: int = read(heads, len(heads) - 1, placed)
    return cmax


@inlined
def copy_order(schedule: Schedule, target: Order) -> None:
    for position in range(len(target)):
        target[position] = schedule.forward.order[position]


@inlined
def _update_machine(side: Side, machine: int, first: int, placed: int, arrival: Any) -> Any:
    """Recompute one machine's heads from the vector at column `first` on, and return that vector.

    A head is work plus idle time. The idle time so far is the longest that any job so far arrived
    after the work ahead of it would have been done: a running maximum, which vectorises.
    """
    work, heads = side.work, side.heads
    idle = filled(heads, read(heads, machine, first) - read(work, machine, first))
    column, departure = first, arrival
    while column <= placed:
        waits = running_max(excess(arrival, load(work, machine, column - 1)))
        finish = load(work, machine, column) + maximum(idle, waits)
        store(heads, machine, column, finish)
        if column == first:
            departure = finish
        idle, column = maximum(idle, spread_last(waits)), column + lane_count(heads)
        arrival = load(heads, machine - 1, column)
    return departure


@inlined
def _update_first_machine(side: Side, first: int, placed: int) -> Any:
    for column in range(first, placed + 1, lane_count(side.heads)):
        store(side.heads, 0, column, load(side.work, 0, column))
    return load(side.work, 0, first)


@inlined
def _update_heads(schedule: Schedule, first: int, last: int, placed: int) -> None:
    """Recompute heads and tails after a change to the positions `first..last`."""
    forward, mirror = schedule
    width = lane_count(forward.heads)
    column, mirror_column = first & -width, (placed - 1 - last) & -width
    # Each machine waits for the one before. So the sides take turns, and the first vector is
    # handed on, which is quicker than through memory.
    heads = _update_first_machine(forward, column, placed)
    tails = _update_first_machine(mirror, mirror_column, placed)
    for machine in range(1, len(forward.heads)):
        heads = _update_machine(forward, machine, column, placed, heads)
        tails = _update_machine(mirror, machine, mirror_column, placed, tails)


@inlined
def _put_earlier(side: Side, job: int, source: int, target: int) -> None:
    order, work = side.order, side.work
    for position in range(source, target, -1):
        order[np.uint64(position)] = order[np.uint64(position - 1)]
    order[target] = job
    width = lane_count(work)
    column = target + ((source - target) & -width)
    while column >= target:
        for machine in range(len(work)):
            delayed = load(work, machine, column) + time_of(side, job, machine)
            kept = load(work, machine, column + 1)
            store(work, machine, column + 1, blend(source + 1 - column, delayed, kept))
        column -= width


@inlined
def _put_later(side: Side, job: int, source: int, target: int) -> None:
    order, work = side.order, side.work
    for position in range(source, target):
        order[np.uint64(position)] = order[np.uint64(position + 1)]
    order[target] = job
    for column in range(source + 1, target + 1, lane_count(work)):
        for machine in range(len(work)):
            relieved = load(work, machine, column + 1) - time_of(side, job, machine)
            kept = load(work, machine, column)
            store(work, machine, column, blend(target + 1 - column, relieved, kept))


@inlined
def insert(schedule: Schedule, job: int, position: int, placed: int) -> None:
    """Add a job to the `placed` ones."""
    _put_earlier(schedule.forward, job, placed, position)
    _put_earlier(schedule.mirror, job, placed, placed - position)
    _update_heads(schedule, position, position, placed + 1)


@inlined
def remove(schedule: Schedule, position: int, placed: int) -> None:
    """Take a job out of the `placed` ones."""
    job, end = schedule.forward.order[position], placed - 1
    _put_later(schedule.forward, job, position, end)
    _put_later(schedule.mirror, job, end - position, end)
    _update_heads(schedule, position, position - 1, end)


@inlined
def move(schedule: Schedule, source: int, target: int, placed: int) -> None:
    """Take a job out and put it back so that it stands at `target`."""
    forward, mirror = schedule
    job, end = forward.order[source], placed - 1
    if source < target:
        _put_later(forward, job, source, target)
        _put_earlier(mirror, job, end - source, end - target)
    else:
        _put_earlier(forward, job, source, target)
        _put_later(mirror, job, end - source, end - target)
    _update_heads(schedule, min(source, target), max(source, target), placed)


@inlined
def _append(side: Side, job: int, position: int) -> None:
    side.order[position] = job
    for machine in range(len(side.work)):
        time = read(side.times, job, 2 * machine)
        side.work[machine, position + 1] = read(side.work, machine, position) + time


@kernel
def arrange(schedule: Schedule, order: Order) -> int:
    """Place the jobs in this order, and return its Cmax."""
    placed = len(order)
    for position in range(placed):
        _append(schedule.forward, order[position], position)
        _append(schedule.mirror, order[placed - 1 - position], position)
    _update_heads(schedule, 0, placed - 1, placed)
    return makespan(schedule, placed)
