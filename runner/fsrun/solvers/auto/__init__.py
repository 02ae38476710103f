"""`auto`: beam search for a start, and then a portfolio of ways to improve it.

It sees only the times and its own progress. Its constants were tuned on instances from Taillard's
generator with other seeds than his.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.auto.annealing import suits_annealing
from fsrun.solvers.auto.breeding import seconds_to_breed
from fsrun.solvers.auto.opening import open_with_beams
from fsrun.solvers.auto.portfolio import improve
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun.solvers.beam import descent_seconds
from fsrun.solvers.branching.methods import KERNEL, MOST_JOBS
from fsrun.solvers.branching.prover import Prover
from fsrun.solvers.budget import Budget
from fsrun.solvers.memory import memory_parameter
from fsrun.solvers.run import Run
from fsrun_kernels.tables import LaneType, lane_type

if TYPE_CHECKING:
    from fsrun.solvers.shops.auto import ShopAuto

_DEFAULT_ITERATIONS = 500
_LEAST_DEFAULT_SECONDS = 0.08


@dataclass(frozen=True)
class Auto:
    revision: ClassVar[int] = 3

    memory: int = memory_parameter()

    def describe(self) -> str:
        return "beam search, annealing and iterated greedy; branch and bound near a proof"

    def for_shop(self, model: Model) -> "ShopAuto":
        from fsrun.solvers.shops.auto import ShopAuto  # late, for a quick start

        return ShopAuto.of(model, self.memory)

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        always = "beam", "greedy", KERNEL
        return (*always, "anneal") if suits_annealing(instance) else always

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        return lane_type(instance.times, start_cmax)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        """An iteration is the work of one unit of a beam's width."""
        seconds = budget.iterations_or(_DEFAULT_ITERATIONS) * descent_seconds(
            instance.n, instance.m
        )
        return max(seconds, _LEAST_DEFAULT_SECONDS) if budget.iterations is None else seconds

    def unbroken_seconds(self, instance: Instance) -> float:
        """Up to this length, one run does better than several that go on from each other."""
        anneals = instance.model.is_classic and suits_annealing(instance)
        return seconds_to_breed(instance) if anneals else 0.0

    def run(self, run: Run) -> None:
        seconds = (
            run.limit - run.elapsed if run.is_timed else self.seconds(run.instance, run.budget)
        )
        # In a team, all would search the same tree.
        tries_proof = run.instance.n <= MOST_JOBS and run.rank == 0
        search_for(run, seconds, self.memory, Prover(run) if tries_proof else None)


def search_for(run: Run, seconds: float, megabytes: int = 0, prover: Prover | None = None) -> None:
    if seconds <= 0:  # the start has used the time up, or this thread began late
        return
    kit = Toolkit(run, seconds, megabytes, prover)
    improve(kit, open_with_beams(kit))
