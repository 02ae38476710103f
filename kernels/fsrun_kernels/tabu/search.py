"""The thesis's tabu search (§9). Its 65 variants differ only in their `TabuRules`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import kernel
from fsrun_kernels.lanes import clock
from fsrun_kernels.schedule import arrange, copy_order, makespan
from fsrun_kernels.slices import SlicedSearch
from fsrun_kernels.tables import LaneType, Order, Times
from fsrun_kernels.tabu.rules import Reach, TabuRules
from fsrun_kernels.tabu.step import take_step
from fsrun_kernels.tabu.walk import Walk, new_walk

_STALL = 49  # iterations without a new best that bring on the extra steps
_TRACE_ROOM = 256
_CELLS_PER_LOOK = 10_000  # at the clock, which takes a tenth of a small step
_COUNTERS = np.dtype(
    [(name, np.int64) for name in ("iterations", "steps", "stalled", "extra_due", "best_cmax")]
)


class _Progress(NamedTuple):
    counters: NDArray[np.void]
    best_order: Order
    trace_seconds: NDArray[np.float64]
    trace_cmax: NDArray[np.int64]


@kernel
def search(
    walk: Walk, progress: _Progress, rules: TabuRules, iterations: int, seconds: float
) -> int:
    """Go on until `iterations` are made in all, `seconds` have passed or the trace is full.

    Returns the number of improvements that this call put in the trace.
    """
    count, jobs = progress.counters[0], len(progress.best_order)
    began, elapsed, improvements, cells_to_look = clock(), 0.0, 0, 0
    while elapsed < seconds and improvements < len(progress.trace_cmax):
        is_extra = count["extra_due"] > 0
        if is_extra:
            count["extra_due"] -= 1
        elif count["iterations"] < iterations:
            count["iterations"] += 1
            count["stalled"] += 1
        else:
            break
        count["steps"] += 1
        is_short = (count["iterations"] - 1) % 100 >= 100 - rules.short_percent
        tenure = rules.short_tenure if is_short else rules.tenure
        take_step(walk, count["steps"], Reach.OWN_BLOCK.value if is_extra else rules.reach, tenure)

        cmax = makespan(walk.schedule, jobs)
        cells_to_look -= walk.schedule.forward.heads.size
        if cells_to_look < 0 or cmax < count["best_cmax"]:
            elapsed, cells_to_look = clock() - began, _CELLS_PER_LOOK
        if cmax < count["best_cmax"]:
            count["best_cmax"], count["stalled"] = cmax, 0
            copy_order(walk.schedule, progress.best_order)
            progress.trace_seconds[improvements] = elapsed
            progress.trace_cmax[improvements] = cmax
            improvements += 1
        elif count["stalled"] == _STALL:
            count["stalled"], count["extra_due"] = 0, rules.extra_steps
    return improvements


class TabuSearch(SlicedSearch):
    """Where its slices are cut has no effect on its path."""

    def __init__(
        self, times: Times, lanes: LaneType, start: Order, rules: TabuRules, pauses: bool = False
    ) -> None:
        """If it `pauses`, a slice ends at each new best."""
        room = 1 if pauses else _TRACE_ROOM
        self._rules = TabuRules(*map(int, rules))
        self._walk = new_walk(times, lanes, rules.tenure)
        self._progress = _Progress(
            np.zeros(1, _COUNTERS),
            np.array(start, np.int32),
            np.zeros(room),
            np.zeros(room, np.int64),
        )
        super().__init__(self._progress.counters, self._progress.best_order)
        self._state["best_cmax"] = arrange(self._walk.schedule, self.best_order)

    @property
    def iterations(self) -> int:
        return int(self._state["iterations"])

    def has_made(self, iterations: int) -> bool:
        """Whether that many iterations are done, with the extra steps that follow the last."""
        return self.iterations >= iterations and not self._state["extra_due"]

    def advance(self, iterations: int, seconds: float) -> list[tuple[float, int]]:
        """Run one slice, and return its improvements as (seconds into the slice, Cmax)."""
        progress = self._progress
        found = search(self._walk, progress, self._rules, iterations, float(seconds))
        moments, makespans = progress.trace_seconds[:found], progress.trace_cmax[:found]
        return list(zip(moments.tolist(), makespans.tolist(), strict=True))
