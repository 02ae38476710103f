"""Iterated greedy (Ruiz and Stützle 2007), with search on the partial sequence
(Dubois-Lacoste, Pagnozzi and Stützle 2017).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.chance import Chance, below, new_chance, uniform
from fsrun_kernels.greedy.reinsertion import (
    CMAX,
    NOISE_OFFSETS,
    TARGET,
    Reinserter,
    evaluate_window,
    new_reinserter,
)
from fsrun_kernels.greedy.rules import GreedyRules
from fsrun_kernels.insertion import best_position
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import clock, lane_count, read
from fsrun_kernels.schedule import (
    Schedule,
    arrange,
    copy_order,
    insert,
    makespan,
    move,
    new_schedule,
    remove,
)
from fsrun_kernels.slices import MeteredSearch
from fsrun_kernels.tables import UNLIMITED, LaneType, Order, Times, lanes_in_vector, safe_cmax

_TRIES = 3  # moves from one evaluation; each later one is likelier to be out of date
_TRIED = -1
# `quiet` counts the windows since the last gain.
_STATE = np.dtype(
    [(name, np.int64) for name in ("placed", "window", "quiet", "iterations", "vectors")]
    + [(name, np.int64) for name in ("accepted_cmax", "best_cmax")]
)


class _Search(NamedTuple):
    schedule: Schedule
    reinserter: Reinserter
    chance: Chance
    state: NDArray[np.void]
    accepted: Order
    best: Order
    removed: Order
    window_jobs: Order  # by lane, as they stood when the window was evaluated
    safe_cmax: int  # up to this, one more insertion cannot overflow


@inlined
def _find(order: Order, job: int, near: int, placed: int) -> int:
    for distance in range(placed):
        if near - distance >= 0 and order[near - distance] == job:
            return near - distance
        if near + distance < placed and order[near + distance] == job:
            return near + distance
    return -1


@inlined
def _best_untried_lane(search: _Search, base: int, count: int, at_most: int) -> int:
    """The lane whose move promised the least Cmax, or -1. A random first lane breaks ties."""
    chosen, least, lane = -1, at_most + 1, below(search.chance, count)
    for _ in range(count):
        lane = lane + 1 if lane + 1 < count else 0
        cmax = read(search.reinserter.best, CMAX, base + lane)
        if search.window_jobs[lane] != _TRIED and cmax < least:
            chosen, least = lane, cmax
    return chosen


@inlined
def _move_unless_worse(search: _Search, source: int, target: int) -> None:
    state, schedule = search.state[0], search.schedule
    placed = state["placed"]
    before = makespan(schedule, placed)
    for _ in range(2):  # the second turn takes the move back
        move(schedule, source, target, placed)
        state["vectors"] += len(schedule.forward.heads) * (placed // 12 + 16)  # its rough cost
        if makespan(schedule, placed) <= before:
            return
        source, target = target, source


@inlined
def _improve_window(search: _Search, base: int) -> bool:
    """Move jobs of the window to their best positions. Returns whether Cmax fell."""
    schedule, best, placed = search.schedule, search.reinserter.best, search.state[0]["placed"]
    order, before = schedule.forward.order, makespan(schedule, placed)
    evaluate_window(schedule, search.reinserter, base, placed, below(search.chance, NOISE_OFFSETS))
    count = min(lane_count(best), placed - base)
    search.state[0]["vectors"] += len(schedule.forward.heads) * (placed + count)
    for lane in range(count):
        search.window_jobs[lane] = order[base + lane]
    for _ in range(_TRIES):
        lane = _best_untried_lane(search, base, count, before)
        if lane < 0:
            break
        source = _find(order, search.window_jobs[lane], base + lane, placed)
        search.window_jobs[lane] = _TRIED
        _move_unless_worse(search, source, read(best, TARGET, base + lane))
    return makespan(schedule, placed) < before


@inlined
def _rebuild(search: _Search) -> None:
    state, schedule = search.state[0], search.schedule
    for job in search.removed:
        placed = state["placed"]
        position = best_position(schedule, job, placed, below(search.chance, placed + 1))
        insert(schedule, job, position, placed)
        state["placed"] += 1
        if makespan(schedule, placed + 1) > search.safe_cmax:
            arrange(schedule, search.accepted)  # gives up this iteration
            state["placed"] = len(search.accepted)
            return


@inlined
def _accept_and_destroy(search: _Search, temperature: float) -> None:
    state, schedule = search.state[0], search.schedule
    cmax = makespan(schedule, state["placed"])
    if cmax - state["accepted_cmax"] <= -temperature * math.log(1 - uniform(search.chance)):
        state["accepted_cmax"] = cmax
        copy_order(schedule, search.accepted)
    else:
        arrange(schedule, search.accepted)
    for index in range(len(search.removed)):
        position = below(search.chance, state["placed"])
        search.removed[index] = schedule.forward.order[position]
        remove(schedule, position, state["placed"])
        state["placed"] -= 1


@kernel
def iterate(
    search: _Search, rules: GreedyRules, iterations: int, vectors: int, seconds: float
) -> None:
    """Go on until a new best, or until that many iterations or vectors in all, or that time."""
    state, schedule, jobs = search.state[0], search.schedule, len(search.best)
    deadline, width = clock() + seconds, lane_count(search.reinserter.best)
    while state["iterations"] < iterations and state["vectors"] < vectors:
        windows = (state["placed"] + width - 1) // width
        if state["quiet"] < windows and state["placed"] > 1:
            state["window"] = (state["window"] + 1) % windows
            improved = _improve_window(search, state["window"] * width)
            state["quiet"] = 0 if improved else state["quiet"] + 1
        else:
            state["quiet"], state["window"] = 0, below(search.chance, windows)
            if state["placed"] < jobs:
                _rebuild(search)
            else:
                _accept_and_destroy(search, rules.temperature)
                state["iterations"] += 1
        if state["placed"] == jobs and makespan(schedule, jobs) < state["best_cmax"]:
            state["best_cmax"] = makespan(schedule, jobs)
            copy_order(schedule, search.best)
            return
        if clock() >= deadline:
            return


class IteratedGreedy(MeteredSearch):
    """The lanes must hold the start's Cmax plus any job's total."""

    def __init__(
        self, times: Times, lanes: LaneType, start: Order, rules: GreedyRules, seed: int
    ) -> None:
        jobs, machines = times.shape
        self._rules = GreedyRules(rules.removals, float(rules.temperature))
        self._search = _Search(
            new_schedule(times, lanes),
            new_reinserter(jobs, machines, lanes),
            new_chance(seed),
            np.zeros(1, _STATE),
            np.zeros(jobs, np.int32),
            np.zeros(jobs, np.int32),
            np.zeros(min(rules.removals, jobs - 1), np.int32),
            np.zeros(lanes_in_vector(lanes), np.int32),
            safe_cmax(times, lanes, insertions=1),
        )
        super().__init__(self._search.state, self._search.best)
        self.restart(start)

    def restart(self, order: Order) -> None:
        """Go on from this order, and forget the best one so far."""
        search, state = self._search, self._state
        search.accepted[:] = search.best[:] = order
        state["accepted_cmax"] = state["best_cmax"] = arrange(search.schedule, search.best)
        state["placed"], state["quiet"] = len(order), 0

    def advance(
        self, seconds: float, iterations: int = UNLIMITED, vectors: int = UNLIMITED
    ) -> None:
        iterate(self._search, self._rules, iterations, vectors, float(seconds))

    @property
    def accepted(self) -> tuple[int, Order]:
        return int(self._state["accepted_cmax"]), self._search.accepted

    @property
    def iterations(self) -> int:
        return int(self._state["iterations"])
