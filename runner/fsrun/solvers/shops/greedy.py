"""`ig`: iterated greedy."""

from dataclasses import dataclass

from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.greedy import DEFAULT_ITERATIONS, SWEEPS_PER_ITERATION
from fsrun.solvers.run import Run
from fsrun.solvers.shops.translation import WORK_SECONDS, lanes_for, shop_of, vector_work
from fsrun_kernels.tables import UNLIMITED, LaneType


@dataclass(frozen=True)
class ShopGreedy:
    removals: int
    temperature: float  # in tenths of the mean time

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return ("shop-greedy",)

    def lanes(self, instance: Instance, start_value: int) -> LaneType:
        return lanes_for(instance)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        sweep = vector_work(instance) * (instance.n / 4 if instance.model.objective.is_sum else 2)
        iterations = budget.iterations_or(DEFAULT_ITERATIONS)
        return iterations * SWEEPS_PER_ITERATION * sweep * instance.n * WORK_SECONDS

    def run(self, run: Run) -> None:
        from fsrun_kernels.shops.greedy import IteratedGreedy  # numba is slow to import

        instance, shop = run.instance, shop_of(run.instance)
        # A sum feels a delay once for each later job.
        weight = float(shop.costs.weight.sum()) / 2 if shop.costs else 1
        temperature = self.temperature * float(instance.times.mean()) / 10 * weight
        iterations = UNLIMITED if run.is_timed else run.budget.iterations_or(DEFAULT_ITERATIONS)
        search = IteratedGreedy(shop, run.lanes, run.order, (self.removals, temperature), run.seed)
        while not run.is_over and search.iterations < iterations:
            search.advance(run.next_slice(), iterations)
            run.offer(*search.best)
            run.iterations = search.iterations
