"""What the searches do to an order, whatever the objective: insert a job, and move blocks.

Lanes only propose a move. Every value that is kept comes from the line, in whole numbers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.chance import Chance, below, new_chance
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import lane_count, read, write
from fsrun_kernels.shops.line import (
    FORWARD,
    Line,
    arrange,
    copy_order,
    insert,
    job_at,
    move,
    new_line,
    size_of,
    value_of,
)
from fsrun_kernels.shops.placing import slot_of_least_cmax
from fsrun_kernels.shops.progress import new_progress
from fsrun_kernels.shops.scanning import NO_SLOT, Scan, best_partner, best_slot
from fsrun_kernels.shops.shop import Numbers, Shop
from fsrun_kernels.shops.sweeping import (
    CMAX,
    FIRST,
    KEY,
    TARGET,
    Blocks,
    Sweep,
    find_offers,
    new_blocks,
)
from fsrun_kernels.shops.trials import NOISE_OFFSETS, Trials, new_trials
from fsrun_kernels.tables import LaneType, Order, Table, lanes_in_vector, new_table

ONE_JOB = 1  # as a block's length
# Of a wish: a block's first job, the job to go before, and the rise in Cmax.
_JOB, _NEXT_JOB, _RISE = range(3)
_TRIES = 8  # moves from one sweep; each later one is likelier to be out of date


class Search(NamedTuple):
    line: Line
    trials: Trials
    blocks: Blocks
    setups: Table  # room for `slot_of_least_cmax`
    wishes: Numbers  # [wish, _JOB to _RISE]
    chance: Chance
    state: NDArray[np.void]
    best: Order


def new_search(shop: Shop, lanes: LaneType, seed: int, longest_block: int = 1) -> Search:
    jobs, machines = shop.times.shape
    return Search(
        new_line(shop, lanes, 0 if shop.costs else longest_block - 1),
        new_trials(jobs, machines, lanes),
        new_blocks(jobs, machines, lanes, longest_block),
        new_table(2 * machines, 1, lanes),
        np.zeros((lanes_in_vector(lanes), 3), np.int64),
        new_chance(seed),
        new_progress(),
        np.zeros(jobs, np.int32),
    )


@inlined
def _take_stock(search: Search) -> None:
    """Bring the value up to date, and keep a whole order if it is the best."""
    state, line = search.state[0], search.line
    before, state["value"] = state["value"], value_of(line)
    state["rises"] += state["value"] > before
    if state["value"] < state["best_value"] and size_of(line) == len(search.best):
        state["best_value"] = state["value"]
        copy_order(line, search.best)


@kernel
def restart(search: Search, order: Order) -> int:
    """Go on from this order, and forget the best one so far. Returns its value."""
    search.state[0]["best_value"] = np.iinfo(np.int64).max
    arrange(search.line, order)
    _take_stock(search)
    return int(search.state[0]["value"])


@inlined
def _key_of_staying(search: Search, noise_unit: float) -> float:
    search.state[0]["tries"] += 1
    noise = read(search.trials.noise, 0, below(search.chance, NOISE_OFFSETS))
    return float(search.state[0]["value"] + noise * noise_unit)


@inlined
def scan_partners(search: Search, first: int, first_slot: int, noise_unit: float) -> None:
    """For a sum: let a job change places with the best of a vector's worth, or stay."""
    line, to_beat = search.line, _key_of_staying(search, noise_unit)
    offset = below(search.chance, NOISE_OFFSETS)
    scan = Scan(first, ONE_JOB, first_slot, to_beat, offset, noise_unit)
    slot, _, appended = best_partner(line, search.trials, scan)
    if slot != NO_SLOT:
        move(line, first, ONE_JOB, slot)
        move(line, slot, ONE_JOB, first - 1)
        appended += (size_of(line) - first) // 2
        _take_stock(search)
    search.state[0]["work"] += appended * (line.rules.machines + 3)


