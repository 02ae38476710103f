"""Iterated greedy (Ruiz and Stützle 2007)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.chance import below, uniform
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import clock, lane_count
from fsrun_kernels.shops.line import FORWARD, arrange, copy_order, job_at, remove, size_of
from fsrun_kernels.shops.moves import (
    ONE_JOB,
    Search,
    insert_job,
    new_search,
    restart,
    scan_slots,
    sweep_blocks,
)
from fsrun_kernels.shops.shop import Shop
from fsrun_kernels.tables import LaneType, Order

# `quiet` counts the steps of the local search since its last gain.
_STATE = np.dtype([(name, np.int64) for name in ("step", "quiet", "iterations", "accepted_value")])


class _Walk(NamedTuple):
    state: NDArray[np.void]
    accepted: Order
    removed: Order
    temperature: float


@inlined
def _accept_and_destroy(search: Search, walk: _Walk) -> None:
    line, state, value = search.line, walk.state[0], search.state[0]["value"]
    if value - state["accepted_value"] <= -walk.temperature * math.log(1 - uniform(search.chance)):
        state["accepted_value"] = value
        copy_order(line, walk.accepted)
    else:
        arrange(line, walk.accepted)
    for index in range(len(walk.removed)):
        position = 1 + below(search.chance, size_of(line))
        walk.removed[index] = job_at(line, FORWARD, position)
        remove(line, position)


@kernel
def iterate(search: Search, walk: _Walk, iterations: int, seconds: float) -> None:
    """Go on until a new best, or until that many iterations in all, or that time."""
    line, state, found, jobs = search.line, walk.state[0], search.state[0], len(search.best)
    steps = jobs if line.rules.is_sum else (jobs - 1) // lane_count(line.fronts) + 1
    deadline, best = clock() + seconds, found["best_value"]
    while state["iterations"] < iterations and found["best_value"] == best:
        missing, before = jobs - size_of(line), found["value"]
        if missing:
            insert_job(search, walk.removed[missing - 1], jobs)
        elif state["quiet"] < steps:
            state["step"] = (state["step"] + 1) % steps
            if line.rules.is_sum:
                scan_slots(search, line.place_of[state["step"]], ONE_JOB, range(jobs), 0.0)
            else:
                sweep_blocks(search, state["step"], ONE_JOB)
            state["quiet"] = 0 if found["value"] < before else state["quiet"] + 1
        else:
            _accept_and_destroy(search, walk)
            state["quiet"], state["step"] = 0, below(search.chance, steps)
            state["iterations"] += 1
        if clock() >= deadline:
            return


class IteratedGreedy:
    """A search that runs in slices. It needs two jobs."""

    def __init__(
        self, shop: Shop, lanes: LaneType, start: Order, rules: tuple[int, float], seed: int
    ) -> None:
        removals, temperature = rules
        removed = np.zeros(min(removals, len(start) - 1), np.int32)
        self._search = new_search(shop, lanes, seed)
        self._walk = _Walk(np.zeros(1, _STATE), start.copy(), removed, float(temperature))
        self._walk.state["accepted_value"] = restart(self._search, start)

    def advance(self, seconds: float, iterations: int) -> None:
        iterate(self._search, self._walk, iterations, float(seconds))

    @property
    def best(self) -> tuple[int, Order]:
        return int(self._search.state[0]["best_value"]), self._search.best

    @property
    def iterations(self) -> int:
        return int(self._walk.state[0]["iterations"])
