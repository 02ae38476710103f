"""`auto`'s annealing: find the temperature that suits the instance, and cool through it."""

import math
from statistics import geometric_mean
from typing import NamedTuple

from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.translation import WORK_SECONDS
from fsrun_kernels.shops.progress import Annealer
from fsrun_kernels.tables import UNLIMITED

_GAUGINGS = 12
_LARGEST_CORRECTION = 3
_STAGES = 40  # of a cooling
_STAGE_SECONDS = 30e-6  # Python's share


class Cooling(NamedTuple):
    """From the best order. Its temperatures are multiples of the gauged one."""

    share: float  # of the time that is left
    hot: float
    cold: float


class Furnace:
    def __init__(self, clock: Clock, annealer: Annealer) -> None:
        self._clock, self._annealer = clock, annealer

    def gauge(self, guess: float, rises: float, seconds: float) -> float:
        """The temperature at which this share of the tries makes the order worse."""
        annealer, temperatures = self._annealer, [guess]
        annealer.restart(self._clock.run.order)
        for _ in range(_GAUGINGS):
            tries_before, rises_before = annealer.tries_and_rises
            self._hold(temperatures[-1], seconds / _GAUGINGS)
            tries, risen = annealer.tries_and_rises
            ratio = (rises * (tries - tries_before) + 1) / (risen - rises_before + 1)
            correction = min(max(math.sqrt(ratio), 1 / _LARGEST_CORRECTION), _LARGEST_CORRECTION)
            temperatures.append(temperatures[-1] * correction)
        return geometric_mean(temperatures[_GAUGINGS // 2 :])

    def cool(self, temperature: float, cooling: Cooling) -> None:
        clock = self._clock
        end = clock.spent + cooling.share * clock.left
        self._annealer.restart(clock.run.order)
        for stage in range(_STAGES):
            factor = cooling.hot * (cooling.cold / cooling.hot) ** (stage / (_STAGES - 1))
            self._hold(temperature * factor, (end - clock.spent) / (_STAGES - stage))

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
