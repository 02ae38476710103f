"""`exact`: branch and bound."""

import math
from dataclasses import dataclass
from typing import ClassVar

from fsrun.problem.instance import Instance
from fsrun.solvers.auto import Auto, search_for
from fsrun.solvers.branching.methods import METHODS, RACE, Costs
from fsrun.solvers.branching.prover import Prover
from fsrun.solvers.budget import Budget
from fsrun.solvers.parameters import one_of, parameter
from fsrun.solvers.run import Run
from fsrun_kernels.tables import UNLIMITED, LaneType, lane_type

_DEFAULT_SECONDS = 120  # as modelled
_START_SHARE = 0.1  # of the time, for finding orders
_TURN_SECONDS = 0.25


@dataclass(frozen=True)
class Exact:
    revision: ClassVar[int] = 2

    method: str = parameter(RACE, f"{RACE}, {', '.join(METHODS)}", one_of(RACE, *METHODS))
    steps: str = parameter(
        "yes", "raise the bound in steps, or (no) search only below the best", one_of("yes", "no")
    )

    def describe(self) -> str:
        return "branch and bound: a proof, or else a lower bound"

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return Auto().kernels(instance)

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        return lane_type(instance.times, start_cmax)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        node = Costs(instance, lane_type(instance.times)).node
        return _DEFAULT_SECONDS if budget.iterations is None else budget.iterations * node

    def run(self, run: Run) -> None:
        prover = Prover(run, METHODS.get(self.method), in_steps=self.steps == "yes")
        default_nodes = int(_DEFAULT_SECONDS / prover.costs.node)
        nodes = UNLIMITED if run.is_timed else run.budget.iterations_or(default_nodes)
        burst = Auto().seconds(run.instance, Budget())
        next_burst_at = math.inf if run.was_given else 0
        while not run.is_over and prover.nodes < nodes:
            left = min(run.limit - run.elapsed, (nodes - prover.nodes) * prover.costs.node)
            if prover.spent >= next_burst_at:
                # Each is longer, so that a quick proof never waits for a long search.
                seconds = min(burst, _START_SHARE * left) if run.is_timed else burst
                search_for(run, seconds)
                burst, next_burst_at = 4 * burst, prover.spent + burst / _START_SHARE
            else:
                prover.advance(_TURN_SECONDS, left * (1 - _START_SHARE), nodes)
            run.iterations = prover.nodes
