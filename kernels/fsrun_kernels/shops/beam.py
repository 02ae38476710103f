"""Beam search that adds jobs at the end, with a child in each lane.

A node's loss is the time that its machines have spent idle, blocked or being set up.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    as_single,
    broadcast,
    clock,
    excess,
    filled,
    lane_count,
    lanes_below,
    load,
    lowest_bit,
    maximum,
    only,
    read,
    store_reals,
    total,
    write,
)
from fsrun_kernels.shops.recurrence import awaited, departure
from fsrun_kernels.shops.shop import (
    Guide,
    Numbers,
    Rules,
    Shop,
    costs_in_range,
    rules_of,
    setups_by_job,
)
from fsrun_kernels.shortlist import BYTES_PER_PLACE, Shortlist, cut, new_shortlist
from fsrun_kernels.tables import LaneType, Order, Table, lanes_in_vector, new_table

_RELEASE, _DUE, _ROUGH_WEIGHT, _PENDING = range(4)  # after the machines
_ROUGH_STEPS = 2**16 - 2  # weights and pending costs only rank, so any lanes can hold them
_PARENTS_BETWEEN_CLOCKS = 16
_LEAST_WIDTH_TO_RETIRE, _LEVELS_BETWEEN_RETIRINGS = 64, 8
_STATE = np.dtype(
    [(name, np.int64) for name in ("parents", "cursor", "listed", "was_cut", "width")]
    + [(name, np.float64) for name in ("threshold", "scale", "weight_unit", "pending_unit")]
)


class _Level(NamedTuple):
    fronts: Table  # [node, machine]
    free: NDArray[np.uint32]  # [node, vector of slots]: a bit for each lane
    setup_rows: Numbers  # of each node's last job
    costs: Numbers
    losses: NDArray[np.float64]


class _Slots(NamedTuple):
    """The jobs that some node still has free."""

    times: Table  # [machine, slot]
    setups: Table  # [row of the job before + setup_step · machine, slot]
    setup_rows: Numbers
    weights: Numbers


class _Pass(NamedTuple):
    rules: Rules
    machine_weights: NDArray[np.float32]
    keys: NDArray[np.float32]  # [0, lane]
    shortlist: Shortlist
    state: NDArray[np.void]


@inlined
def _added_keys(search: _Pass, slots: _Slots, parents: _Level, parent: int, slot: int) -> Any:
    """What each of a vector of children adds to its parent's key."""
    rules, state, machines = search.rules, search.state[0], search.rules.machines
    fronts, times, setups = parents.fronts, slots.times, parents.setup_rows[parent]
    time = maximum(load(times, machines + _RELEASE, slot), broadcast(fronts, parent, 0))
    losses = as_single(filled(times, 0))
    for machine in range(machines):
        ready = broadcast(fronts, parent, awaited(rules, machine))
        if rules.has_setups:
            ready = ready + load(slots.setups, setups + rules.setup_step * machine, slot)
        work = load(times, machine, slot)
        time = departure(rules, time, ready, work)
        lost = time - work - broadcast(fronts, parent, machine)
        losses = losses + as_single(lost) * search.machine_weights[np.uint64(machine)]
    delays = as_single(excess(time, load(times, machines + _DUE, slot)))
    costs = delays * as_single(load(times, machines + _ROUGH_WEIGHT, slot)) * state["weight_unit"]
    settled = as_single(load(times, machines + _PENDING, slot)) * -state["pending_unit"]
    return costs + losses * state["scale"] + settled


@inlined
def _offer_children(search: _Pass, slots: _Slots, parents: _Level, parent: int) -> None:
    state, shortlist, lanes = search.state[0], search.shortlist, lane_count(slots.times)
    vectors, pending = parents.free.shape[1], 0.0
    for vector in range(vectors):
        of_all = load(slots.times, search.rules.machines + _PENDING, vector * lanes)
        pending += total(only(read(parents.free, parent, vector), of_all))
    base = parents.costs[parent] + state["scale"] * parents.losses[parent]
    base += pending * state["pending_unit"]
    listed, width = state["listed"], state["width"]
    for vector in range(vectors):
        hopeful = read(parents.free, parent, vector)
        if not hopeful:
            continue
        keys = _added_keys(search, slots, parents, parent, vector * lanes)
        hopeful &= lanes_below(keys, state["threshold"] - base)
        store_reals(search.keys, 0, 0, keys)
        while hopeful:
            lane, hopeful = lowest_bit(hopeful), hopeful & (hopeful - 1)
            shortlist.keys[listed] = base + search.keys[0, lane]
            shortlist.items[listed] = parent << 32 | vector * lanes + lane
            listed += 1
        if listed >= 2 * width:
            state["threshold"], state["was_cut"], listed = cut(shortlist, listed, width), 1, width
    state["listed"] = listed


