"""`auto`: beam search for a start, and then simulated annealing.

Its constants were tuned on instances with other seeds than the benchmarks'.
"""

from dataclasses import dataclass

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Shop
from fsrun.solvers.budget import Budget
from fsrun.solvers.run import Run
from fsrun.solvers.shops.auto import recipes
from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.auto.cooling import Furnace
from fsrun.solvers.shops.auto.no_wait import tour_annealer
from fsrun.solvers.shops.auto.opening import Opening
from fsrun.solvers.shops.beam import descent_seconds
from fsrun.solvers.shops.translation import lanes_for, shop_of
from fsrun_kernels.shops.progress import Annealer
from fsrun_kernels.tables import LaneType

_DEFAULT_ITERATIONS = 5000
_DEFAULT_SECONDS = 0.3, 30  # at least and at most
_GAUGING_SHARE, _MOST_GAUGING_SECONDS = 0.04, 0.5


@dataclass(frozen=True)
class ShopAuto:
    is_tour: bool
    megabytes: int

    @classmethod
    def of(cls, model: Model, megabytes: int) -> "ShopAuto":
        is_tour = model.shop is Shop.NO_WAIT and not model.objective.is_sum
        return cls(is_tour and model.release is None, megabytes)

    @property
    def kernels(self) -> tuple[str, ...]:
        return "shop-beam", "shop-tour" if self.is_tour else "shop-annealing"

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
        clock, recipe = Clock(run, seconds), recipes.recipe_for(instance, seconds, self.is_tour)
        if clock.is_over:
            return
        opening = Opening(clock, self.megabytes)
        opening.try_all_orders()
        opening.search_for(recipe.beam_share * clock.left)
        if clock.is_over:
            return
        furnace = Furnace(clock, self._annealer(clock, recipe))
        gauging = min(_GAUGING_SHARE * seconds, _MOST_GAUGING_SECONDS)
        temperature = furnace.gauge(recipe.guess, recipe.rises, gauging)
        for cooling in recipe.coolings:
            furnace.cool(temperature, cooling)

    def _annealer(self, clock: Clock, recipe: recipes.Recipe) -> Annealer:
        from fsrun_kernels.shops.annealing import Annealing, Habits  # numba is slow to import

        if self.is_tour:
            return tour_annealer(clock)
        run = clock.run
        return Annealing(shop_of(run.instance), run.lanes, Habits(*recipe.habits), run.seed)
