"""Hands out work to a crew and gathers its results. A plain class, which `on_ray` puts on Ray."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import cast

from fsrun.engine.messages import (
    IDLE,
    STARTING,
    Activity,
    Loss,
    Orders,
    Outcomes,
    Report,
    Update,
    is_run,
)
from fsrun.engine.work import Lease, TradingQueue, Work
from fsrun.results.packs import packed
from fsrun.results.rows import Row, beats_a_bound

_MOST_UNCOLLECTED = 10_000  # outcomes; beyond that, the workers wait for the driver to catch up
_NO_WORKER = -1


@dataclass
class _Worker:
    activity: Activity = STARTING
    leased_at: float | None = None


class Scheduler:
    def __init__(
        self, work: Work, workers: Iterable[int] = (), clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._queue = work.new_queue()
        self._clock = clock
        self._workers = {number: _Worker() for number in workers}
        self._outcomes: Outcomes = {}
        self._tries: dict[int, float] = {}
        self._finds: list[Row] = []
        self._best_packed: dict[str, int] = {}  # by fingerprint
        self._began: float | None = None
        self._busy_seconds = self._offered_seconds = self._last_report_at = 0.0
        self._stopping = False

    def join(self, number: int) -> None:
        self._workers[number] = _Worker()

    def leave(self, number: int, loss: Loss) -> None:
        self._workers.pop(number, None)
        given_up, tries = self._queue.release(number, loss)
        self._outcomes |= given_up
        self._tries |= tries

    def announce(self, number: int, activity: Activity) -> None:
        if number in self._workers:
            self._workers[number].activity = activity

    def notice(self, find: Row) -> None:
        """Take a solution from a task that is still running."""
        self._finds.append(find)
        self._queue.notice(find)

    def deliver(self, number: int, outcomes: Outcomes) -> None:
        """Take the finished tasks of a lease that is overdue. The running one is its last."""
        self._outcomes |= self._queue.settle(_NO_WORKER, Report(outcomes))
        if worker := self._workers.get(number):
            worker.activity = worker.activity._replace(more_tasks=0)

    def exchange(self, number: int, report: Report) -> Lease | None:
        """Take a worker's results, and give it a new lease if there is work for it."""
        now = self._now()
        if self._began is None:
            self._began = self._clock()
        self._outcomes |= self._queue.settle(number, report)
        if number not in self._workers:  # it was taken for lost
            return None
        if self._workers[number].leased_at is not None:
            self._busy_seconds += report.busy_seconds
            self._offered_seconds += (now - self._last_report_at) * len(self._workers)
            self._last_report_at = now
        must_wait = self._stopping or len(self._outcomes) >= _MOST_UNCOLLECTED
        lease = None if must_wait else self._queue.lease(number, now, len(self._workers))
        self._workers[number] = _Worker(lease.activity, now) if lease else _Worker(IDLE)
        return lease

    def stop(self) -> None:
        """Give out no more work."""
        self._stopping = True

    def follow(self, orders: Orders) -> Update:
        if orders.stop:
            self.stop()
        if orders.trade is None:
            return self.collect()
        stock = cast(TradingQueue, self._queue).trade(orders.trade, self._now())
        return replace(self._packed(self.collect()), stock=stock)

    def collect(self) -> Update:
        """Hand over the results that have come in since the last call."""
        now = self._now()
        fraction, seconds_left = (0.0, None) if self._began is None else self._queue.forecast(now)
        workers, offered = self._workers, self._offered_seconds
        # A lease of one task holds no finished work, so a stop need not wait for it.
        drained = self._stopping and not any(w.activity.more_tasks for w in workers.values())
        is_last = drained or self._queue.is_done
        update = Update(
            self._outcomes | self._queue.salvage() if is_last else self._outcomes,
            {
                number: w.activity
                if w.leased_at is None
                else Activity(*w.activity[:2], seconds=now - w.leased_at)
                for number, w in workers.items()
            },
            fraction,
            seconds_left,
            busy_fraction=min(self._busy_seconds / offered, 1) if offered else None,
            is_last=is_last,
            finds=self._finds,
            waiting=0 if self._stopping else self._queue.waiting,
            tries=self._tries,
        )
        self._outcomes, self._tries, self._finds = {}, {}, []
        return update

    def _now(self) -> float:
        """Since the first lease."""
        return 0.0 if self._began is None else self._clock() - self._began

    def _packed(self, update: Update) -> Update:
        """So that the one bridge and the one driver need not touch each run of every crew."""
        if not (runs := {number: row for number, row in update.outcomes.items() if is_run(row)}):
            return update
        others = {number: row for number, row in update.outcomes.items() if number not in runs}
        finds = update.finds + self._new_bests(runs.values())
        return replace(update, outcomes=others, finds=finds, packs=[packed(runs)])

    def _new_bests(self, runs: Iterable[Row]) -> list[Row]:
        """For each instance, the best run that beats a published bound and all earlier ones."""
        bests = {}
        for row in filter(beats_a_bound, runs):
            key = row["fingerprint"]
            if key not in self._best_packed or row["value"] < self._best_packed[key]:
                bests[key], self._best_packed[key] = row, row["value"]
        return list(bests.values())
