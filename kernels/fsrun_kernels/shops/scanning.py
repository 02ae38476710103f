"""For a sum: the best place for one block of jobs, with a place in each lane.

Every later finish counts, so the lanes run on to the end, or until none of them can win.
"""

from typing import Any, NamedTuple

from fsrun_kernels.jit import inlined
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

NO_SLOT = -1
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
def _opening_keys(line: Line, trials: Trials, scan: Scan, position: int) -> Any:
    """Start all lanes with the jobs up to this position."""
    begin_trials(line, trials.fronts, FORWARD, position)
    noise = as_double(load(trials.noise, 0, scan.noise_offset)) * scan.noise_unit
    return noise + float(read(line.sums, COST, position))


@inlined
def _finish(
    line: Line, trials: Trials, scan: Scan, keys: Any, hopeful: int, position: int
) -> tuple[int, float, int]:
    """Go on after this position, whose job is the last in every lane, and pick the best lane."""
    size, fronts, appended = size_of(line), trials.fronts, 0
    while hopeful and position < size:
        before, position = job_at(line, FORWARD, position), position + 1
        position += scan.length if position == scan.first else 0
        if position > size:
            break
        arrival = Arrival(job_at(line, FORWARD, position), ALL_LANES, before, ALL_LANES, before)
        keys, appended = keys + _cost_of(line, fronts, arrival), appended + 1
        if appended % _JOBS_BETWEEN_BOUNDS == 1:
            # Before the block's old place, the line has not the same jobs ahead as the lanes.
            known_until = scan.first - 1 if position < scan.first else size
            bounds = keys + _least_further_cost(line, fronts, position, known_until)
            hopeful &= lanes_below(bounds, scan.to_beat)
    hopeful &= lanes_below(keys, scan.to_beat)
    store_reals(trials.keys, 0, 0, keys)
    best, least = NO_SLOT, scan.to_beat
    while hopeful:
        lane, hopeful = lowest_bit(hopeful), hopeful & (hopeful - 1)
        if trials.keys[0, lane] <= least:
            best, least = scan.first_slot + lane, trials.keys[0, lane]
    return best, least, appended


@inlined
def best_slot(line: Line, trials: Trials, scan: Scan) -> tuple[int, float, int]:
    """Of a vector's worth of slots, other than the block's own. A tie goes to the last.

    Returns it, its value with the noise, and how many jobs were appended.
    """
    fronts, first, length, first_slot = trials.fronts, scan.first, scan.length, scan.first_slot
    size, own_lane = size_of(line), first - 1 - first_slot
    count = min(lane_count(fronts), size - length + 1 - first_slot)
    hopeful = (1 << count) - 1 - (1 << own_lane if 0 <= own_lane < count else 0)
    position = start = min(first_slot, first - 1)
    keys = _opening_keys(line, trials, scan, start)
    for slot in range(start, first_slot + count):
        here = hopeful & 1 << slot - first_slot if slot >= first_slot else 0
        before = last = job_at(line, FORWARD, position)
        for own in range(first, first + length if here else first):
            job = job_at(line, FORWARD, own)
            keys, last = keys + _cost_of(line, fronts, Arrival(job, here, last, here, last)), job
        position = slot + 1 if slot + 1 < first else slot + 1 + length
        if position <= size:
            job = job_at(line, FORWARD, position)
            keys = keys + _cost_of(line, fronts, Arrival(job, ALL_LANES, before, here, last))
    best, least, appended = _finish(line, trials, scan, keys, hopeful, position)
    return best, least, appended + count * (length + 1) + first_slot - start


@inlined
def best_partner(line: Line, trials: Trials, scan: Scan) -> tuple[int, float, int]:
    """Likewise, for one job to change places with a later one, which is not its neighbour."""
    fronts, first, first_slot, size = trials.fronts, scan.first, scan.first_slot, size_of(line)
    own, before = job_at(line, FORWARD, first), job_at(line, FORWARD, first - 1)
    count, second = min(lane_count(fronts), size - first_slot), job_at(line, FORWARD, first + 1)
    keys = _opening_keys(line, trials, scan, first - 1)
    for lane in range(count):
        partner, here = job_at(line, FORWARD, first_slot + 1 + lane), 1 << lane
        keys = keys + _cost_of(line, fronts, Arrival(partner, here, before, here, before))
        if line.rules.has_setups:
            keys = keys + _cost_of(line, fronts, Arrival(second, here, partner, here, partner))
    last = min(first_slot + count + 1, size)
    for position in range(first + 1 + line.rules.has_setups, last + 1):
        lane, before = position - 1 - first_slot, job_at(line, FORWARD, position - 1)
        here = 1 << lane if 0 <= lane < count else 0
        after_own = 1 << lane - 1 if lane > 0 else 0
        if here:
            keys = keys + _cost_of(line, fronts, Arrival(own, here, before, here, before))
        arrival = Arrival(job_at(line, FORWARD, position), ~here, before, after_own, own)
        keys = keys + _cost_of(line, fronts, arrival)
    best, least, appended = _finish(line, trials, scan, keys, (1 << count) - 1, last)
    return best, least, appended + 2 * count + last - first
