"""What a variant is: a start, and perhaps a tabu search from it."""

import math
from dataclasses import dataclass

from fsrun.solvers.budget import Budget
from fsrun_kernels.rules import Reach, TabuRules, TieBreak

_REACH_TEXT = {
    Reach.OWN_BLOCK: "",
    Reach.NEIGHBOUR: "moves across the next block",
    Reach.PAST_NEIGHBOUR: "moves past the next block",
}
_TIE_TEXT = {
    TieBreak.NONE: "by job number",
    TieBreak.LONGER_OPERATION: "to the longer longest operation",
    TieBreak.SHORTER_OPERATION: "to the shorter longest operation",
}


@dataclass(frozen=True)
class Start:
    name: str
    tie_break: TieBreak = TieBreak.NONE
    tie_orders: int | None = None  # mNEH's limit; None for plain NEH, which ignores the seed

    def describe(self) -> str:
        if self.tie_orders:
            return f"best NEH of up to {self.tie_orders} orders of tied jobs"
        return f"NEH, ties {_TIE_TEXT[self.tie_break]}"


@dataclass(frozen=True)
class Tabu:
    tenure: int
    per_machine: bool = False  # the tenure is multiplied by m
    grows_with_jobs: bool = False  # the tenure is raised by ⌊n / 10m⌋
    short_tenure: int = 0
    short_percent: int = 0
    reach: Reach = Reach.OWN_BLOCK
    extra_steps: int = 0
    fixed_iterations: int | None = None

    def rules(self, jobs: int, machines: int) -> TabuRules:
        tenure = self.tenure * machines if self.per_machine else self.tenure
        if self.grows_with_jobs:
            tenure += jobs // (10 * machines)
        short_tenure = min(tenure, self.short_tenure)
        return TabuRules(tenure, short_tenure, self.short_percent, self.reach, self.extra_steps)

    def iterations(self, jobs: int, budget: Budget) -> int:
        """How many to make when time is not limited."""
        if budget.iterations is not None:
            return budget.iterations
        return self.fixed_iterations or max(500, int(jobs * math.log(jobs)))

    def describe(self) -> str:
        tenure = f"{self.tenure}{'m' * self.per_machine}{' + ⌊n/10m⌋' * self.grows_with_jobs}"
        parts = [
            f"tenure {tenure}",
            self.short_percent and f"at most {self.short_tenure} in {self.short_percent}%",
            _REACH_TEXT[self.reach],
            self.extra_steps and f"{self.extra_steps} extra steps",
            self.fixed_iterations and f"{self.fixed_iterations} iterations",
        ]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Variant:
    name: str
    start: Start
    search: Tabu | None = None

    def describe(self) -> str:
        return (self.search or self.start).describe()