@inlined
def scan_slots(search: Search, first: int, length: int, slots: range, noise_unit: float) -> None:
    """For a sum: move the block to the best of these slots and its own, each with its noise."""
    state, line, trials = search.state[0], search.line, search.trials
    best, least = first - 1, _key_of_staying(search, noise_unit)
    width = lane_count(trials.fronts)
    for vector in range((slots.stop - slots.start - 1) // width, -1, -1):
        first_slot, offset = slots.start + vector * width, below(search.chance, NOISE_OFFSETS)
        scan = Scan(first, length, first_slot, least, offset, noise_unit)
        slot, least, appended = best_slot(line, trials, scan)
        best = best if slot == NO_SLOT else slot
        state["work"] += (appended + 1) * (line.rules.machines + 3)
    if best != first - 1:
        move(line, first, length, best)
        state["work"] += (size_of(line) - min(first, best)) * (line.rules.machines + 3) // 2
        _take_stock(search)


@inlined
def _list_wishes(search: Search, sweep: Sweep) -> int:
    """The blocks whose best other place, with its noise, is as good as their own."""
    line, offers, cmax = search.line, search.blocks.offers, search.state[0]["value"]
    own_noise, wishes = below(search.chance, NOISE_OFFSETS), 0
    for lane in range(sweep.blocks):
        target, own_key = read(offers, TARGET, lane), read(search.trials.noise, 0, own_noise + lane)
        if target and read(offers, KEY, lane) <= cmax + own_key:
            search.wishes[wishes, _JOB] = job_at(line, FORWARD, read(offers, FIRST, lane))
            search.wishes[wishes, _NEXT_JOB] = job_at(line, FORWARD, target)
            search.wishes[wishes, _RISE] = read(offers, CMAX, lane) - cmax
            wishes += 1
    return wishes


@inlined
def _grant(search: Search, wish: int, length: int) -> None:
    """Unless the moves since the sweep have made it dearer than it was, and a loss."""
    line, state, size = search.line, search.state[0], size_of(search.line)
    job, next_job, rise = search.wishes[wish]
    first = line.place_of[job]
    target = size + 1 if next_job == len(search.best) else line.place_of[next_job]
    if first + length - 1 > size or first <= target <= first + length:
        return
    slot = target - 1 if target < first else target - 1 - length
    move(line, first, length, slot)
    state["work"] += (size // 2 + 8) * (line.rules.machines + 3) // 2
    if value_of(line) <= state["value"] + max(rise, 0):
        _take_stock(search)
    else:
        move(line, slot + 1, length, first - 1)


@inlined
def sweep_blocks(search: Search, vector: int, length: int) -> None:
    """For the makespan: offer each of a vector's worth of blocks its best place, with noise."""
    line, offers, size = search.line, search.blocks.offers, size_of(search.line)
    first_job = vector * lane_count(offers)
    count = min(lane_count(offers), size - first_job)
    for lane in range(count):
        # Neighbours in the order are swept sooner, but setups lie by job number.
        job = first_job + lane
        first = line.place_of[job] if line.rules.has_setups else job + 1
        write(offers, FIRST, lane, first if first + length - 1 <= size else 0)
    sweep = Sweep(count, length, first_job, below(search.chance, NOISE_OFFSETS))
    swept = find_offers(line, search.trials, search.blocks, sweep)
    search.state[0]["work"] += (swept + count // 2) * (length + 1) * (line.rules.machines + 3)
    search.state[0]["tries"] += count
    wishes = _list_wishes(search, sweep)
    for _ in range(min(wishes, _TRIES)):
        wish = _next_wish(search, wishes)
        _grant(search, wish, length)
        wishes -= 1
        for column in range(3):
            search.wishes[wish, column] = search.wishes[wishes, column]


@inlined
def _next_wish(search: Search, wishes: int) -> int:
    """The greatest gain, or else any."""
    chosen = below(search.chance, wishes)
    for wish in range(wishes):
        if search.wishes[wish, _RISE] < min(search.wishes[chosen, _RISE], 0):
            chosen = wish
    return chosen


@inlined
def insert_job(search: Search, job: int, reach: int) -> None:
    """At its best place. For a sum, only the last so many are tried."""
    line, size = search.line, size_of(search.line)
    insert(line, job, size if line.rules.is_sum else slot_of_least_cmax(line, search.setups, job))
    search.state[0]["work"] += size * (line.rules.machines + 3)
    _take_stock(search)
    if line.rules.is_sum:
        scan_slots(search, size + 1, ONE_JOB, range(max(size - reach, 0), size), 0.0)
