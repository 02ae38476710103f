"""What a variant is: a start and perhaps a search from it, or a solver of the user's own."""

import re
from dataclasses import dataclass
from typing import ClassVar, Protocol, runtime_checkable

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.program import OwnSolver
from fsrun.solvers.run import Run
from fsrun_kernels.neh.rules import TieBreak
from fsrun_kernels.tables import LaneType

FOR_ALL_SHOPS = ("neh", "ig", "beam", "auto")
_NEH_TIE_BREAKS = {
    "neh": TieBreak.NONE,
    "neh-maxfirst": TieBreak.LONGER_OPERATION,
    "neh-maxlast": TieBreak.SHORTER_OPERATION,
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


def start_named(name: str) -> Start | None:
    if name in _NEH_TIE_BREAKS:
        return Start(name, _NEH_TIE_BREAKS[name])
    orders = re.fullmatch(r"mneh([1-9][0-9]{0,8})", name)
    return Start(name, tie_orders=int(orders[1])) if orders else None


class Method(Protocol):
    """What runs on an instance."""

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        """Those that it needs there, as `compilation` names them."""

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        """The narrowest lanes in which it cannot overflow."""

    def seconds(self, instance: Instance, budget: Budget) -> float:
        """A rough running time, when time is not limited."""

    def run(self, run: Run) -> None: ...


class Search(Method, Protocol):
    """A variant's method for the plain makespan."""

    revision: ClassVar[int]  # raised whenever its results change, so that old ones are run again

    def describe(self) -> str: ...


@runtime_checkable
class ForAllShops(Protocol):
    def for_shop(self, model: Model) -> Method | None:
        """What takes its place on another problem."""


@dataclass(frozen=True)
class Variant:
    name: str
    start: Start | None = None
    search: Search | None = None
    own: OwnSolver | None = None  # in place of both

    @property
    def plain_name(self) -> str:
        """Without its parameters."""
        return self.name.partition("[")[0]

    @property
    def takes_start(self) -> bool:
        """Whether it can go on from a given solution."""
        return self.own.takes_start if self.own else bool(self.search)

    def applies_to(self, model: Model) -> bool:
        """The thesis's other variants, and `exact`, rest on properties of the classic problem."""
        if model.is_classic or self.own:
            return True
        return bool(self.method_for(model)) if self.search else self.start == Start("neh")

    def method_for(self, model: Model) -> Method | None:
        if model.is_classic:
            return self.search
        return self.search.for_shop(model) if isinstance(self.search, ForAllShops) else None

    @property
    def solver_hash(self) -> str | None:
        """Tells its stored results from those of its other versions."""
        if self.own:
            return self.own.hash
        revision = self.search.revision if self.search else 1
        return f"revision-{revision}" if revision > 1 else None

    def describe(self) -> str:
        method = self.own.program if self.own else self.search or self.start
        return method.describe() if method else ""
