"""Simulated annealing by heat bath: a block goes to each place by that place's Boltzmann weight.

That is the same as going to the best place after Gumbel noise, which lanes can do.
"""

from typing import NamedTuple

from fsrun_kernels.chance import below, fill_with_gumbel_noise, uniform
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import clock, lane_count
from fsrun_kernels.shops.moves import (
    Search,
    new_search,
    restart,
    scan_partners,
    scan_slots,
    sweep_blocks,
)
from fsrun_kernels.shops.progress import Annealer
from fsrun_kernels.shops.shop import Shop
from fsrun_kernels.tables import LANE_LIMITS, LaneType, Order

_NOISE_STEPS = 256  # in one unit of temperature, where noise is scaled after it is loaded
_STEPS_BETWEEN_CLOCKS = 4


class Habits(NamedTuple):
    longest_block: int
    longer: float  # the chance that a block grows by another job
    # For a sum, the chances to try a stretch of places anywhere, not nearby, and to swap two jobs.
    far: float = 0.0
    swaps: float = 0.0


@inlined
def _scan_at_random(search: Search, habits: Habits, length: int, temperature: float) -> None:
    line, chance, jobs = search.line, search.chance, len(search.best)
    slots, width = jobs - length + 1, lane_count(line.fronts)
    first = 1 + below(chance, slots)
    middle = below(chance, slots) if uniform(chance) < habits.far else first - 1
    first_slot = max(min(middle - width // 2, slots - width), 0)
    unit = temperature / _NOISE_STEPS
    if first + 2 <= jobs and uniform(chance) < habits.swaps:
        scan_partners(search, first, max(first_slot, first + 1), unit)
    else:
        scan_slots(search, first, length, range(first_slot, min(first_slot + width, slots)), unit)


@kernel
def anneal(search: Search, habits: Habits, temperature: float, work: int, seconds: float) -> None:
    """Go on until that much work in all, or for that time."""
    chance, jobs, deadline = search.chance, len(search.best), clock() + seconds
    vectors = (jobs - 1) // lane_count(search.line.fronts) + 1
    steps = 0
    while search.state[0]["work"] < work:
        length, steps = 1, steps + 1
        while length < min(habits.longest_block, jobs - 1) and uniform(chance) < habits.longer:
            length += 1
        if search.line.rules.is_sum:
            _scan_at_random(search, habits, length, temperature)
        else:
            sweep_blocks(search, below(chance, vectors), length)
        if steps % _STEPS_BETWEEN_CLOCKS == 0 and clock() >= deadline:
            return


class Annealing(Annealer):
    def __init__(self, shop: Shop, lanes: LaneType, habits: Habits, seed: int) -> None:
        self._search = new_search(shop, lanes, seed, habits.longest_block)
        super().__init__(self._search.state, self._search.best)
        self._habits, self._limit = habits, LANE_LIMITS[lanes]
        if shop.costs:
            self._scale_noise(_NOISE_STEPS)

    def restart(self, order: Order) -> None:
        restart(self._search, order)

    def advance(self, temperature: float, work: int, seconds: float) -> None:
        if not self._search.line.rules.is_sum:
            self._scale_noise(temperature)
        anneal(self._search, self._habits, float(temperature), work, float(seconds))

    def _scale_noise(self, scale: float) -> None:
        fill_with_gumbel_noise(self._search.trials.noise[0], scale, self._limit // 2)
