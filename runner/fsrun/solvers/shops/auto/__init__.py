"""`auto`: a race between beam search and simulated annealing.

Its constants were tuned on instances with other seeds than the benchmarks'.
"""

from dataclasses import dataclass

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Shop
from fsrun.solvers.budget import Budget
from fsrun.solvers.run import Run
from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.auto.passes import MOST_JOBS_TO_ENUMERATE
from fsrun.solvers.shops.auto.race import search
from fsrun.solvers.shops.beam import descent_seconds
from fsrun.solvers.shops.translation import lanes_for
from fsrun_kernels.tables import LaneType

_DEFAULT_ITERATIONS = 5000
_DEFAULT_SECONDS = 0.3, 30  # at least and at most


@dataclass(frozen=True)
class ShopAuto:
    is_tour: bool
    megabytes: int

    @classmethod
    def of(cls, model: Model, megabytes: int) -> "ShopAuto":
        is_no_wait_makespan = model.shop is Shop.NO_WAIT and not model.objective.is_sum
        return cls(is_tour=is_no_wait_makespan and model.release is None, megabytes=megabytes)

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        if not self.is_tour:
            return "shop-beam", "shop-annealing"
        tries_all_orders = instance.n <= MOST_JOBS_TO_ENUMERATE
        return ("shop-beam", "shop-tour") if tries_all_orders else ("shop-tour",)

    def lanes(self, instance: Instance, start_value: int) -> LaneType:
        return lanes_for(instance)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        """An iteration is the work of one unit of a beam's width."""
        seconds = budget.iterations_or(_DEFAULT_ITERATIONS) * descent_seconds(instance)
        least, most = _DEFAULT_SECONDS
        return min(max(seconds, least), most) if budget.iterations is None else seconds

    def run(self, run: Run) -> None:
        instance = run.instance
        seconds = run.limit - run.elapsed if run.is_timed else self.seconds(instance, run.budget)
        clock = Clock(run, seconds)
        if not clock.is_over:
            search(clock, self.is_tour, self.megabytes)
