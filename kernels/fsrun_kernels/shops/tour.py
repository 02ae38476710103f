"""Simulated annealing for a tour with one-way distances, such as the jobs of a no-wait shop make.

A move lets two neighbouring stretches change places, which replaces three arcs and reverses none.
Two of the new arcs come from lists of promising successors.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.chance import Chance, below, new_chance, uniform
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import clock, read
from fsrun_kernels.shops.progress import Annealer, new_progress
from fsrun_kernels.shops.shop import Numbers
from fsrun_kernels.tables import Order

_TRIES_BETWEEN_CLOCKS = 256
_WORK_OF_A_TRY = 16  # in the other searches' unit


class _Search(NamedTuple):
    arcs: Numbers  # [from, to]; the last node is the depot
    successors: Numbers  # [node, rank]
    tour: Order  # it begins with the depot, and ends with it again
    place_of: Order
    spare: Order
    best: Order
    chance: Chance
    state: NDArray[np.void]


@inlined
def _exchange(search: _Search, first: int, middle: int, stop: int) -> None:
    tour, spare = search.tour, search.spare
    for index in range(np.uint64(middle - first)):
        spare[index] = tour[np.uint64(first) + index]
    for index in range(np.uint64(stop - middle)):
        tour[np.uint64(first) + index] = tour[np.uint64(middle) + index]
    for index in range(np.uint64(middle - first)):
        tour[np.uint64(first + stop - middle) + index] = spare[index]
    for position in range(np.uint64(first), np.uint64(stop)):
        search.place_of[np.uint32(tour[position])] = position


@inlined
def _try(search: _Search, temperature: float) -> None:
    """The arc into each of three positions is cut. The depot's position counts as the last."""
    arcs, tour, chance, state = search.arcs, search.tour, search.chance, search.state[0]
    nodes, ranks = search.successors.shape
    a = 1 + below(chance, nodes)
    b = search.place_of[read(search.successors, tour[a - 1], below(chance, ranks))]
    if a == b:
        return
    before_a, before_b = tour[a - 1], tour[b - 1]
    so_far = read(arcs, before_a, tour[b]) - read(arcs, before_a, tour[a])
    so_far -= read(arcs, before_b, tour[b])
    best, least = 0, np.iinfo(np.int64).max
    for rank in range(ranks):
        node = read(search.successors, before_b, rank)
        c = int(search.place_of[np.uint64(node)])
        before_c = tour[np.uint64(c - 1)]
        rise = read(arcs, before_b, node) + read(arcs, before_c, tour[a])
        rise -= read(arcs, before_c, node)
        goes_round = int(a < b) + int(b < c) + int(c < a) == 2
        if goes_round & (rise < least):
            best, least = c, rise
    if not best or so_far + least > -temperature * math.log(1 - uniform(chance)):
        return
    first, stop = min(a, b, best), max(a, b, best)
    _exchange(search, first, a + b + best - first - stop, stop)
    state["value"] += so_far + least
    state["rises"] += so_far + least > 0
    state["work"] += (stop - first) // 2
    if state["value"] < state["best_value"]:
        state["best_value"] = state["value"]
        for index in range(nodes - 1):
            search.best[index] = tour[index + 1]


@kernel
def anneal(search: _Search, temperature: float, work: int, seconds: float) -> None:
    """Go on until that much work in all, or for that time."""
    state, deadline = search.state[0], clock() + seconds
    while state["work"] < work:
        for _ in range(_TRIES_BETWEEN_CLOCKS):
            _try(search, temperature)
        state["tries"] += _TRIES_BETWEEN_CLOCKS
        state["work"] += _TRIES_BETWEEN_CLOCKS * _WORK_OF_A_TRY
        if clock() >= deadline:
            return


class TourAnnealing(Annealer):
    def __init__(self, arcs: Numbers, successors: Numbers, seed: int) -> None:
        tour, place_of, spare = np.zeros((3, len(arcs) + 1), np.int32)
        best, state = np.zeros(len(arcs) - 1, np.int32), new_progress()
        tables = np.ascontiguousarray(arcs), np.ascontiguousarray(successors)
        self._search = _Search(*tables, tour, place_of, spare, best, new_chance(seed), state)
        super().__init__(state, best)

    def restart(self, order: Order) -> None:
        search, tour = self._search, self._search.tour
        tour[[0, -1]], tour[1:-1], search.best[:] = len(order), order, order
        search.place_of[tour[1:]] = np.arange(1, len(tour))
        self._state["value"] = self._state["best_value"] = search.arcs[tour[:-1], tour[1:]].sum()

    def advance(self, temperature: float, work: int, seconds: float) -> None:
        anneal(self._search, float(temperature), work, float(seconds))
