"""Which of a sweep's tasks go to which worker."""

from collections import deque
from dataclasses import dataclass, field
from itertools import groupby

from fsrun.engine.messages import LEASE_SECONDS, Batch, Lease, Report, Starts
from fsrun.engine.plan import Bundle, Plan, Task
from fsrun.problem import catalogue
from fsrun.results.rows import Row
from fsrun.solvers.solve import Solver

_SHORTEST_LEASE = 0.02
_TRUSTED_SECONDS = 0.5  # the weight of the plan's own estimates against measured time


@dataclass(eq=False)
class _OpenBundle:
    bundle: Bundle
    waiting: deque[Task]
    starts: Starts = field(default_factory=dict)


_Leased = tuple[_OpenBundle, Task]


@dataclass
class _Worker:
    bundle: _OpenBundle | None = None
    lease: list[_Leased] = field(default_factory=list)
    leased_at: float = 0.0


class SweepQueue:
    def __init__(self, plan: Plan, workers: int) -> None:
        self._plan = plan
        self._unopened = deque(plan.bundles)
        self._open: list[_OpenBundle] = []  # begun, and with tasks waiting
        self._workers = [_Worker() for _ in range(workers)]
        self._tasks_done = 0
        self._estimate_done = self._busy_seconds = 0.0

    @property
    def is_done(self) -> bool:
        return self._tasks_done == self._plan.tasks

    def lease(self, number: int, now: float) -> Lease:
        worker = self._workers[number]
        worker.lease, worker.leased_at = self._choose(worker), now
        return [self._batch(opened, tasks) for opened, tasks in _by_bundle(worker.lease)]

    def notice(self, find: Row) -> None:
        """A sweep's tasks learn nothing from each other."""

    def salvage(self) -> list[Row]:
        """A task that is cut short must run again."""
        return []

    def settle(self, number: int, report: Report) -> None:
        worker = self._workers[number]
        finished = len(report.rows) + len(report.failures)
        self._tasks_done += finished
        self._estimate_done += sum(task.seconds for _, task in worker.lease[:finished])
        self._busy_seconds += report.busy_seconds
        for (opened, _), starts in zip(_by_bundle(worker.lease), report.new_starts, strict=False):
            opened.starts = starts | opened.starts
        for opened, task in reversed(worker.lease[finished:]):
            if not opened.waiting:
                self._open.append(opened)
            opened.waiting.appendleft(task)
        worker.lease = []

    def forecast(self, now: float) -> tuple[float, float]:
        credit = longest_rest = 0.0
        for worker in self._workers:
            leased = sum(task.seconds for _, task in worker.lease)
            passed = min((now - worker.leased_at) / self._pace, leased)
            credit, longest_rest = credit + passed, max(longest_rest, leased - passed)
        rest = max(self._plan.seconds - self._estimate_done - credit, 0.0)
        seconds_left = max(rest / len(self._workers), longest_rest) * self._pace
        return 1 - rest / self._plan.seconds, seconds_left

    @property
    def _pace(self) -> float:
        """Measured seconds for each estimated one."""
        return (self._busy_seconds + _TRUSTED_SECONDS) / (self._estimate_done + _TRUSTED_SECONDS)

    def _batch(self, opened: _OpenBundle, tasks: list[Task]) -> Batch:
        instance, seed, _ = opened.bundle
        given, bounds = (
            self._plan.given.get(instance.fingerprint),
            catalogue.look_up(instance.fingerprint),
        )
        solver = Solver(instance, seed, self._plan.budget, given, dict(opened.starts))
        return Batch(
            solver, [task.variant for task in tasks], bounds, bounds.ub_best if bounds else 0
        )

    def _choose(self, worker: _Worker) -> list[_Leased]:
        # Leases shrink towards the end, so that all workers finish together.
        share = (self._plan.seconds - self._estimate_done) / (4 * len(self._workers))
        room = min(LEASE_SECONDS, max(share * self._pace, _SHORTEST_LEASE)) / self._pace
        lease: list[_Leased] = []
        while opened := self._bundle_for(worker):
            room -= opened.waiting[0].seconds
            if lease and room < 0:
                break
            lease.append((opened, opened.waiting.popleft()))
            if not opened.waiting:
                self._open.remove(opened)
        return lease

    def _bundle_for(self, worker: _Worker) -> _OpenBundle | None:
        """Its own, else one that nobody works on, else the one with the most work left."""
        if worker.bundle and worker.bundle.waiting:
            return worker.bundle
        owned = {other.bundle for other in self._workers}
        if abandoned := [opened for opened in self._open if opened not in owned]:
            worker.bundle = abandoned[-1]
        elif self._unopened:
            bundle = self._unopened.popleft()
            worker.bundle = _OpenBundle(bundle, deque(bundle.tasks))
            self._open.append(worker.bundle)
        else:
            worker.bundle = max(self._open, key=lambda b: _seconds(b.waiting), default=None)
        return worker.bundle


def _seconds(tasks: deque[Task]) -> float:
    return sum(task.seconds for task in tasks)


def _by_bundle(lease: list[_Leased]) -> list[tuple[_OpenBundle, list[Task]]]:
    return [
        (opened, [task for _, task in leased])
        for opened, leased in groupby(lease, key=lambda item: item[0])
    ]
