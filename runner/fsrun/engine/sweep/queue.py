"""Which of a crew's tasks go to which worker."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.engine.batches import Batch, BatchLease
from fsrun.engine.messages import LEASE_SECONDS, MOST_TRIES, Loss, Outcomes, Report
from fsrun.engine.sweep.backlog import Backlog, Bundle
from fsrun.engine.sweep.groups import Group, Task, numbers_of
from fsrun.engine.sweep.trading import GRACE, HORIZON, Stock, Trade
from fsrun.engine.tasks import given_up_row
from fsrun.results.rows import Row
from fsrun.solvers.solve import Solver

if TYPE_CHECKING:
    from fsrun.engine.sweep.plan import Plan

_SHORTEST_LEASE = 0.02
_CALL_SECONDS = 0.002  # roughly what a lease costs the scheduler
_MOST_LEASED = 8192  # tasks, to all workers together; their rows may reach the driver all at once
_TRUSTED_SECONDS = 0.5  # the weight of the plan's own estimates against measured time


class _Leased(NamedTuple):
    bundle: Bundle
    task: Task
    number: int


@dataclass
class _Worker:
    bundle: Bundle | None = None
    lease: list[_Leased] = field(default_factory=list)
    seconds: float = 0.0
    leased_at: float = 0.0


class SweepQueue:
    def __init__(self, plan: "Plan") -> None:
        self._plan, self._sweep = plan, plan.sweep
        self._backlog, self._tries = Backlog(plan.groups), dict(plan.tries)
        self._is_due = bytearray((~plan.done).tobytes())  # this crew's, and with no outcome yet
        self._tasks_left = plan.tasks
        self._workers: dict[int, _Worker] = {}
        self._estimate_timed = self._busy_seconds = 0.0

    @property
    def is_done(self) -> bool:
        return not self._tasks_left

    @property
    def waiting(self) -> int:
        return self._backlog.tasks

    def lease(self, number: int, now: float, workers: int) -> BatchLease | None:
        worker = self._workers.setdefault(number, _Worker())
        worker.lease, worker.leased_at = self._choose(worker, now, workers), now
        worker.seconds = sum(leased.task.seconds for leased in worker.lease)
        batches = [self._batch(bundle, leased) for bundle, leased in _by_bundle(worker.lease)]
        return BatchLease(batches, later_kernels=self._plan.later_kernels) if batches else None

    def notice(self, find: Row) -> None:
        """A sweep's tasks learn nothing from each other."""

    def salvage(self) -> Outcomes:
        """A task that is cut short must run again."""
        return {}

    def settle(self, number: int, report: Report) -> Outcomes:
        worker = self._workers.get(number) or _Worker()
        for (bundle, _), starts in zip(_by_bundle(worker.lease), report.new_starts, strict=False):
            bundle.starts = starts | bundle.starts
        for bundle, task, task_number in reversed(worker.lease):
            if task_number in report.outcomes:
                self._estimate_timed += task.seconds
            else:
                self._backlog.put_back(bundle, task, is_abandoned=bundle is not worker.bundle)
        self._busy_seconds += report.busy_seconds if worker.lease else 0
        worker.lease, worker.seconds = [], 0.0
        return self._accept(report.outcomes)

    def release(self, number: int, loss: Loss) -> tuple[Outcomes, dict[int, float]]:
        worker = self._workers.pop(number, None) or _Worker()
        if worker.bundle:
            self._backlog.abandon(worker.bundle)
        failures, retried = {}, {}
        for bundle, task, task_number in reversed(worker.lease):
            if not self._is_due[task_number]:
                continue
            tries = self._tries[task_number] = self._tries.get(task_number, 0) + loss.tries
            if tries >= MOST_TRIES and len(worker.lease) == 1:
                variant = self._sweep.variants[task.variant]
                failures[task_number] = given_up_row(self._solver(bundle), variant, loss)
                continue
            retried[task_number] = tries
            if tries >= 1:
                self._backlog.add_suspect(bundle, task)
            else:
                self._backlog.put_back(bundle, task, is_abandoned=True)
        return self._accept(failures), retried

    def trade(self, trade: Trade, now: float) -> Stock:
        if trade.groups:
            self._backlog.add(trade.groups)
            self._tries = trade.tries | self._tries
            self._set_due(np.setdiff1d(self._numbers_of(trade.groups), trade.done), True)
        returned = self._backlog.shed(trade.seconds_recalled) if trade.seconds_recalled else []
        self._set_due(self._numbers_of(returned), False)
        waiting, workers, pace = self._backlog.seconds, len(self._workers), self._pace
        # A lease that is overdue may well go on for as long again.
        rests = list(map(abs, self._rests_of_leases(now)))

        def leased_within(seconds: float) -> float:
            return sum(min(rest, seconds / pace) for rest in rests)

        has_idle_workers = len(rests) < workers
        needed_soon = GRACE * workers / pace - leased_within(GRACE)
        return Stock(
            workers,
            seconds_left=self._seconds_left(now),
            seconds_at_hand=waiting + leased_within(HORIZON),
            seconds_to_spare=0.0 if has_idle_workers else max(waiting - needed_soon, 0.0),
            pace=pace,
            returned=tuple(returned),
        )

    def forecast(self, now: float) -> tuple[float, float]:
        left = self._seconds_left(now)
        seconds = max([left / max(len(self._workers), 1), *self._rests_of_leases(now)])
        fraction_done = 1 - left / (left + self._estimate_timed) if left else 1.0
        return fraction_done, seconds * self._pace

    @property
    def _pace(self) -> float:
        """Measured seconds for each estimated one."""
        return (self._busy_seconds + _TRUSTED_SECONDS) / (self._estimate_timed + _TRUSTED_SECONDS)

    def _rests_of_leases(self, now: float) -> list[float]:
        """In estimated seconds, and negative for a lease that is overdue."""
        busy = (worker for worker in self._workers.values() if worker.lease)
        return [worker.seconds - (now - worker.leased_at) / self._pace for worker in busy]

    def _seconds_left(self, now: float) -> float:
        return self._backlog.seconds + sum(max(rest, 0.0) for rest in self._rests_of_leases(now))

    def _accept(self, outcomes: Outcomes) -> Outcomes:
        """The first outcome of a task counts, whoever had its lease."""
        fresh = {number: row for number, row in outcomes.items() if self._is_due[number]}
        for number in fresh:
            self._is_due[number] = False
        self._tasks_left -= len(fresh)
        return fresh

    def _numbers_of(self, groups: list[Group]) -> NDArray[np.intp]:
        return numbers_of(groups, self._plan.done.shape)

    def _set_due(self, numbers: NDArray[np.intp], is_due: bool) -> None:
        flags = np.frombuffer(self._is_due, bool)
        self._tasks_left += is_due * len(numbers) - int(flags[numbers].sum())
        flags[numbers] = is_due

    def _solver(self, bundle: Bundle) -> Solver:
        sweep = self._sweep
        instance, seed = sweep.instances[bundle.instance], sweep.seeds[bundle.seed]
        given = sweep.given.get(instance.fingerprint)
        return Solver(instance, seed, sweep.budget, given, dict(bundle.starts))

    def _batch(self, bundle: Bundle, leased: Iterator[_Leased]) -> Batch:
        solver = self._solver(bundle)
        bounds = self._plan.bounds_of(solver.instance.fingerprint)
        tasks = {number: self._sweep.variants[task.variant] for _, task, number in leased}
        return Batch(solver, tasks, bounds, bounds.ub_best if bounds else 0, bool(bundle.waiting))

    def _choose(self, worker: _Worker, now: float, workers: int) -> list[_Leased]:
        """A task is passed over if a worker that was thought lost has done it meanwhile."""
        while suspect := self._backlog.take_suspect():
            if self._is_due[(leased := self._numbered(*suspect)).number]:
                return [leased]
        share = self._backlog.seconds / workers
        room = _lease_seconds(now, share * self._pace, workers) / self._pace
        # Shorter tasks are left to the end, so that the many rows of the tiniest are stored early.
        urgent_seconds = max(share / 8, LEASE_SECONDS / 2)
        lease: list[_Leased] = []
        while bundle := self._backlog.bundle_after(worker.bundle, urgent_seconds):
            worker.bundle = bundle
            is_full = room < bundle.waiting[0].seconds or len(lease) * workers >= _MOST_LEASED
            if lease and is_full:
                break
            if self._is_due[(leased := self._numbered(bundle, self._backlog.take(bundle))).number]:
                lease.append(leased)
                room -= leased.task.seconds
        return lease

    def _numbered(self, bundle: Bundle, task: Task) -> _Leased:
        _, seeds, variants = self._plan.done.shape
        number = (bundle.instance * seeds + bundle.seed) * variants + task.variant
        return _Leased(bundle, task, number)


def _lease_seconds(now: float, share: float, workers: int) -> float:
    """`share` is a worker's part of the rest.

    The first leases are short, so that results flow at once, and so are the last, so that all
    workers finish together. But the scheduler must keep up.
    """
    shortest = max(workers * _CALL_SECONDS, _SHORTEST_LEASE)
    return min(max(min(now, share / 2), shortest), LEASE_SECONDS)


def _by_bundle(lease: list[_Leased]) -> Iterator[tuple[Bundle, Iterator[_Leased]]]:
    return groupby(lease, key=attrgetter("bundle"))
