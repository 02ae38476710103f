"""The nodes of the beam search: a prefix, a suffix, and the free jobs between them.

Side 0 is the prefix. Side 1 is the suffix, with its machines mirrored, so that both grow alike.
The jobs to be placed sit in slots, one to a lane. A node is one row of a table:

    [slot]            0 if the slot's job is free, else its distance from the start, from 1
    for each side:
      FRONT[machine]  when the machine has finished this side's jobs
      WORK[machine]   its work on them
      REST[machine]   its work on the free jobs, plus the other side's front
      COUNT           how many jobs this side has
"""

from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    as_single,
    broadcast,
    filled,
    if_less,
    lane_count,
    load,
    maximum,
    minimum,
    read,
    store,
    write,
)
from fsrun_kernels.tables import LaneType, Order, Table, Times, lanes_in_vector, new_table

FRONT, WORK, REST, COUNT = range(4)


class Tree(NamedTuple):
    times: Table  # [side · n + job, machine]
    slot_times: Table  # [side · m + machine, slot]
    slot_jobs: Order
    nodes: Table


def mirrored_times(times: Times, lanes: LaneType) -> Table:
    return np.array(np.concatenate([times, times[:, ::-1]]), lanes, order="C")


def node_columns(slots: int, machines: int, lanes: LaneType) -> int:
    width = lanes_in_vector(lanes)
    return (slots + width - 1) // width * width + 2 * (COUNT * machines + 1)


def new_tree(times: Table, slots: int, nodes: int) -> Tree:
    """`times` comes from `mirrored_times`."""
    machines, lanes = times.shape[1], times.dtype.type
    return Tree(
        times,
        new_table(2 * machines, slots, lanes),
        np.zeros(slots, np.int32),
        new_table(nodes, node_columns(slots, machines, lanes), lanes),
    )


@inlined
def _column(tree: Tree, side: int, field: int) -> int:
    machines, width = tree.times.shape[1], lane_count(tree.nodes)
    slots = (len(tree.slot_jobs) + width - 1) & -width
    return int(slots + side * (COUNT * machines + 1) + field * machines)


@inlined
def _schedule_job(tree: Tree, parent: int, child: int, side: int, job: int) -> int:
    """Add a job to one side of `child`, a copy of `parent`, and return its position."""
    nodes, jobs, machines = tree.nodes, len(tree.times) // 2, tree.times.shape[1]
    front, work = _column(tree, side, FRONT), _column(tree, side, WORK)
    rest, count = _column(tree, side, REST), _column(tree, side, COUNT)
    other_rest = _column(tree, 1 - side, REST) + machines - 1
    finish = 0
    for machine in range(machines):
        time = read(tree.times, side * jobs + job, machine)
        free_at = read(nodes, parent, front + machine)
        start = max(finish, free_at)
        finish = start + time
        write(nodes, child, front + machine, finish)
        write(nodes, child, work + machine, read(nodes, parent, work + machine) + time)
        write(nodes, child, rest + machine, read(nodes, parent, rest + machine) - time)
        waited = read(nodes, parent, other_rest - machine) + start - free_at
        write(nodes, child, other_rest - machine, waited)
    earlier: int = read(nodes, parent, count)
    write(nodes, child, count, earlier + 1)
    return jobs - 1 - earlier if side else earlier


@inlined
def plant_root(tree: Tree, order: Order, first: int) -> None:
    """Make node 0 from `order`, with the positions from `first` on freed to fill the slots."""
    nodes, jobs, machines = tree.nodes, len(order), tree.times.shape[1]
    slots = len(tree.slot_jobs)
    for column in range(nodes.shape[1]):
        is_spare_lane = slots <= column < _column(tree, 0, FRONT)
        write(nodes, 0, column, is_spare_lane)  # which must not count as free
    for side in range(2):
        rest = _column(tree, side, REST)
        for job in range(side * jobs, (side + 1) * jobs):
            for machine in range(machines):
                work = read(nodes, 0, rest + machine) + read(tree.times, job, machine)
                write(nodes, 0, rest + machine, work)
        for slot in range(slots):
            job = tree.slot_jobs[slot] = order[first + slot]
            for machine in range(machines):
                time = read(tree.times, side * jobs + job, machine)
                write(tree.slot_times, side * machines + machine, slot, time)
    for index in range(jobs - slots):
        side = int(index >= first)
        _schedule_job(tree, 0, 0, side, order[jobs - 1 + first - index if side else index])


