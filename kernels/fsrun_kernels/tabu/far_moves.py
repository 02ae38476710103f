"""Moves across many jobs: a lower bound for each, and the Cmax of the few that may still win.

Positions fall into groups of half a vector. A lane crosses only the rest of its job's group. From
there it follows the schedule's longest paths to the target's operations, one for each machine.
The move leaves those paths intact, so they give a lower bound, and mostly they stay the longest.
"""

from typing import Any

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    broadcast,
    excess,
    filled,
    if_less,
    lane_count,
    load,
    maximum,
    read,
    running_max,
    running_max_by_halves,
    spread_last,
    store,
    write,
)
from fsrun_kernels.schedule import Side, time_of
from fsrun_kernels.tables import Table
from fsrun_kernels.tabu.direction import Direction


@inlined
def _find_drops(direction: Direction, heads: Table, last: int) -> None:
    """How many machines the longest path to each operation descends within its group."""
    drops, width = direction.drops, lane_count(heads)
    zero, one, first = filled(heads, 0), filled(heads, 1), direction.known_drops[0] & -width
    for machine in range(1, len(heads)):
        base = first
        while base <= last:
            free, arrival = load(heads, machine, base), load(heads, machine - 1, base + 1)
            on_entry = if_less(free, arrival, load(drops, machine - 1, base) + one, zero)
            # Paths never cross, so the latest entry to this machine has the largest drop so far.
            store(drops, machine, base, running_max_by_halves(on_entry))
            base += width
    direction.known_drops[0] = (last & -width) + width


@inlined
def start_paths(direction: Direction, heads: Table, paths: Table, target: int) -> None:
    """`paths[0, i]` is the machine on which the path to the target's i-th operation stands."""
    if direction.known_drops[0] <= target:
        _find_drops(direction, heads, target)
    for path in range(len(heads)):
        write(paths, 0, path, path)


@inlined
def _step_back(drops: Table, paths: Table, path: int, position: int) -> int:
    """Take a path from `position` to the end of the group before, and return its machine."""
    machine = read(paths, 0, path)
    origin: int = machine - read(drops, machine, position)
    write(paths, 0, path, origin)
    return origin


@inlined
def skip_groups(direction: Direction, paths: Table, position: int, group_end: int) -> None:
    """Take the paths from `position` back into the group that follows `group_end`."""
    drops, group = direction.drops, lane_count(paths) // 2
    while position > group_end + group:
        for path in range(len(drops)):
            _step_back(drops, paths, path, position)
        position = (position & -group) - 1


@inlined
def bound_group(
    direction: Direction,
    heads: Table,
    tails: Table,
    paths: Table,
    group_end: int,
    target: int,
    behind: int,
) -> Any:
    """Take the paths from the next group to this one, and bound its moves to the target."""
    width, last_machine = lane_count(paths), len(heads) - 1
    base, position = group_end & -width, min(group_end + width // 2, target)
    finish = cmax = filled(heads, 0)
    for machine in range(len(heads)):
        origin = _step_back(direction.drops, paths, machine, position)
        length = read(heads, machine, target + 1) - read(heads, origin, group_end + 1)
        front = load(direction.fronts, origin, base) + filled(heads, length)
        finish = maximum(finish, front) + load(direction.times, machine, base)
        cmax = maximum(cmax, finish + broadcast(tails, last_machine - machine, behind))
    return cmax


@inlined
def cmax_after(side: Side, tails: Table, row: Table, source: int, target: int) -> int:
    """Of one forward move. A lane holds one of the crossed jobs, as it does for the heads."""
    work, job, width = side.work, side.order[source], lane_count(row)
    last_machine, behind = len(work) - 1, len(side.order) - 1 - target
    finish = cmax = 0
    for machine in range(len(work)):
        time = time_of(side, job, machine)
        idle = filled(row, read(side.heads, machine, source) - read(work, machine, source))
        crossed = 0
        while crossed < target - source:
            column = source + 1 + crossed
            arrival = load(row, 0, crossed) if machine else filled(row, 0)
            waits = running_max(excess(arrival, load(work, machine, column) - time))
            store(row, 0, crossed, load(work, machine, column + 1) - time + maximum(idle, waits))
            idle = maximum(idle, spread_last(waits))
            crossed += width
        finish = max(finish, read(row, 0, target - source - 1)) + read(side.times, job, 2 * machine)
        cmax = max(cmax, finish + read(tails, last_machine - machine, behind))
    return cmax
