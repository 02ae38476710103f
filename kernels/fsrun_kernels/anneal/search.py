"""Simulated annealing that shifts one job, or two neighbours.

A step adds Gumbel noise to the cost of many shifts, and to that of staying. The least is then a
draw by Boltzmann weights. Of the blocks that would move, only the one that goes furthest does, as
short shifts mostly undo each other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.anneal.shifts import Scoring, Shifter, best_later_shifts, new_shifter, noisy
from fsrun_kernels.chance import below, fill_with_gumbel_noise, new_chance, uniform
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    blend,
    clock,
    filled,
    if_less,
    lane_count,
    lanes_at_most,
    lowest,
    lowest_bit,
    minimum,
    reverse,
)
from fsrun_kernels.schedule import Schedule, arrange, copy_order, makespan, move, new_schedule
from fsrun_kernels.slices import MeteredSearch
from fsrun_kernels.tables import LANE_LIMITS, LaneType, Order, Times, safe_cmax

_LEAST_REACH = 6  # a reach of r times this has a chance of 1/r
_PAIR_SHARE = 0.25
_STEPS_BETWEEN_CLOCKS = 8
# `margin` is how far the floor is below Cmax.
_STATE = np.dtype(
    [(name, np.int64) for name in ("steps", "vectors", "best_cmax", "margin", "weight", "highest")]
)


class _Search(NamedTuple):
    schedule: Schedule
    shifter: Shifter
    state: NDArray[np.void]
    best: Order
    safe_cmax: int  # up to this, no shift can overflow


@inlined
def _draw_shift(search: _Search, length: int, reach: int) -> tuple[int, int]:
    """A block's position, and how many places later it is to go, which may be 0 or less."""
    (forward, mirror), shifter, jobs = search.schedule, search.shifter, len(search.best)
    state, table, width = search.state[0], shifter.fronts, lane_count(shifter.fronts)
    cmax = makespan(search.schedule, jobs)
    scoring = Scoring(max(cmax - state["margin"], 0), state["weight"], state["highest"])
    # The window may overhang before it is clipped, or the ends would seldom be in it.
    base = below(shifter.chance, jobs + width // 2) - 3 * width // 4
    base = max(min(base, jobs - width), 0)
    mirror_base = jobs - length - base - (width - 1)
    later, ahead = best_later_shifts(forward, mirror, shifter, scoring, base, length, reach)
    earlier, back = best_later_shifts(mirror, forward, shifter, scoring, mirror_base, length, reach)
    earlier, back = reverse(earlier), reverse(back)
    places = min(reach, jobs - base) + min(reach, base + width)
    state["vectors"] += len(table) * (places * (length + 3) // 4 + 6)

    staying = noisy(shifter, filled(table, (cmax - scoring.floor) * scoring.weight))
    zero, most = filled(table, 0), filled(table, jobs)
    distances = if_less(earlier, later, back, ahead)
    distances = if_less(minimum(later, earlier), staying, distances, zero)
    shortfalls = most - blend(jobs - length + 1 - base, distances, zero)
    shortfall = lowest(shortfalls)
    furthest = lanes_at_most(shortfalls, shortfall)
    lane = lowest_bit(furthest & -(1 << below(shifter.chance, width)) or furthest)
    goes_back = lanes_at_most(if_less(earlier, later, zero, most), 0) >> lane & 1
    return base + lane, shortfall - jobs if goes_back else jobs - shortfall


@inlined
def _shift(search: _Search, first: int, length: int, distance: int) -> None:
    jobs, machines = len(search.best), len(search.shifter.fronts)
    for index in range(length):
        source = first + (length - 1 - index if distance > 0 else index)  # the leading job first
        move(search.schedule, source, source + distance, jobs)
        search.state[0]["vectors"] += machines * (jobs // 12 + 16)  # its rough cost


@kernel
def anneal(search: _Search, to_beat: int, vectors: int, seconds: float) -> bool:
    """Go on until a Cmax beats that one, or until that many vectors in all, or for that time.

    Returns False if Cmax has become unsafe.
    """
    state, chance = search.state[0], search.shifter.chance
    jobs, deadline = len(search.best), clock() + seconds
    while state["vectors"] < vectors:
        length = 2 if uniform(chance) < _PAIR_SHARE and jobs > 2 else 1
        reach = int(_LEAST_REACH / max(uniform(chance), 1 / jobs))
        first, distance = _draw_shift(search, length, reach)
        if distance:
            _shift(search, first, length, distance)
        cmax = makespan(search.schedule, jobs)
        if cmax > search.safe_cmax:
            return False
        if cmax < state["best_cmax"]:
            state["best_cmax"] = cmax
            copy_order(search.schedule, search.best)
        state["steps"] += 1
        is_late = state["steps"] % _STEPS_BETWEEN_CLOCKS == 0 and clock() >= deadline
        if is_late or cmax < to_beat:
            break
    return True


class Annealing(MeteredSearch):
    """The lanes must hold a start's Cmax plus two jobs' totals."""

    def __init__(self, times: Times, lanes: LaneType, start: Order, seed: int) -> None:
        jobs, machines = times.shape
        self._limit = LANE_LIMITS[lanes]
        self.to_beat = 0  # a slice ends at each new best below this, so that its time is known
        self._search = _Search(
            new_schedule(times, lanes),
            new_shifter(jobs, machines, lanes, new_chance(seed)),
            np.zeros(1, _STATE),
            np.zeros(jobs, np.int32),
            safe_cmax(times, lanes, insertions=2),
        )
        super().__init__(self._search.state, self._search.best)
        self.restart(start)

    def restart(self, order: Order) -> None:
        """Go on from this order, and forget the best one so far."""
        self._search.best[:] = order
        self._state["best_cmax"] = arrange(self._search.schedule, self._search.best)

    def steer(self, temperature: float, margin: float, weight: float) -> None:
        """Paths within `margin` of Cmax crowd, and Cmax counts `weight` times as much as one."""
        state, whole_weight = self._state, max(round(weight), 1)
        state["weight"], state["highest"] = whole_weight, self._limit // whole_weight
        state["margin"] = min(max(round(margin), 1), state["highest"] // 4)
        noise = self._search.shifter.noise[0]
        fill_with_gumbel_noise(noise, temperature * whole_weight, self._limit // 4)

    def advance(self, seconds: float, *, vectors: int) -> None:
        to_beat = min(self.to_beat, self.best_cmax)
        if not anneal(self._search, to_beat, vectors, float(seconds)):
            self.restart(self.best_order)