@inlined
def make_child(tree: Tree, parent: int, child: int, side: int, slot: int) -> None:
    nodes = tree.nodes
    for column in range(0, _column(tree, 2, FRONT), lane_count(nodes)):
        store(nodes, child, column, load(nodes, parent, column))
    write(nodes, child, slot, _schedule_job(tree, parent, child, side, tree.slot_jobs[slot]) + 1)


@inlined
def child_bounds(tree: Tree, node: int, slot: int) -> tuple[Any, Any]:
    """The lower bounds after adding each job from `slot` on to the prefix, and to the suffix.

    They are as high as can be for a job that is not free.
    """
    nodes, times, machines = tree.nodes, tree.slot_times, tree.times.shape[1]
    front, rest = _column(tree, 0, FRONT), _column(tree, 0, REST)
    back, back_rest = _column(tree, 1, FRONT), _column(tree, 1, REST)
    zero = filled(nodes, 0)
    ahead = behind = zero
    prefix = suffix = if_less(zero, load(nodes, node, slot), filled(nodes, -1), zero)
    for machine in range(machines):
        ahead = maximum(ahead, broadcast(nodes, node, front + machine))
        behind = maximum(behind, broadcast(nodes, node, back + machine))
        prefix = maximum(prefix, ahead + broadcast(nodes, node, rest + machine))
        suffix = maximum(suffix, behind + broadcast(nodes, node, back_rest + machine))
        ahead = ahead + load(times, machine, slot)
        behind = behind + load(times, machines + machine, slot)
    return prefix, suffix


@inlined
def idle_share(tree: Tree, node: int, side: int) -> float:
    """The sum, over the machines, of the part of this side's time in which they stand idle."""
    front, work, share = _column(tree, side, FRONT), _column(tree, side, WORK), 0.0
    for machine in range(tree.times.shape[1]):
        finish = read(tree.nodes, node, front + machine)
        share += (finish - read(tree.nodes, node, work + machine)) / max(finish, 1)
    return share


@inlined
def child_idle_shares(tree: Tree, node: int, side: int, slot: int) -> Any:
    """`idle_share` after adding each job from `slot` on to that side."""
    nodes, machines = tree.nodes, tree.times.shape[1]
    front, work = _column(tree, side, FRONT), _column(tree, side, WORK)
    finish = filled(nodes, 0)
    shares = as_single(finish)
    for machine in range(machines):
        start = maximum(finish, broadcast(nodes, node, front + machine))
        finish = start + load(tree.slot_times, side * machines + machine, slot)
        idle = start - broadcast(nodes, node, work + machine)
        shares = shares + as_single(idle) / as_single(maximum(finish, filled(nodes, 1)))
    return shares


@inlined
def leaf_cmax(tree: Tree, node: int) -> int:
    front, rest, cmax = _column(tree, 0, FRONT), _column(tree, 0, REST), 0
    for machine in range(tree.times.shape[1]):
        path = read(tree.nodes, node, front + machine) + read(tree.nodes, node, rest + machine)
        cmax = max(cmax, path)
    return cmax


@inlined
def _swap_columns(table: Table, first_row: int, stop_row: int, left: int, right: int) -> None:
    for row in range(first_row, stop_row):
        held = read(table, row, left)
        write(table, row, left, read(table, row, right))
        write(table, row, right, held)


@inlined
def retire_slots(tree: Tree, first_node: int, stop_node: int, live: int, scratch: Table) -> int:
    """Move the slots that are free in none of the nodes behind the others; count those others."""
    nodes, jobs = tree.nodes, tree.slot_jobs
    for node in range(first_node, stop_node):
        for slot in range(0, live, lane_count(nodes)):
            least = load(nodes, node, slot) if node == first_node else load(scratch, 0, slot)
            store(scratch, 0, slot, minimum(least, load(nodes, node, slot)))
    for slot in range(live - 1, -1, -1):
        if read(scratch, 0, slot):
            live -= 1
            _swap_columns(nodes, first_node, stop_node, slot, live)
            _swap_columns(tree.slot_times, 0, len(tree.slot_times), slot, live)
            jobs[slot], jobs[live] = jobs[live], jobs[slot]
    return live
