"""The thesis's tabu search, as a variant's search."""

import math
from dataclasses import dataclass
from typing import ClassVar

from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.compilation import start_kernel
from fsrun.solvers.effort import schedule_vectors
from fsrun.solvers.parameters import number, one_of, parameter
from fsrun.solvers.run import Run
from fsrun.solvers.variants import start_named
from fsrun_kernels.tables import UNLIMITED, LaneType
from fsrun_kernels.tabu.rules import Reach, TabuRules

_REACHES = {"basic": Reach.OWN_BLOCK, "dp": Reach.NEIGHBOUR, "jdp": Reach.PAST_NEIGHBOUR}
_REACH_TEXT = {"basic": "", "dp": "moves across the next block", "jdp": "moves past the next block"}
_SCALE_TEXT = {"fixed": "", "machines": "m", "jobs": " + ⌊n/10m⌋"}
_COUNT = number(int, 0, 9999)
# Seconds an iteration: a fixed part, and a part for each vector of operations.
_ITERATION = (0.3e-6, 35e-9)


def _start_name(text: str) -> str:
    if not start_named(text):
        raise ValueError("neh, neh-maxfirst, neh-maxlast or an mNEH such as mneh500")
    return text


@dataclass(frozen=True)
class Tabu:
    revision: ClassVar[int] = 1  # for good, as the thesis's results never change

    tenure: int = parameter(11, "steps for which a move stays tabu", _COUNT)
    scale: str = parameter(
        "fixed", "or the tenure times m (machines), or plus ⌊n/10m⌋ (jobs)", one_of(*_SCALE_TEXT)
    )
    short_tenure: int = parameter(7, "a cap on the tenure, for short_percent of the time", _COUNT)
    short_percent: int = parameter(
        0, "the last so many of every 100 iterations have that cap", number(int, 0, 100)
    )
    reach: str = parameter(
        "basic", "or move across (dp) or past (jdp) the next block", one_of(*_REACHES)
    )
    extra_steps: int = parameter(0, "basic steps after 49 iterations without a new best", _COUNT)
    iterations: int = parameter(
        0, "when there is no budget; 0 means max(500, n ln n)", number(int, 0, 10**9)
    )
    start: str = parameter("mneh500", "neh, neh-maxfirst, neh-maxlast or any mnehK", _start_name)

    def rules(self, jobs: int, machines: int) -> TabuRules:
        tenure = {
            "fixed": self.tenure,
            "machines": self.tenure * machines,
            "jobs": self.tenure + jobs // (10 * machines),
        }[self.scale]
        short_tenure = min(tenure, self.short_tenure) if self.short_percent else 0
        reach = _REACHES[self.reach]
        return TabuRules(tenure, short_tenure, self.short_percent, reach, self.extra_steps)

    def iterations_for(self, jobs: int, budget: Budget) -> int:
        """How many to make when time is not limited."""
        return budget.iterations_or(self.iterations or max(500, int(jobs * math.log(jobs))))

    def describe(self) -> str:
        parts = [
            f"tenure {self.tenure}{_SCALE_TEXT[self.scale]}",
            self.short_percent and f"at most {self.short_tenure} in {self.short_percent}%",
            _REACH_TEXT[self.reach],
            self.extra_steps and f"{self.extra_steps} extra steps",
            self.iterations and f"{self.iterations} iterations",
        ]
        return ", ".join(part for part in parts if part)

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return ("tabu",)

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        _, lanes = start_kernel(instance)  # they hold any order, and are already known
        return lanes

    def seconds(self, instance: Instance, budget: Budget) -> float:
        vectors = schedule_vectors(instance)
        return self.iterations_for(instance.n, budget) * (_ITERATION[0] + _ITERATION[1] * vectors)

    def run(self, run: Run) -> None:
        from fsrun_kernels.tabu.search import TabuSearch  # numba is slow to import

        instance = run.instance
        iterations = UNLIMITED if run.is_timed else self.iterations_for(instance.n, run.budget)
        rules = self.rules(instance.n, instance.m)
        search = TabuSearch(instance.times, run.lanes, run.order, rules, pauses=run.has_target)
        # Like the thesis's programs, a fixed number of iterations goes on past the lower bound.
        while not (run.is_over if run.is_timed else search.has_made(iterations)):
            seconds, began = run.next_slice(), run.elapsed
            for moment, cmax in search.advance(iterations, seconds):
                run.offer(cmax, search.best_order, began + moment)
            run.iterations = search.iterations
            if run.is_at_target:
                return
