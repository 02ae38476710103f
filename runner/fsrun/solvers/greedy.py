"""`ig`: iterated greedy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.parameters import number, parameter
from fsrun.solvers.run import Run
from fsrun_kernels.greedy.rules import GreedyRules
from fsrun_kernels.tables import UNLIMITED, LaneType, lane_type

if TYPE_CHECKING:
    from fsrun.solvers.shops.greedy import ShopGreedy
    from fsrun_kernels.greedy.search import IteratedGreedy

VECTOR_SECONDS = 2.5e-9
DEFAULT_ITERATIONS = 200
SWEEPS_PER_ITERATION = 8


@dataclass(frozen=True)
class Greedy:
    revision: ClassVar[int] = 1

    d: int = parameter(2, "jobs removed in each iteration", number(int, 1, 1000))
    t: float = parameter(0.7, "temperature, in tenths of the mean time", number(float, 0, 1000))

    def describe(self) -> str:
        return "iterated greedy"

    def for_shop(self, model: Model) -> "ShopGreedy":
        from fsrun.solvers.shops.greedy import ShopGreedy  # late, for a quick start

        return ShopGreedy(self.d, self.t)

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return ("greedy",)

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        return lane_type(instance.times, start_cmax)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        sweep = instance.m * (instance.n / 32 + 1) * (instance.n + 32) * VECTOR_SECONDS
        return budget.iterations_or(DEFAULT_ITERATIONS) * SWEEPS_PER_ITERATION * sweep

    def begin(self, run: Run) -> "IteratedGreedy":
        from fsrun_kernels.greedy.search import IteratedGreedy  # numba is slow to import

        times = run.instance.times
        rules = GreedyRules(self.d, self.t * float(times.mean()) / 10)
        return IteratedGreedy(times, run.lanes, run.order, rules, run.seed)

    def run(self, run: Run) -> None:
        iterations = UNLIMITED if run.is_timed else run.budget.iterations_or(DEFAULT_ITERATIONS)
        search = self.begin(run)
        while not run.is_over and search.iterations < iterations:
            search.advance(run.next_slice(), iterations)
            run.offer(search.best_cmax, search.best_order)
            run.iterations = search.iterations