@inlined
def _make_child(
    search: _Pass, slots: _Slots, parents: _Level, children: _Level, child: int
) -> None:
    rules, machines = search.rules, search.rules.machines
    times, fronts = slots.times, parents.fronts
    item, lanes = search.shortlist.items[child], lane_count(times)
    parent, slot = item >> 32, item & 0xFFFFFFFF
    setups, loss = parents.setup_rows[parent], parents.losses[parent]
    time = max(read(times, machines + _RELEASE, slot), read(fronts, parent, 0))
    for machine in range(machines):
        ready, work = read(fronts, parent, awaited(rules, machine)), read(times, machine, slot)
        if rules.has_setups:
            ready += read(slots.setups, setups + rules.setup_step * machine, slot)
        time = departure(rules, time, ready, work)
        write(children.fronts, child, machine, time)
        lost = time - work - read(fronts, parent, machine)
        loss += lost * search.machine_weights[np.uint64(machine)]
    delay = max(time - read(times, machines + _DUE, slot), 0)
    children.costs[child] = parents.costs[parent] + slots.weights[slot] * delay
    children.setup_rows[child], children.losses[child] = slots.setup_rows[slot], loss
    for vector in range(parents.free.shape[1]):
        write(children.free, child, vector, read(parents.free, parent, vector))
    children.free[child, slot // lanes] ^= 1 << slot % lanes


@kernel
def grow(search: _Pass, slots: _Slots, parents: _Level, children: _Level, seconds: float) -> bool:
    """Go on for about that time. Returns whether the children are made."""
    state, deadline = search.state[0], clock() + seconds
    while state["cursor"] < state["parents"]:
        _offer_children(search, slots, parents, state["cursor"])
        state["cursor"] += 1
        if state["cursor"] % _PARENTS_BETWEEN_CLOCKS == 0 and clock() >= deadline:
            return False
    if state["listed"] > state["width"]:
        cut(search.shortlist, state["listed"], state["width"])
        state["was_cut"], state["listed"] = 1, state["width"]
    for child in range(state["listed"]):
        _make_child(search, slots, parents, children, child)
    state["parents"], state["cursor"], state["listed"] = state["listed"], 0, 0
    state["threshold"] = np.inf
    return True


def widest_beam(jobs: int, machines: int, lanes: LaneType, memory_bytes: int) -> int:
    """The width whose two levels, shortlist and history fit in that memory; at least 1."""
    node = (machines + 1) * np.dtype(lanes).itemsize + 4 * (jobs // lanes_in_vector(lanes) + 1) + 24
    width = memory_bytes // (2 * node + BYTES_PER_PLACE + 6 * jobs)
    return max(min(width, 2**32 // jobs, 2**30), 1)


def _rough(numbers: NDArray[Any]) -> tuple[NDArray[np.float64], float]:
    """Numbers from 0 up as whole multiples of a unit, and that unit."""
    unit = float(numbers.max()) / _ROUGH_STEPS or 1.0
    return np.rint(numbers / unit), unit


class BeamPass:
    """One pass at one width. It runs in slices, and its caller gives each level's guide."""

    def __init__(self, shop: Shop, lanes: LaneType, width: int) -> None:
        jobs, rules = len(shop.times), rules_of(shop)
        machines = rules.machines
        self._lanes, self._width, self._jobs = lanes, width, np.arange(jobs)
        state = np.zeros(1, _STATE)
        self._state, self._job_count = state[0], jobs
        state["parents"], state["width"], state["threshold"] = 1, width, np.inf
        keys = np.zeros((1, lanes_in_vector(lanes)), np.float32)
        self._pass = _Pass(rules, np.zeros(machines, np.float32), keys, new_shortlist(width), state)

        (due, weight), overdue = costs_in_range(shop)
        rough_weight, state["weight_unit"] = _rough(weight)
        release = np.zeros(jobs, np.int64) if shop.release is None else shop.release
        times = np.vstack([shop.times.T, release, due, rough_weight.astype(int), 0 * due])
        setups, rows = np.zeros((1, jobs), lanes), np.zeros(jobs + 1, np.int64)
        if shop.setups:
            table, row_of, column_of = shop.setups
            setups = setups_by_job(table, column_of)
            rows = row_of * len(table)
        self._slots = _Slots(self._table(times), self._table(setups), rows[:jobs], weight)
        self._parents, self._children = self._new_level(), self._new_level()
        self._set_free(np.ones((1, jobs), bool))
        self._parents.setup_rows[0], self._parents.costs[0] = rows[jobs], overdue
        self._history: list[NDArray[np.uint32]] = []  # parent · jobs + job
        self.work = 0

    @property
    def depth(self) -> int:
        return len(self._history)

    @property
    def has_ended(self) -> bool:
        return self.depth == self._job_count

    @property
    def was_exhaustive(self) -> bool:
        return self.has_ended and not self._state["was_cut"]

    @property
    def sample(self) -> tuple[Table, Numbers]:
        """One node of this level: its front, and the jobs that it has free."""
        free = self._unpacked(self._parents.free[0])
        return self._parents.fronts[0, :-1], self._jobs[free]

    def advance(self, guide: Guide, seconds: float) -> None:
        """Towards the next level, and no further."""
        search, state, pending = self._pass, self._state, guide.pending[self._jobs]
        search.machine_weights[:], state["scale"] = guide.machine_weights, guide.scale
        row = self._slots.times[search.rules.machines + _PENDING]
        row[: len(pending)], state["pending_unit"] = _rough(pending - pending.min())
        if not grow(search, self._slots, self._parents, self._children, float(seconds)):
            return
        items = search.shortlist.items[: state["parents"]]
        steps = (items >> 32) * self._job_count + self._jobs[items & 0xFFFFFFFF]
        self._history.append(steps.astype(np.uint32))
        self._parents, self._children = self._children, self._parents
        vectors = self._parents.free.shape[1]
        self.work += len(items) * (vectors + 3) * (search.rules.machines + 3)
        can_save_time = self._width >= _LEAST_WIDTH_TO_RETIRE and vectors > 1
        if can_save_time and self.depth % _LEVELS_BETWEEN_RETIRINGS == 0:
            self._retire_slots()

    def best(self) -> tuple[int, Order]:
        """Once it has ended."""
        leaves = self._parents.costs if self._pass.rules.is_sum else self._parents.fronts[:, -2]
        node = int(leaves[: self._state["parents"]].argmin())
        value, order = int(leaves[node]), np.zeros(self._job_count, np.int32)
        for depth in reversed(range(self._job_count)):
            node, order[depth] = divmod(int(self._history[depth][node]), self._job_count)
        return value, order

    def _retire_slots(self) -> None:
        """Drop the jobs that all nodes have placed, if that saves enough vectors."""
        free = self._parents.free[: self._state["parents"]]
        kept = np.flatnonzero(self._unpacked(np.bitwise_or.reduce(free)))
        vectors = -(-len(kept) // lanes_in_vector(self._lanes))
        if not 0 < vectors < 0.9 * free.shape[1]:
            return
        still_free, self._jobs = self._unpacked(free).take(kept, 1), self._jobs[kept]
        times, setups, rows, weights = self._slots
        tables = self._table(times.take(kept, 1)), self._table(setups.take(kept, 1))
        self._slots = _Slots(*tables, rows[kept], weights[kept])
        self._set_free(still_free)

    def _unpacked(self, free: NDArray[np.uint32]) -> NDArray[np.bool_]:
        used_bytes = free[..., None].view(np.uint8)[..., : lanes_in_vector(self._lanes) // 8]
        bits = np.unpackbits(used_bytes.reshape(*free.shape[:-1], -1), -1, bitorder="little")
        return bits[..., : len(self._jobs)].view(bool)

    def _set_free(self, free: NDArray[np.bool_]) -> None:
        """Of the parents, as [node, slot]."""
        lanes = lanes_in_vector(self._lanes)
        padded = np.pad(free, [(0, 0), (0, -free.shape[1] % lanes)])
        words = np.packbits(padded, 1, bitorder="little").view(f"<u{lanes // 8}")
        tables = np.zeros((2, self._width, words.shape[1]), np.uint32)
        tables[0, : len(words)] = words
        self._parents = self._parents._replace(free=tables[0])
        self._children = self._children._replace(free=tables[1])

    def _table(self, rows: NDArray[Any]) -> Table:
        table = new_table(len(rows), rows.shape[1], self._lanes)
        table[:, : rows.shape[1]] = rows
        return table

    def _new_level(self) -> _Level:
        fronts = np.zeros((self._width, self._pass.rules.machines + 1), self._lanes)
        rows, costs = np.zeros((2, self._width), np.int64)
        return _Level(fronts, np.zeros((0, 0), np.uint32), rows, costs, np.zeros(self._width))
