"""How `auto` anneals: once through the whole run, or briefly for each member of a population.

A heat of 1 melts an order, and 0 freezes it.
"""

from fsrun.problem.instance import Instance
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun_kernels.tables import Order

VECTOR_SECONDS = 1.6e-9
# In mean processing times: the temperatures at those two heats, and what is nearly critical.
_COLD, _HOT, _MARGIN = 0.022, 0.072, 0.8
# What the mean crowding of a machine counts for, against 1 for Cmax.
_COLD_CROWDING, _HOT_CROWDING = 2.5, 6.5
_STAGES = 8  # of a brief cooling
_SQUATNESS = 6.5  # so up to 60 jobs on 20 machines, and 550 on 60
_USUAL_RATIO = 2.5  # jobs for each machine, at which the heats need no correction
_LEAST_JOBS = 13  # fewer are proven optimal at once


def suits_annealing(instance: Instance) -> bool:
    """With few jobs for each machine, bounds are weak, and beams have little to go by."""
    return _LEAST_JOBS <= instance.n <= instance.m**2 / _SQUATNESS


class Furnace:
    def __init__(self, kit: Toolkit) -> None:
        from fsrun_kernels.anneal.search import Annealing  # numba is slow to import

        self._kit, run = kit, kit.run
        self._search = Annealing(run.instance.times, run.lanes, run.order, run.seed)
        # An order's ends freeze first, and with fewer jobs there is little else.
        self._extra_heat = min(max(0.35 * (_USUAL_RATIO - kit.jobs / kit.machines), 0), 0.4)

    def hold(self, heat: float, seconds: float) -> None:
        kit, search = self._kit, self._search
        heat += self._extra_heat
        temperature = _COLD * (_HOT / _COLD) ** heat
        crowding = _COLD_CROWDING + (_HOT_CROWDING - _COLD_CROWDING) * heat
        search.steer(temperature * kit.mean_time, _MARGIN * kit.mean_time, kit.machines / crowding)
        before, search.to_beat = search.vectors, kit.run.value
        kit.advance(search, seconds / VECTOR_SECONDS)
        kit.count((search.vectors - before) * VECTOR_SECONDS)

    def cool_briefly(self, order: Order, heat: float, seconds: float) -> tuple[int, Order]:
        """Returns the best on the way."""
        self._search.restart(order)
        for stage in reversed(range(_STAGES)):
            self.hold(heat * stage / (_STAGES - 1), seconds / _STAGES)
        return self._search.best_cmax, self._search.best_order.copy()


class Cooling:
    """A tactic: one cooling of the best order, from this heat, that lasts the whole run."""

    def __init__(self, kit: Toolkit, heat: float) -> None:
        self._kit, self._furnace, self._first_heat = kit, Furnace(kit), heat
        # The middle of a long order stays loose at a heat that has frozen its ends.
        self._last_heat = max(min(0.15 * (_USUAL_RATIO - kit.jobs / kit.machines), 0), -0.5)

    def __call__(self) -> bool:
        heat = self._first_heat + (self._last_heat - self._first_heat) * self._kit.progress
        self._furnace.hold(heat, self._kit.step_seconds)
        return True
