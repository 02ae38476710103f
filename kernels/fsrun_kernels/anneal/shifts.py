"""For each of a vector's worth of neighbouring blocks, the shift with the least noisy cost.

Lane i holds the schedule without the block at position `base + i`. All lanes go one place further
in each step, so none idles, and the work grows with the distance and not with the number of jobs.

Cmax alone is a poor guide: in a good schedule many paths are nearly critical, and shortening a few
of them changes nothing. So a shift's cost also counts the crowding where the block lands. That is
the sum, over the machines, of how far the longest path which leaves the block there rises above a
floor a little below Cmax.
"""

from typing import Any, NamedTuple

from fsrun_kernels.chance import Chance, below
from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    blend,
    capped_sum,
    excess,
    filled,
    if_less,
    lane_count,
    load,
    maximum,
    minimum,
    reverse,
    store,
)
from fsrun_kernels.schedule import Side
from fsrun_kernels.tables import LaneType, Table, new_table

_NOISE_OFFSETS = 8192


class Shifter(NamedTuple):
    fronts: Table  # [machine, lane]
    first_times: Table  # [machine, lane]: of the block's first job
    second_times: Table  # of its second job, if it has one
    crowding: Table  # [0, lane + distance - 1]: as it is now
    noise: Table  # [0, any]
    chance: Chance


class Scoring(NamedTuple):
    floor: int
    weight: int  # of Cmax, against 1 for the crowding
    highest: int  # times the weight, it still fits in a lane


def new_shifter(jobs: int, machines: int, lanes: LaneType, chance: Chance) -> Shifter:
    fronts, first_times, second_times = (new_table(machines, 1, lanes) for _ in range(3))
    crowding = new_table(1, jobs + fronts.shape[1], lanes)
    noise = new_table(1, _NOISE_OFFSETS, lanes)
    return Shifter(fronts, first_times, second_times, crowding, noise, chance)


@inlined
def noisy(shifter: Shifter, cost: Any) -> Any:
    return capped_sum(cost, load(shifter.noise, 0, below(shifter.chance, _NOISE_OFFSETS)))


@inlined
def _times_from(side: Side, machine: int, position: int) -> Any:
    return load(side.work, machine, position + 1) - load(side.work, machine, position)


@inlined
def _tails_from(mirror: Side, machine: int, position: int) -> Any:
    behind, tails = max(len(mirror.order) - position, 0), mirror.heads
    return reverse(load(tails, len(tails) - 1 - machine, behind + 1 - lane_count(tails)))


@inlined
def _crowding_before(side: Side, mirror: Side, position: int, floor: Any) -> Any:
    crowding = filled(side.heads, 0)
    for machine in range(len(side.heads)):
        path = load(side.heads, machine, position) + _tails_from(mirror, machine, position)
        crowding = capped_sum(crowding, excess(path, floor))
    return crowding


@inlined
def _cross_two_jobs(
    side: Side, mirror: Side, shifter: Shifter, position: int, is_pair: bool, floor: Any
) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
    """With lane i's block behind `position + i`, and then behind the next: how far Cmax is above
    the floor, and the crowding.
    """
    fronts = shifter.fronts
    a = b = first_a = first_b = second_a = second_b = filled(fronts, 0)
    top_a = top_b = crowding_a = crowding_b = filled(fronts, 0)
    for machine in range(len(fronts)):
        a = maximum(a, load(fronts, machine, 0)) + _times_from(side, machine, position)
        b = maximum(b, a) + _times_from(side, machine, position + 1)
        time = load(shifter.first_times, machine, 0)
        end_a = first_a = maximum(first_a, a) + time
        end_b = first_b = maximum(first_b, b) + time
        if is_pair:
            time = load(shifter.second_times, machine, 0)
            end_a = second_a = maximum(second_a, first_a) + time
            end_b = second_b = maximum(second_b, first_b) + time
        rise_a = excess(end_a + _tails_from(mirror, machine, position + 1), floor)
        rise_b = excess(end_b + _tails_from(mirror, machine, position + 2), floor)
        top_a, crowding_a = maximum(top_a, rise_a), capped_sum(crowding_a, rise_a)
        top_b, crowding_b = maximum(top_b, rise_b), capped_sum(crowding_b, rise_b)
        store(fronts, machine, 0, b)
    return (top_a, crowding_a), (top_b, crowding_b)


@inlined
def best_later_shifts(
    side: Side, mirror: Side, shifter: Shifter, scoring: Scoring, base: int, length: int, reach: int
) -> tuple[Any, Any]:
    """By lane, the least noisy cost within about `reach` places, and that shift's distance."""
    fronts, width = shifter.fronts, lane_count(shifter.fronts)
    for machine in range(len(fronts)):
        store(fronts, machine, 0, load(side.heads, machine, base))
        store(shifter.first_times, machine, 0, _times_from(side, machine, base))
        store(shifter.second_times, machine, 0, _times_from(side, machine, base + 1))
    behind, floor = base + length, filled(fronts, scoring.floor)
    room = len(side.order) - behind  # how far the first lane can go
    for offset in range(0, min(reach + width, room), width):
        store(
            shifter.crowding, 0, offset, _crowding_before(side, mirror, behind + 1 + offset, floor)
        )

    weight, highest = filled(fronts, scoring.weight), filled(fronts, scoring.highest)
    least = worst = filled(fronts, -1)
    best_distance = filled(fronts, 0)
    for crossed in range(0, min(reach, room), 2):
        both = _cross_two_jobs(side, mirror, shifter, behind + crossed, length == 2, floor)
        for step, (top, crowding) in enumerate(both):
            distance = crossed + step + 1
            cost = noisy(shifter, capped_sum(minimum(top, highest) * weight, crowding))
            cost = excess(cost, load(shifter.crowding, 0, distance - 1))
            cost = blend(room - distance + 1, cost, worst)
            best_distance = if_less(cost, least, filled(fronts, distance), best_distance)
            least = minimum(least, cost)
    return least, best_distance
