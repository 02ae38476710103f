"""The Cmax after forward moves, one move in each lane.

A lane starts from the heads before its job, crosses the jobs up to its target, lands its own job
and adds the tails. A long block would take O(n²m) like that, so `far_moves` cuts its moves short.
"""

from typing import Any

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    blend,
    choose,
    eight_loads,
    excess,
    filled,
    has_masks,
    lane_count,
    lane_numbers,
    lanes_above,
    lanes_under,
    last_lane,
    load,
    maximum,
    minimum,
    only,
    permute,
    pinned,
    read,
    store,
)
from fsrun_kernels.tables import Table
from fsrun_kernels.tabu.direction import RATING, REACHED, TARGET, Direction
from fsrun_kernels.tabu.far_moves import bound_group, skip_groups, start_paths


@inlined
def _if_crossed(table: Table, job: int, time: Any, counts: Any, zero: Any) -> Any:
    """The time in the lanes that cross more than `job` jobs, and zero in the rest.

    `zero` is pinned. LLVM would else see a mere comparison, and repeat it for each machine.
    """
    if has_masks() and job > 0:  # AVX-512 has only seven
        return only(lanes_above(counts, job) & lanes_above(counts + zero, 0), time)
    return minimum(time, zero - minimum(excess(counts, filled(table, job)), filled(table, 1)))


@inlined
def _cross_jobs(direction: Direction, heads: Table, base: int, counts: Any) -> None:
    """Schedule, in lane i, the `counts[i]` jobs that follow position `base + i`."""
    before, position, zero = heads, base + 1, pinned(filled(heads, 0))
    while True:
        # Eight jobs a pass keep the processor busy. A lane skips a job by taking no time.
        a = b = c = d = e = f = g = h = zero
        for machine in range(len(heads)):
            times = eight_loads(direction.times, machine, position)
            front = load(before, machine, base)
            a = maximum(a, front) + _if_crossed(heads, 0, times[0], counts, zero)
            b = maximum(b, a) + _if_crossed(heads, 1, times[1], counts, zero)
            c = maximum(c, b) + _if_crossed(heads, 2, times[2], counts, zero)
            d = maximum(d, c) + _if_crossed(heads, 3, times[3], counts, zero)
            e = maximum(e, d) + _if_crossed(heads, 4, times[4], counts, zero)
            f = maximum(f, e) + _if_crossed(heads, 5, times[5], counts, zero)
            g = maximum(g, f) + _if_crossed(heads, 6, times[6], counts, zero)
            h = maximum(h, g) + _if_crossed(heads, 7, times[7], counts, zero)
            store(direction.fronts, machine, base, h)
        before, position, counts = direction.fronts, position + 8, excess(counts, filled(heads, 8))
        if not lanes_above(counts, 0):
            return


@inlined
def _update_fronts(direction: Direction, heads: Table, base: int, near: int, far: int) -> None:
    """Bring the `near` lanes to their targets, and the `far` ones to the ends of their groups."""
    moves, width = direction.moves, lane_count(heads)
    sources = filled(heads, base) + lane_numbers(heads)
    ends = blend(width // 2, filled(heads, base + width // 2 - 1), filled(heads, base + width - 1))
    reached = choose(near, load(moves, TARGET, base), choose(far, ends, sources))
    stale = lanes_above(reached - load(moves, REACHED, base), 0)
    if stale & (near | far):
        store(moves, REACHED, base, reached)
        _cross_jobs(direction, heads, base, reached - sources)


@inlined
def _land(direction: Direction, tails: Table, base: int, behind: int, earlier: Any) -> Any:
    """Schedule each lane's own job, and join it to the last `behind + earlier` jobs."""
    finish = cmax = filled(tails, 0)
    for machine in range(len(tails)):
        front = load(direction.fronts, machine, base)
        finish = maximum(finish, front) + load(direction.times, machine, base)
        tail = permute(load(tails, len(tails) - 1 - machine, behind), pinned(earlier))
        cmax = maximum(cmax, finish + tail)
    return cmax


@inlined
def _rate_near(
    direction: Direction, tails: Table, end: int, base: int, near: int, ratings: Any
) -> Any:
    """Put the Cmax of the `near` lanes in `ratings`."""
    moves, width = direction.moves, lane_count(direction.moves)
    while near:
        target = read(moves, TARGET, base + last_lane(near))
        earlier = filled(moves, target) - load(moves, TARGET, base)
        lanes = near & lanes_under(earlier, width)  # their tails lie within one vector
        landed = _land(direction, tails, base, end - target, only(lanes, earlier))
        ratings, near = choose(lanes, landed, ratings), near & ~lanes
    return ratings


@inlined
def rate_moves(
    direction: Direction, heads: Table, tails: Table, end: int, paths: Table, no_move: int
) -> None:
    """Fill the row RATING. Targets must rise with the positions, of which `end` is the last."""
    moves, width = direction.moves, lane_count(heads)
    group = width // 2
    paths_target = paths_at = 0
    base = end & -width
    while base >= 0:  # from right to left, as paths are traced back
        targets = load(moves, TARGET, base)
        distances = excess(targets, filled(moves, base) + lane_numbers(moves))
        # Where some lanes need a bound anyway, none crosses more jobs than they do.
        far = lanes_above(distances, group if lanes_above(distances, width) else width)
        near = lanes_above(distances, 0) & ~far
        _update_fronts(direction, heads, base, near, far)
        ratings = _rate_near(direction, tails, end, base, near, filled(moves, no_move))
        while far:
            target, group_start = read(moves, TARGET, base + last_lane(far)), last_lane(far) & group
            lanes = far & ~lanes_under(targets, target) & -(1 << group_start)
            if target != paths_target:
                start_paths(direction, heads, paths, target)
                paths_target = paths_at = target
            group_end = base + group_start + group - 1
            skip_groups(direction, paths, paths_at, group_end)
            bounds = bound_group(direction, heads, tails, paths, group_end, target, end - target)
            ratings, far, paths_at = choose(lanes, bounds, ratings), far & ~lanes, group_end
        store(moves, RATING, base, ratings)
        base -= width
