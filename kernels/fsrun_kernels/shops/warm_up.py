"""A tiny run of each kernel, which compiles it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fsrun_kernels.shops import annealing, assignment, beam, greedy, moves, neh, tour
from fsrun_kernels.shops.shop import Guide, Shop
from fsrun_kernels.tables import LaneType

_SHOP, _ORDER = Shop(np.ones((2, 2), np.int64)), np.arange(2, dtype=np.int32)


def _start(lanes: LaneType) -> None:
    neh.neh(_SHOP, lanes, _ORDER, lambda: False)


def _greedy(lanes: LaneType) -> None:
    greedy.IteratedGreedy(_SHOP, lanes, _ORDER, (1, 1), 0).advance(1, 0)


def _annealing(lanes: LaneType) -> None:
    annealing.Annealing(_SHOP, lanes, annealing.Habits(1, 0.0), 0).advance(1, 0, 1)


def _beam(lanes: LaneType) -> None:
    beam.BeamPass(_SHOP, lanes, 1).advance(Guide(np.ones(2), 1, np.ones(2)), 1)


def _tour(_lanes: LaneType) -> None:
    assignment.Assignment(_SHOP.times).advance()
    tour.TourAnnealing(_SHOP.times, _SHOP.times, 0).advance(1, 0, 1)


KERNELS: dict[str, tuple[list[Any], Callable[[LaneType], None]]] = {  # functions, and the run
    "shop-start": ([neh.insert_jobs, moves.restart], _start),
    "shop-greedy": ([greedy.iterate], _greedy),
    "shop-annealing": ([annealing.anneal], _annealing),
    "shop-beam": ([beam.grow], _beam),
    "shop-tour": ([tour.anneal, assignment.assign], _tour),
}
