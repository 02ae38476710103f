"""The nodes on the way from the root: a prefix, a suffix, and the free jobs between them.

Side 0 is the prefix and side 1 the suffix. A node has two rows of machines for each side:

    FRONT  how long the side's jobs keep the machine; with none, the least time to reach it
    REST   its work on the free jobs, plus the other side's front

No value passes the target by more than one job's total time, as only live nodes are made.
"""

from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    broadcast,
    broadcast_pair,
    excess,
    filled,
    lane_count,
    lanes_at_most,
    load,
    maximum,
    reverse,
    running_max,
    spread_last,
    store,
)
from fsrun_kernels.tables import LaneType, Table, Times, new_table

FRONT, REST = 0, 2  # plus the side
ROWS = 4  # of a node


class Nodes(NamedTuple):
    machines: int
    by_job: Table  # the times, as [job, machine]
    by_step: Table  # as [2 · step + side, job], for `child_bounds`
    reach: Table  # [2 · job + side, machine]: the job's work on its way there from that side
    rows: Table  # [ROWS · depth + field + side, machine]


def new_nodes(times: Times, lanes: LaneType) -> Nodes:
    """With the root at depth 0."""
    jobs, machines = times.shape
    nodes = Nodes(
        machines,
        new_table(jobs, machines, lanes),
        _times_by_step(times, lanes),
        new_table(2 * jobs, machines, lanes),
        new_table(ROWS * jobs, machines, lanes),
    )
    done = times.cumsum(axis=1)
    reach = np.stack([done - times, done[:, -1:] - done], axis=1)
    nodes.by_job[:, :machines] = times
    nodes.reach[:] = np.array(-1).astype(lanes)  # so that spare lanes hold no job up
    nodes.reach[:, :machines] = reach.reshape(-1, machines)
    fronts = reach.min(axis=0)
    nodes.rows[:ROWS, :machines] = np.concatenate([fronts, times.sum(axis=0) + fronts[::-1]])
    return nodes


def _times_by_step(times: Times, lanes: LaneType) -> Table:
    """What a job works on its way to each step's machine. It rests at either the first or the last.

    With 16-bit cells, `broadcast_pair` gives the odd lanes the next machine. So those jobs go a
    step ahead in the prefix, and a step behind in the suffix.
    """
    jobs, machines = times.shape
    table = new_table(2 * machines, jobs, lanes)
    sees_next = np.arange(jobs) % 2 * (lanes is np.uint16)
    for side, passed in enumerate((times.T[:-1], times.T[:0:-1])):
        goes_ahead = sees_next != side
        table[side:-2:2, :jobs] = passed * goes_ahead
        table[side + 2 :: 2, :jobs] += (passed * ~goes_ahead).astype(lanes)
    return table


@inlined
def machine_vectors(nodes: Nodes) -> int:
    width: int = lane_count(nodes.rows)
    return (nodes.machines + width - 1) // width


@inlined
def job_starts(
    nodes: Nodes, depth: int, side: int, job: int, index: int, delay: Any
) -> tuple[int, Any, Any]:
    """When the job would start, if it joined that side, on the `index`th vector of machines.

    `delay` is how long it has been held up before them. Returns their column, the starts, and the
    delay after them.
    """
    column = (machine_vectors(nodes) - 1 - index if side else index) * lane_count(nodes.rows)
    reach = load(nodes.reach, 2 * job + side, column)
    waits = excess(load(nodes.rows, ROWS * depth + FRONT + side, column), reach)
    if side:
        delays = maximum(running_max(reverse(waits)), delay)
        return column, reach + reverse(delays), spread_last(delays)
    delays = maximum(running_max(waits), delay)
    return column, reach + delays, spread_last(delays)


@inlined
def make_child(nodes: Nodes, depth: int, side: int, job: int) -> None:
    rows, parent, child, other = nodes.rows, ROWS * depth, ROWS * (depth + 1), 1 - side
    delay = filled(rows, 0)
    for index in range(machine_vectors(nodes)):
        column, starts, delay = job_starts(nodes, depth, side, job, index, delay)
        times = load(nodes.by_job, job, column)
        idle = starts - load(rows, parent + FRONT + side, column)
        store(rows, child + FRONT + side, column, starts + times)
        store(rows, child + FRONT + other, column, load(rows, parent + FRONT + other, column))
        store(rows, child + REST + side, column, load(rows, parent + REST + side, column) - times)
        store(rows, child + REST + other, column, load(rows, parent + REST + other, column) + idle)


@inlined
def is_live(nodes: Nodes, depth: int, target: int) -> bool:
    """Whether the node's own bound is within the target."""
    rows, width, late = nodes.rows, lane_count(nodes.rows), 0
    for column in range(0, nodes.machines, width):
        bounds = load(rows, ROWS * depth + FRONT, column) + load(rows, ROWS * depth + REST, column)
        used = (1 << min(nodes.machines - column, width)) - 1
        late |= used & ~lanes_at_most(bounds, target)
    return late == 0


@inlined
def child_bounds(nodes: Nodes, depth: int, first_job: int) -> tuple[Any, Any]:
    """The bounds after adding each of a vector of jobs to the prefix, and to the suffix."""
    rows, times, last = nodes.rows, nodes.by_step, nodes.machines - 1
    front, rest = ROWS * depth + FRONT, ROWS * depth + REST
    ahead, behind = broadcast(rows, front, 0), broadcast(rows, front + 1, last)
    prefix, suffix = ahead + broadcast(rows, rest, 0), behind + broadcast(rows, rest + 1, last)
    for step in range(last):
        mirrored = last - 1 - step
        ahead = ahead + load(times, 2 * step, first_job)
        behind = behind + load(times, 2 * step + 1, first_job)
        ahead = maximum(ahead, broadcast_pair(rows, front, step))
        behind = maximum(behind, broadcast_pair(rows, front + 1, mirrored))
        prefix = maximum(prefix, ahead + broadcast_pair(rows, rest, step))
        suffix = maximum(suffix, behind + broadcast_pair(rows, rest + 1, mirrored))
    ahead = maximum(ahead + load(times, 2 * last, first_job), broadcast(rows, front, last))
    behind = maximum(behind + load(times, 2 * last + 1, first_job), broadcast(rows, front + 1, 0))
    return (
        maximum(prefix, ahead + broadcast(rows, rest, last)),
        maximum(suffix, behind + broadcast(rows, rest + 1, 0)),
    )
