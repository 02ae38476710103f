"""The work in progress on one instance: its current tree, and how near it is to a result."""

import math

from fsrun.engine.proof.case import Case
from fsrun.engine.proof.stock import Stock
from fsrun.engine.proof.tree import Tree
from fsrun.engine.strikes import Strikes
from fsrun.solvers.branching.ladder import Ladder, Rung
from fsrun.solvers.branching.methods import Method, pace_of

_SEARCH_SHARE = 0.1  # of the time, for finding orders where fsrun's tables have none
_WORTH_OF_CLOSING = 8  # in raised bounds
_FARTHEST = 50  # times the next tree. A forecast beyond that is a mere guess


class Front:
    """With a `goal`, it has one tree, to prove just that lower bound."""

    def __init__(self, case: Case, method: Method | None, goal: int | None) -> None:
        self.case, self._method, self._goal = case, method, goal
        self.tree: Tree | None = None
        self.stock = Stock()
        self.is_searching = False  # for a better order
        self.strikes = Strikes()
        self.turn = 0.0  # the least goes next
        self.review()

    @property
    def is_settled(self) -> bool:
        return self.case.is_settled(self._goal)

    @property
    def needs_search(self) -> bool:
        case = self.case
        is_due = not case.best or case.search_seconds < _SEARCH_SHARE * case.tree_seconds
        is_wanted = case.upper is None or (is_due and not case.is_vouched_for)
        return is_wanted and not self.is_searching

    @property
    def has_pieces(self) -> bool:
        return bool(self.stock) if self.tree else self.case.upper is not None

    def capped(self, target: int) -> int:
        """A tree's target falls with every better order."""
        return target if self.case.upper is None else min(target, self.case.upper - 1)

    @property
    def pace(self) -> float:
        return pace_of(self.case.tree_seconds, sum(t.work for t in self.case.trees.values()))

    def work_left(self, tree: Tree) -> float:
        """Before it is left unfinished."""
        if tree.is_done or tree.is_broken or self._method not in (None, tree.method):
            return 0.0
        if self._goal is not None:
            return math.inf if self.capped(tree.target) == self.capped(self._goal - 1) else 0.0
        return self._ladder.allowance(tree.rung) - tree.work

    def review(self) -> None:
        """After any change to the case."""
        case = self.case
        if case.upper is None or self.is_settled:
            self.tree, self.stock = None, Stock()
            return
        rungs = [tree.rung for tree in case.trees.values() if not tree.is_broken]
        self._ladder = Ladder(case.instance, rungs, case.lower, case.upper, self._method)
        if self.tree and self.work_left(self.tree) <= 0:
            self.tree, self.stock = None, Stock()
        self.turn = self._distance(case.upper)

    def open_tree(self, seconds: float) -> Tree:
        """The current one, or else the next, which should take at most `seconds`."""
        if self.tree:
            return self.tree
        case = self.case
        unfinished = [tree for tree in case.trees.values() if self.work_left(tree) > 0]
        rung = self._next_rung(seconds / self.pace)
        # One that was given up for being too large is taken up when the steps have reached it.
        fitting = [t for t in unfinished if t is case.latest or t.target <= rung.target]
        if not (tree := max(fitting, key=lambda tree: tree.work, default=None)):
            tree = Tree(max(case.trees, default=0) + 1, rung.target, rung.method)
            case.trees[tree.number] = tree
        self.tree, self.stock = tree, Stock(tree.open.values())
        return tree

    def _next_rung(self, affordable: float) -> Rung:
        if self._goal is not None:
            return Rung(self.capped(self._goal - 1), self._method or Method.PLAIN)
        return self._ladder.next_rung(affordable, milestone=self.case.previous_lower[0])

    def _distance(self, upper: int) -> float:
        """Roughly, the work until it is closed or has a better bound than any before."""
        spent = self.case.tree_seconds
        if self._goal is not None:
            return spent
        rung = self.tree.rung if self.tree else self._next_rung(math.inf)

        def work_to(target: int) -> float:
            # The further a tree has outrun its forecast, the further off is its end.
            return max(abs(self._ladder.forecast(target) - rung.work), rung.work / 4)

        to_beat = max(rung.target, self.case.previous_lower[0])
        return min(
            work_to(upper - 1) / _WORTH_OF_CLOSING,
            work_to(to_beat) + spent / 4 if to_beat < upper else math.inf,
            _FARTHEST * work_to(rung.target) + spent,
        )
