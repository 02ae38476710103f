"""`auto`'s annealing: find the temperature that suits the instance, and cool through it."""

import math
from statistics import geometric_mean

from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.translation import WORK_SECONDS
from fsrun_kernels.shops.progress import Annealer
from fsrun_kernels.tables import UNLIMITED, Order

_GAUGINGS = 12
_LARGEST_CORRECTION = 3
_STAGES = 40  # of a cooling
_COLDEST = 0.36  # of its first temperature
_STAGE_SECONDS = 30e-6  # Python's share


class Furnace:
    def __init__(self, clock: Clock, annealer: Annealer, guess: float) -> None:
        self._clock, self._annealer, self._temperature = clock, annealer, guess

    def gauge(self, order: Order, rises: float, seconds: float) -> None:
        """Find the temperature at which this share of the tries makes the order worse."""
        annealer, temperatures = self._annealer, [self._temperature]
        annealer.restart(order)
        for _ in range(_GAUGINGS):
            tries_before, risen_before = annealer.tries_and_rises
            self._hold(temperatures[-1], seconds / _GAUGINGS)
            tries, risen = annealer.tries_and_rises
            ratio = (rises * (tries - tries_before) + 1) / (risen - risen_before + 1)
            correction = min(max(math.sqrt(ratio), 1 / _LARGEST_CORRECTION), _LARGEST_CORRECTION)
            temperatures.append(temperatures[-1] * correction)
        self._temperature = geometric_mean(temperatures[_GAUGINGS // 2 :])

    def cool(self, order: Order, heat: float, seconds: float) -> int:
        """From `heat` times the gauged temperature. Returns the best value on the way."""
        end = self._clock.spent + seconds
        self._annealer.restart(order)
        for stage in range(_STAGES):
            temperature = self._temperature * heat * _COLDEST ** (stage / (_STAGES - 1))
            self._hold(temperature, (end - self._clock.spent) / (_STAGES - stage))
        return self._annealer.best[0]

    @property
    def best_order(self) -> Order:
        """Of the last gauging or cooling."""
        return self._annealer.best[1].copy()

    def _hold(self, temperature: float, seconds: float) -> None:
        clock, run, annealer = self._clock, self._clock.run, self._annealer
        end, began = clock.spent + seconds, annealer.work
        goal = UNLIMITED if run.is_timed else began + int(seconds / WORK_SECONDS)
        while annealer.work < goal and clock.spent < end and not clock.is_over:
            limit = end - clock.spent if run.is_timed else math.inf
            annealer.advance(temperature, goal, min(run.next_slice(), limit))
            run.offer(*annealer.best)
        if annealer.work > began:
            clock.count((annealer.work - began) * WORK_SECONDS + _STAGE_SECONDS)
