"""The lease that searches pieces of a tree."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from fsrun.catalogue import Entry
from fsrun.engine.messages import Activity, Outcomes, Report
from fsrun.engine.tasks import checked_row, failure_row, provenance
from fsrun.errors import RunError
from fsrun.problem import checker
from fsrun.problem.instance import Instance
from fsrun.problem.pieces import Piece
from fsrun.problem.units import as_text
from fsrun.results.rows import Row
from fsrun.solvers.branching.methods import Method, name_of
from fsrun.solvers.branching.pieces import Stint, search_pieces
from fsrun.solvers.budget import ProofBudget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.run import Solution
from fsrun.solvers.solve import Solver

EXACT = parse_variant("exact")
TASKS_IN_A_LEASE = 2  # a stint, and any order that it finds


class TreeLease(NamedTuple):
    task: int
    instance: Instance
    bounds: Entry | None  # for the rows
    tree: int
    target: int
    method: Method
    pieces: list[Piece]
    seconds: float
    most_work: float

    @property
    def activity(self) -> Activity:
        bound = as_text(self.target + 1, self.instance.decimals)
        return Activity(f"{self.instance.name} ≥ {bound}? {name_of(self.method)}")

    @property
    def solver(self) -> Solver:
        """What its rows are filed under."""
        return Solver(self.instance, self.task, ProofBudget())

    def run(self, *_: Callable[..., object]) -> Report:
        """It is short, so it reports nothing early."""
        began = perf_counter()
        try:
            outcomes = self._search()
        except Exception as error:
            outcomes = {self.task: failure_row(self.solver, EXACT, error)}
        return Report(outcomes, busy_seconds=perf_counter() - began)

    def _search(self) -> Outcomes:
        stint = search_pieces(
            self.instance, self.target, self.method, self.pieces, self.seconds, self.most_work
        )
        outcomes = {self.task: self.row_of(stint)}
        if stint.found:
            cmax = checker.makespan(self.instance, stint.found)
            if cmax > self.target:
                raise RunError(f"an order with Cmax {cmax} passed for one within {self.target}")
            solution = Solution(stint.found, [(0, cmax)], cmax, iterations=stint.nodes)
            outcomes[self.task + 1] = checked_row(self.solver, EXACT, self.bounds, solution)
        return outcomes

    def row_of(self, stint: Stint) -> Row:
        return {
            "instance": self.instance.name,
            "fingerprint": self.instance.fingerprint,
            "tree": self.tree,
            "target": self.target,
            "method": name_of(self.method),
            "pairs": stint.rules.pairs,
            "taken": [piece._asdict() for piece in stint.taken],
            "closed": [piece._asdict() for piece in stint.closed],
            "left": [piece._asdict() for piece in stint.left],
            "nodes": stint.nodes,
            "work": stint.work,
            "seconds": stint.seconds,
            **provenance(),
        }
