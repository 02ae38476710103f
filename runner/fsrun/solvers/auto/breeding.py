"""A memetic search: join one good order's front to another's back, and anneal the result."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.solvers.auto.annealing import Furnace
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun.solvers.diversity import distances_between, mean_distance, spread_out
from fsrun_kernels.tables import Order

LEAST_SIZE, _LARGEST_SIZE = 8, 100
_SECONDS_PER_UNIT = 0.15e-9  # of n³m², for the square of the size
_GENERATIONS_PER_MEMBER, _MOST_GENERATIONS = 4, 100
_FOUNDERS_LENGTH = 4  # times a child's
_CHILDS_HEAT = 0.5
_FIRST_LEAST_DISTANCE = 0.5  # as a share of the founders' mean distance


class Member(NamedTuple):
    cmax: int
    order: Order


def seconds_to_breed(instance: Instance, size: int = _LARGEST_SIZE) -> float:
    return _SECONDS_PER_UNIT * instance.n**3 * instance.m**2 * size**2


def affordable_size(kit: Toolkit) -> int:
    size = math.sqrt(kit.seconds * kit.run.commons.runs / seconds_to_breed(kit.run.instance, 1))
    return min(round(size), _LARGEST_SIZE)


class Population:
    """A team has one. Its members must keep a distance that shrinks as the time runs out."""

    def __init__(self, size: int, founders: list[Member]) -> None:
        self._size, self._children = size, founders
        self._parents: list[Member] = []
        self._first_distance = 0.0
        self._lock = threading.Lock()
        self.best_cmax = min(founder.cmax for founder in founders)

    def two_parents(self, draw: Callable[[], float]) -> tuple[Order, Order] | None:
        """None, as long as founders are wanted."""
        if (count := len(members := self._parents)) < 2:
            return None
        fit = int(min(draw(), draw()) * count)
        other = (fit + 1 + int(draw() * (count - 1))) % count
        front, back = (fit, other) if draw() < 0.5 else (other, fit)
        return members[front].order, members[back].order

    def add(self, child: Member, progress: float) -> None:
        with self._lock:
            self._children.append(child)
            self.best_cmax = min(self.best_cmax, child.cmax)
            if len(self._children) >= self._size:
                self._parents, self._children = self._survivors(progress), []

    def _survivors(self, progress: float) -> list[Member]:
        members = sorted(self._children + self._parents, key=lambda member: member.cmax)
        distances = distances_between([member.order for member in members])
        self._first_distance = self._first_distance or mean_distance(distances)
        least = _FIRST_LEAST_DISTANCE * self._first_distance * (1 - progress)
        return [members[index] for index in spread_out(distances, self._size, least)]


class Breeding:
    """The run's lanes must hold the Cmax of every order."""

    def __init__(self, kit: Toolkit) -> None:
        from fsrun_kernels.splicing import Splicer  # numba is slow to import

        run, size = kit.run, max(affordable_size(kit), LEAST_SIZE)
        self._kit, self._splicer = kit, Splicer(run.instance.times, run.lanes)
        self._furnace = Furnace(kit)
        children = size * min(_GENERATIONS_PER_MEMBER * size, _MOST_GENERATIONS)
        self._child_seconds = kit.seconds * run.commons.runs / children
        relatives = sorted(run.relatives, key=lambda _: kit.draw())[: size - 2]
        known = [Member(self._splicer.cmax_of(order), order) for order in (run.order, *relatives)]
        self._population = run.commons.one(Population, lambda: Population(size, known))

    def __call__(self) -> bool:
        kit, run, population = self._kit, self._kit.run, self._population
        if run.value < population.best_cmax:  # another tactic has found it
            population.add(Member(run.value, run.order), kit.progress)
        parents = population.two_parents(kit.draw)
        population.add(self._child_of(*parents) if parents else self._founder(), kit.progress)
        return True

    def _child_of(self, front: Order, back: Order) -> Member:
        kit = self._kit
        order = self._splicer.splice(front, back, cut=int((0.2 + 0.6 * kit.draw()) * kit.jobs))
        return Member(*self._furnace.cool_briefly(order, _CHILDS_HEAT, self._child_seconds))

    def _founder(self) -> Member:
        """A given order may be far ahead of what so short a search could find from scratch."""
        kit, seconds = self._kit, _FOUNDERS_LENGTH * self._child_seconds
        if kit.run.was_given:
            return Member(*self._furnace.cool_briefly(kit.run.order, 0.3 + kit.draw(), seconds))
        shuffled = np.argsort([kit.draw() for _ in range(kit.jobs)]).astype(np.int32)
        return Member(*self._furnace.cool_briefly(shuffled, 1, seconds))
