"""Each kernel's compiled functions, and a tiny run that compiles them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels import insertion, schedule
from fsrun_kernels.anneal import search as anneal
from fsrun_kernels.beam import search as beam
from fsrun_kernels.beam.nodes import mirrored_times
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.exact import search as exact
from fsrun_kernels.exact.rules import TreeRules
from fsrun_kernels.greedy import search as greedy
from fsrun_kernels.greedy.rules import GreedyRules
from fsrun_kernels.neh.search import neh_improvements
from fsrun_kernels.tables import LaneType
from fsrun_kernels.tabu import search as tabu
from fsrun_kernels.tabu.rules import TabuRules

_TIMES, _ORDER = np.ones((2, 2), np.int64), np.arange(2, dtype=np.int32)


class Kernel(NamedTuple):
    functions: list[Any]
    run_on_a_toy: Callable[[LaneType], None]


def _start(lanes: LaneType) -> None:
    list(neh_improvements(_TIMES, lanes))
    # Running out of time has its own function.
    list(neh_improvements(_TIMES, lanes, is_late=lambda: True))


def _tabu(lanes: LaneType) -> None:
    tabu.TabuSearch(_TIMES, lanes, _ORDER, TabuRules(1, 1, 0, 0, 0)).advance(1, 1)


def _greedy(lanes: LaneType) -> None:
    greedy.IteratedGreedy(_TIMES, lanes, _ORDER, GreedyRules(1, 1), 0).advance(1, iterations=1)


def _anneal(lanes: LaneType) -> None:
    anneal.Annealing(_TIMES, lanes, _ORDER, 0).advance(1, vectors=1)


def _beam(lanes: LaneType) -> None:
    beam.BeamPass(mirrored_times(_TIMES, lanes), _ORDER, range(2), BeamRules(3, 1, 1)).advance(1)


def _exact(lanes: LaneType) -> None:
    search = exact.TreeSearch(_TIMES, lanes, TreeRules(), 2)
    search.begin()
    search.advance(1.0)


KERNELS = {
    "start": Kernel([schedule.arrange, insertion.insert_jobs], _start),
    "tabu": Kernel([tabu.search], _tabu),
    "greedy": Kernel([greedy.iterate], _greedy),
    "anneal": Kernel([anneal.anneal], _anneal),
    "beam": Kernel([beam.run_pass], _beam),
    "exact": Kernel([exact.descend, exact.explore], _exact),
}
