"""Which instance a proof's next lease goes to, with which pieces, and for how long."""

from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from fsrun.engine.batches import Batch, BatchLease
from fsrun.engine.messages import Loss, Outcomes, Report
from fsrun.engine.proof.front import Front
from fsrun.engine.proof.lease import EXACT, TASKS_IN_A_LEASE, TreeLease
from fsrun.engine.proof.stock import Stock
from fsrun.engine.proof.tree import pieces_in
from fsrun.engine.tasks import given_up_row
from fsrun.results.rows import Row
from fsrun.solvers.budget import ProofBudget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.solve import Solver

if TYPE_CHECKING:
    from fsrun.engine.proof.work import Proof

SEARCH = parse_variant("auto")
_SEARCH_SECONDS = 0.1, 10.0  # the shortest and the longest
# A lease's least length, and its length for each busy worker: the scheduler must keep up with all.
_USUAL_LEASE, _SHORT_LEASE = (1.0, 0.005), (0.05, 0.002)
_SHORTEST_LEASE = 0.02


class _Running(NamedTuple):
    front: Front
    task: int
    lease: TreeLease | BatchLease
    stock: Stock  # that its pieces came from


class ProofQueue:
    def __init__(self, proof: "Proof") -> None:
        self._proof, self._tasks = proof, count(proof.first_task, TASKS_IN_A_LEASE)
        fronts = (Front(case, proof.method, proof.goal) for case in proof.cases.values())
        self._fronts = [front for front in fronts if not front.is_settled]
        self._running: dict[int, _Running] = {}
        self._last_task = proof.first_task - 1
        self._is_time_up = False

    @property
    def is_done(self) -> bool:
        return not self._fronts or (self._is_time_up and not self._running)

    @property
    def waiting(self) -> int:
        if self._is_time_up:
            return 0
        # Twice the pieces, as most can be halved.
        leases = (2 * len(f.stock) or f.has_pieces + f.needs_search for f in self._fronts)
        return sum(leases)

    def lease(self, number: int, now: float, workers: int) -> TreeLease | BatchLease | None:
        left = self._proof.seconds - now
        self._is_time_up = left < _SHORTEST_LEASE and now > 0  # the first runs, however short
        ready = (front for front in self._fronts if front.has_pieces or front.needs_search)
        if self._is_time_up or not (front := min(ready, key=lambda f: f.turn, default=None)):
            return None
        task = self._last_task = next(self._tasks)
        lease = (
            self._search(front, task, left)
            if front.needs_search
            else self._pieces(front, task, left, workers)
        )
        self._running[number] = _Running(front, task, lease, front.stock)
        return lease

    def settle(self, number: int, report: Report) -> Outcomes:
        """Only the answer to this worker's present lease counts. Any other's pieces are open."""
        if not (running := self._running.pop(number, None)):
            return {}
        front, task = running.front, running.task
        outcomes = report.outcomes if self._answers(running, report.outcomes.get(task)) else {}
        stint = outcomes[task] if "tree" in outcomes.get(task, ()) else None
        if self._hand_back(running, stint) and stint:
            front.case.take_stint(stint)
        elif stint:  # its tree has been left meanwhile
            del outcomes[task]
        for row in outcomes.values():
            front.strikes.note_outcome(row)
            if "permutation" in row:
                front.case.take_run(row)
        self._review(front)
        return outcomes

    def release(self, number: int, loss: Loss) -> tuple[Outcomes, dict[int, float]]:
        if not (running := self._running.pop(number, None)):
            return {}, {}
        front, task, lease, _ = running
        self._hand_back(running, None)
        front.strikes.note_loss(loss, task, self._last_task)
        is_given_up = front.strikes.is_out and front in self._fronts
        self._review(front)
        if not is_given_up:
            return {}, {task: front.strikes.count}
        if isinstance(lease, TreeLease):
            return {task: given_up_row(lease.solver, EXACT, loss)}, {}
        return {task: given_up_row(lease.batches[0].solver, SEARCH, loss)}, {}

    def notice(self, find: Row) -> None:
        """Its leases are short, so they report nothing early."""

    def salvage(self) -> Outcomes:
        return {}

    def forecast(self, now: float) -> tuple[float, float]:
        proof = self._proof
        self._is_time_up |= now > proof.seconds  # even if no worker is left to ask
        by_time = (proof.seconds_before + now) / (proof.seconds_before + proof.seconds)
        settled = 1 - len(self._fronts) / len(proof.cases)
        return min(max(by_time, settled), 1.0), max(proof.seconds - now, 0.0)

    def _search(self, front: Front, task: int, left: float) -> BatchLease:
        case, front.is_searching = front.case, True
        seconds = min(max(min(case.search_seconds, left), _SEARCH_SECONDS[0]), _SEARCH_SECONDS[1])
        solver = Solver(case.instance, task, ProofBudget(time_limit=round(seconds, 2)), case.best)
        return BatchLease([Batch(solver, {task: SEARCH}, case.bounds)])

    def _pieces(self, front: Front, task: int, left: float, workers: int) -> TreeLease:
        sharers = (
            sum(other.turn <= 2 * front.turn for other in self._fronts) if not front.tree else 1
        )
        tree = front.open_tree(left * workers / sharers)
        pieces = front.stock.deal(workers)
        # A lease's end is the only moment at which its pieces can be shared out.
        is_scarce = len(front.stock) + len(self._fronts) < 2 * workers
        least, each = _SHORT_LEASE if is_scarce else _USUAL_LEASE
        seconds = min(max(least, each * len(self._running)), max(left, _SHORTEST_LEASE))
        case = front.case
        return TreeLease(
            task,
            case.instance,
            case.bounds,
            tree.number,
            front.capped(tree.target),
            tree.method,
            pieces,
            seconds,
            front.work_left(tree),
        )

    def _answers(self, running: _Running, row: Row | None) -> bool:
        """A worker may bring a report that was meant for a lost scheduler, with the same number."""
        lease = running.lease
        if not row or row["fingerprint"] != running.front.case.instance.fingerprint:
            return False
        if "tree" not in row:
            return True
        taken = pieces_in(row, "taken")
        return isinstance(lease, TreeLease) and (row["tree"], row["target"], taken) == (
            lease.tree,
            lease.target,
            lease.pieces[: len(taken)],
        )

    def _hand_back(self, running: _Running, stint: Row | None) -> bool:
        """Stock what the lease has not closed. Returns whether its tree is still being searched."""
        front, _, lease, stock = running
        if isinstance(lease, BatchLease):
            front.is_searching = False
            return False
        if stock is not front.stock:
            return False
        front.stock.add(lease.pieces[len(stint["taken"]) if stint else 0 :])
        front.stock.add(pieces_in(stint, "left") if stint else ())
        return True

    def _review(self, front: Front) -> None:
        front.review()
        if (front.is_settled or front.strikes.is_out) and front in self._fronts:
            self._fronts.remove(front)
