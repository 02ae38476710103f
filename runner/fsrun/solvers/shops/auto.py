"""`auto`: beam search for a start, and then simulated annealing."""

from dataclasses import dataclass

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.run import Run
from fsrun.solvers.shops.beam import Beams, descent_seconds
from fsrun.solvers.shops.guides import guidance_for
from fsrun.solvers.shops.translation import WORK_SECONDS, lanes_for, shop_of
from fsrun_kernels.tables import UNLIMITED, LaneType

_STINTS = 50


@dataclass(frozen=True)
class ShopAuto:
    kernels: tuple[str, ...]
    megabytes: int

    @classmethod
    def of(cls, model: Model, megabytes: int) -> "ShopAuto":
        return cls(("shop-beam", "shop-annealing"), megabytes)

    def lanes(self, instance: Instance, start_value: int) -> LaneType:
        return lanes_for(instance)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        return max(budget.iterations_or(2000) * descent_seconds(instance), 0.08)

    def run(self, run: Run) -> None:
        from fsrun_kernels.shops.annealing import Annealing, Habits

        instance, shop = run.instance, shop_of(run.instance)
        seconds = run.limit - run.elapsed if run.is_timed else self.seconds(instance, run.budget)
        width = max(int(seconds / 4 / descent_seconds(instance)), 1)
        Beams(run, self.megabytes).search(guidance_for(shop)[0], width)
        search = Annealing(shop, run.lanes, Habits(3, 0.3), run.seed)
        search.restart(run.order)
        hot = float(instance.times.mean()) / 10 * (shop.costs.weight.sum() / 4 if shop.costs else 1)
        began, work = run.elapsed, int(seconds * 3 / 4 / WORK_SECONDS)
        while not run.is_over and (run.is_timed or search.work < work):
            done = (
                (run.elapsed - began) / (run.limit - began) if run.is_timed else search.work / work
            )
            goal = UNLIMITED if run.is_timed else search.work + work // _STINTS + 1
            while search.work < goal and not run.is_over:
                search.advance(hot * 0.1**done, goal, min(run.next_slice(), seconds / _STINTS))
                run.offer(*search.best)
                if run.is_timed:
                    break
            run.iterations += 1
