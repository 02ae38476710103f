"""`auto`'s beams: narrow ones to fit the guide to the instance, and then wide ones."""

import math
import random
from functools import cached_property
from statistics import fmean

from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.beam import Beams, descent_seconds, pass_seconds
from fsrun.solvers.shops.guides import Taste

MOST_JOBS_TO_ENUMERATE = 10

_PAIRS, _PARENTS, _GENERATIONS = 4, 3, 5
_LEARNING_RATE = 0.6
_WIDE_PASSES = 4
_MOST_FOR_ONE_PASS = 0.7  # of the time


class Passes:
    def __init__(self, clock: Clock, megabytes: int) -> None:
        self._clock, self._megabytes = clock, megabytes
        self._instance, self._draw = clock.run.instance, random.Random(clock.run.seed).random
        self.best_value = math.inf
        self._pace = 1.0  # the passes' time, over the modelled one

    @cached_property
    def _beams(self) -> Beams:
        """Made late, as its guide takes time and a tour seldom needs it."""
        return Beams(self._clock.run, self._megabytes)

    @cached_property
    def _taste(self) -> Taste:
        """Until `fit` has learnt a better one."""
        return self._beams.guidance.usual

    def try_all_orders(self) -> None:
        """If there is time and room. It proves the optimum."""
        if (jobs := self._instance.n) > MOST_JOBS_TO_ENUMERATE:
            return
        orders = math.factorial(jobs)
        seconds = pass_seconds(self._instance, 3 * orders // jobs)  # few levels are that wide
        if orders <= self._beams.widest and seconds <= self._clock.left / 2:
            self._search(self._taste, orders)

    def fit(self, seconds: float) -> None:
        """Make narrow passes for about so long, and learn from them what suits the instance."""
        each = seconds / (2 * _PAIRS)
        generations = min(int(each / pass_seconds(self._instance, 0) / 2), _GENERATIONS)
        for _ in range(generations):
            self._taste = self._fitted(self._taste, self._width_for(each / generations))
        if not generations:  # even the narrowest pass often beats all else on many jobs
            can_end = self._width_for(_MOST_FOR_ONE_PASS * self._clock.left) > 0
            self._search(self._taste, self._width_for(seconds / 2) or int(can_end))

    def widen(self, seconds: float) -> None:
        """A few passes that differ a little do better than a single wider one."""
        end, taste = self._clock.spent + seconds, self._taste
        affordable = int(seconds / self._pace / pass_seconds(self._instance, 0) / 4)
        for passes_left in range(min(max(affordable, 1), _WIDE_PASSES), 0, -1):
            self._search(taste, self._width_for((end - self._clock.spent) / passes_left))
            taste = self._varied(self._taste, 0.5)[0]

    def _fitted(self, taste: Taste, width: int) -> Taste:
        """One generation of an evolution strategy. A mean of the best is less prone to luck."""
        trials = [trial for _ in range(_PAIRS) for trial in self._varied(taste, 1)]
        parents = sorted(trials, key=lambda trial: self._search(trial, width))[:_PARENTS]
        return {
            key: old + _LEARNING_RATE * (fmean(parent[key] for parent in parents) - old)
            for key, old in taste.items()
        }

    def _varied(self, taste: Taste, scale: float) -> list[Taste]:
        """In opposite directions."""
        steps = self._beams.guidance.steps
        changes = {key: step * scale * (4 * self._draw() - 2) for key, step in steps.items()}
        return [{key: taste[key] + sign * changes[key] for key in taste} for sign in (1, -1)]

    def _width_for(self, seconds: float) -> int:
        spare = seconds / self._pace - pass_seconds(self._instance, 0)
        return min(max(int(spare / descent_seconds(self._instance)), 0), self._beams.widest)

    def _search(self, taste: Taste, width: int) -> float:
        clock, beams = self._clock, self._beams
        if clock.is_over or not width:
            return math.inf
        began, modelled = clock.spent, beams.seconds
        value = beams.search(taste, width)
        clock.count(beams.seconds - modelled)
        self._pace += ((clock.spent - began) / pass_seconds(self._instance, width) - self._pace) / 2
        if value is None:
            return math.inf
        self.best_value = min(self.best_value, value)
        return value
