"""For a sum: the best place for one block of jobs, with a place in each lane.

Every later finish counts, so the lanes run on to the end, or until none of them can win.
"""

from typing import Any, NamedTuple

from fsrun_kernels.jit import constant, inlined
from fsrun_kernels.lanes import (
    as_double,
    broadcast,
    excess,
    filled,
    lane_count,
    lanes_below,
    load,
    lowest_bit,
    maximum,
    minimum,
    only,
    read,
    store_reals,
)
from fsrun_kernels.shops.line import COST, DUE, FORWARD, PRESSURE, WEIGHT, Line, job_at, size_of
from fsrun_kernels.shops.trials import ALL_LANES, Arrival, Trials, append, begin_trials
from fsrun_kernels.tables import Table

NO_SLOT = constant(-1)
_JOBS_BETWEEN_BOUNDS = 4


class Scan(NamedTuple):
    """A slot is the number of other jobs before the block. The line's fronts must all hold."""

    first: int  # the block's position
    length: int
    first_slot: int
    to_beat: float
    noise_offset: int
    noise_unit: float


@inlined
def _cost_of(line: Line, fronts: Table, arrival: Arrival) -> Any:
    finish = append(line, fronts, FORWARD, arrival)
    delay = excess(finish, filled(fronts, read(line.sums, DUE, arrival.job)))
    return as_double(only(arrival.lanes, delay)) * float(read(line.sums, WEIGHT, arrival.job))


@inlined
def _least_further_cost(line: Line, fronts: Table, position: int, last: int) -> Any:
    """Of the jobs after `position` up to `last`, from how far each lane is behind the line."""
    behind, ahead = filled(fronts, -1), filled(fronts, 0)
    for machine in range(line.rules.machines):
        front, usual = load(fronts, machine, 0), broadcast(line.fronts, machine, position)
        behind, ahead = minimum(behind, excess(front, usual)), maximum(ahead, excess(usual, front))
    pressure = float(read(line.sums, PRESSURE, last) - read(line.sums, PRESSURE, position))
    cost = float(read(line.sums, COST, last) - read(line.sums, COST, position))
    rise = 0.0 if line.rules.has_release else pressure  # waiting for a release absorbs a delay
    return as_double(behind) * rise + as_double(ahead) * -pressure + cost


@inlined
def best_slot(line: Line, trials: Trials, scan: Scan) -> tuple[int, float, int]:
    """Of a vector's worth of slots, other than its own. A tie goes to the last.

    Returns it, its value with the noise, and how many jobs were appended.
    """
    fronts, first, length, first_slot = trials.fronts, scan.first, scan.length, scan.first_slot
    size = size_of(line)
    count, own_lane = (
        min(lane_count(fronts), size - length + 1 - first_slot),
        first - 1 - first_slot,
    )
    hopeful = (1 << count) - 1 - (1 << own_lane if 0 <= own_lane < count else 0)
    start = min(first_slot, first - 1)
    begin_trials(line, fronts, FORWARD, start)
    noise = as_double(load(trials.noise, 0, scan.noise_offset)) * scan.noise_unit
    keys = noise + float(read(line.sums, COST, start))
    before, appended = job_at(line, FORWARD, start), 0
    for slot in range(start, size - length + 1):
        lane, last = slot - first_slot, before
        here = hopeful & 1 << lane if 0 <= lane < count else 0
        for position in range(first, first + length if here else first):
            job = job_at(line, FORWARD, position)
            keys = keys + _cost_of(line, fronts, Arrival(job, here, last, here, last))
            last, appended = job, appended + 1
        position = slot + 1 if slot + 1 < first else slot + 1 + length
        if position > size:
            break
        job = job_at(line, FORWARD, position)
        keys = keys + _cost_of(line, fronts, Arrival(job, ALL_LANES, before, here, last))
        before, appended = job, appended + 1
        if lane >= count - 1 and slot % _JOBS_BETWEEN_BOUNDS == 0:
            # Beyond the block's old place, the line has other jobs than the lanes until then.
            known_until = first - 1 if position < first else size
            bounds = keys + _least_further_cost(line, fronts, position, known_until)
            hopeful &= lanes_below(bounds, scan.to_beat)
            if not hopeful:
                break
    hopeful &= lanes_below(keys, scan.to_beat)
    store_reals(trials.keys, 0, 0, keys)
    best, least = NO_SLOT, scan.to_beat
    while hopeful:
        lane, hopeful = lowest_bit(hopeful), hopeful & (hopeful - 1)
        if trials.keys[0, lane] <= least:
            best, least = first_slot + lane, trials.keys[0, lane]
    return best, least, appended
