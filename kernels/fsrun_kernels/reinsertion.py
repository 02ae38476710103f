"""The best new position for each of a vector's worth of neighbouring jobs.

Lane i holds the schedule without the job at position `base + i`. It is swept forward, and at each
position the job is tried against the tails, which all lanes share. The mirror gives the other way.
"""

from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    blend,
    broadcast,
    filled,
    if_less,
    lane_count,
    load,
    maximum,
    minimum,
    reverse,
    store,
)
from fsrun_kernels.schedule import Schedule, Side, time_of
from fsrun_kernels.tables import LaneType, Table, lanes_in_vector, new_table

CMAX, TARGET = range(2)
NOISE_OFFSETS = 4096


class Reinserter(NamedTuple):
    fronts: Table  # [machine, lane]
    own_times: Table  # [machine, lane]
    noise: Table  # [0, any]: random numbers, which break ties
    best: Table  # [CMAX or TARGET, position]


def new_reinserter(jobs: int, machines: int, lanes: LaneType) -> Reinserter:
    noise = new_table(1, NOISE_OFFSETS + 2 * (jobs + lanes_in_vector(lanes)), lanes)
    # RandomState is the one numpy generator whose numbers are fixed for good.
    noise[:] = np.random.RandomState(0).randint(2**16 - 1, size=noise.shape, dtype=np.int64)
    vectors = (new_table(machines, 1, lanes) for _ in range(2))
    return Reinserter(next(vectors), next(vectors), noise, new_table(2, jobs, lanes))


@inlined
def _try_position(
    side: Side, mirror: Side, scratch: Reinserter, position: int, placed: int, passing: int
) -> Any:
    """Cmax for the first `passing` lanes, once they cross this position and land their jobs."""
    fronts, job = scratch.fronts, side.order[position]
    crossed = finish = cmax = zero = filled(fronts, 0)
    for machine in range(len(fronts)):
        crossed = maximum(crossed, load(fronts, machine, 0))
        crossed = crossed + blend(passing, time_of(side, job, machine), zero)
        store(fronts, machine, 0, crossed)
        finish = maximum(finish, crossed) + load(scratch.own_times, machine, 0)
        tail = broadcast(mirror.heads, len(fronts) - 1 - machine, placed - 1 - position)
        cmax = maximum(cmax, finish + tail)
    return blend(passing, cmax, filled(fronts, -1))


@inlined
def _sweep(
    side: Side, mirror: Side, scratch: Reinserter, base: int, placed: int, offset: int
) -> tuple[Any, Any, Any]:
    """Each lane's least Cmax at a later position, that position's noise, and the position."""
    for machine in range(len(side.heads)):
        store(scratch.fronts, machine, 0, load(side.heads, machine, base))
        own_time = load(side.work, machine, base + 1) - load(side.work, machine, base)
        store(scratch.own_times, machine, 0, own_time)
    least = least_noise = target = worst = filled(scratch.fronts, -1)
    for position in range(max(base, 0) + 1, placed):
        cmax = _try_position(side, mirror, scratch, position, placed, position - base)
        noise = load(scratch.noise, 0, offset + position)
        # The noise of a worse position counts as the worst, and so does any before a better one.
        noise, least_noise = (
            if_less(least, cmax, worst, noise),
            if_less(cmax, least, worst, least_noise),
        )
        target = if_less(noise, least_noise, filled(scratch.fronts, position), target)
        least, least_noise = minimum(least, cmax), minimum(least_noise, noise)
    return least, least_noise, target


@inlined
def evaluate_window(
    schedule: Schedule, scratch: Reinserter, base: int, placed: int, offset: int
) -> None:
    """Fill `scratch.best` for the positions from `base` on: the best other place, and its Cmax.

    `offset`, below NOISE_OFFSETS, picks the noise. There must be at least two jobs.
    """
    forward, mirror = schedule
    mirror_base = placed - base - lane_count(scratch.best)
    later, later_noise, later_target = _sweep(forward, mirror, scratch, base, placed, offset)
    back, back_noise, back_target = _sweep(
        mirror, forward, scratch, mirror_base, placed, offset + placed
    )
    earlier, earlier_target = reverse(back), filled(scratch.best, placed - 1) - reverse(back_target)
    on_tie = if_less(later_noise, reverse(back_noise), later_target, earlier_target)
    target = if_less(later, earlier, later_target, if_less(earlier, later, earlier_target, on_tie))
    store(scratch.best, CMAX, base, minimum(later, earlier))
    store(scratch.best, TARGET, base, target)


@kernel
def evaluate_all(schedule: Schedule, scratch: Reinserter) -> None:
    """`evaluate_window` for every job of a full schedule."""
    jobs = len(schedule.forward.order)
    for base in range(0, jobs, lane_count(scratch.best)):
        evaluate_window(schedule, scratch, base, jobs, 0)
