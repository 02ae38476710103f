"""Hands out work and gathers results. A plain class: `actors` puts it on Ray."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from fsrun.engine.campaign import Campaign
from fsrun.engine.hunt_queue import HuntQueue
from fsrun.engine.messages import IDLE, STARTING, Activity, Lease, Report, Update
from fsrun.engine.plan import Plan
from fsrun.engine.sweep_queue import SweepQueue
from fsrun.problem.units import as_text
from fsrun.results.rows import Row

Work = Plan | Campaign


class _Queue(Protocol):
    """Decides what runs next. `now` counts from the first lease."""

    @property
    def is_done(self) -> bool: ...

    def lease(self, number: int, now: float) -> Lease: ...

    def settle(self, number: int, report: Report) -> None: ...

    def notice(self, find: Row) -> None: ...

    def salvage(self) -> list[Row]:
        """What to store of the tasks that a stop cuts short."""

    def forecast(self, now: float) -> tuple[float, float | None]:
        """The fraction of the work that is done, and the seconds that the rest will take."""


@dataclass
class _Worker:
    activity: Activity = STARTING
    leased_at: float | None = None


class Scheduler:
    def __init__(
        self, work: Work, workers: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._queue: _Queue = (
            SweepQueue(work, workers) if isinstance(work, Plan) else HuntQueue(work, workers)
        )
        self._clock = clock
        self._workers = [_Worker() for _ in range(workers)]
        self._rows: list[Row] = []
        self._failures: list[Row] = []
        self._finds: list[Row] = []
        self._began: float | None = None
        self._busy_seconds = self._last_report_at = 0.0
        self._stopping = False

    def announce(self, number: int, activity: Activity) -> None:
        self._workers[number].activity = activity

    def notice(self, find: Row) -> None:
        """Take a solution from a task that is still running."""
        self._finds.append(find)
        self._queue.notice(find)

    def exchange(self, number: int, report: Report) -> Lease:
        """Take a worker's results and give it a new lease, which is empty if no work is left."""
        moment = self._clock()
        self._began = moment if self._began is None else self._began
        now = moment - self._began
        self._rows += report.rows
        self._failures += report.failures
        if report.busy_seconds:
            self._busy_seconds, self._last_report_at = self._busy_seconds + report.busy_seconds, now
        self._queue.settle(number, report)
        lease = [] if self._stopping else self._queue.lease(number, now)
        self._workers[number] = _Worker(_describe(lease), now) if lease else _Worker(IDLE)
        return lease

    def stop(self) -> None:
        """Give out no more work."""
        self._stopping = True

    def collect(self) -> Update:
        """Hand over the results that have come in since the last call."""
        now = 0.0 if self._began is None else self._clock() - self._began
        fraction, seconds_left = (0.0, None) if self._began is None else self._queue.forecast(now)
        offered = self._last_report_at * len(self._workers)
        # A lease of one task holds no finished work, so a stop need not wait for it.
        drained = self._stopping and not any(w.activity.more_tasks for w in self._workers)
        update = Update(
            self._rows + self._queue.salvage() if drained else self._rows,
            self._failures,
            [
                w.activity
                if w.leased_at is None
                else w.activity._replace(seconds=now - w.leased_at)
                for w in self._workers
            ],
            fraction,
            seconds_left,
            busy_fraction=self._busy_seconds / offered if offered else None,
            is_last=drained or self._queue.is_done,
            finds=self._finds,
        )
        self._rows, self._failures, self._finds = [], [], []
        return update


def _describe(lease: Lease) -> Activity:
    solver, variant = lease[0].solver, lease[0].variants[0]
    start = (
        f"from {as_text(solver.given.cmax, solver.instance.decimals)}"
        if solver.given and variant.search
        else f"seed {solver.seed}"
    )
    tasks = sum(len(batch.variants) for batch in lease)
    return Activity(f"{solver.instance.name} {variant.name} {start}", tasks - 1)
