"""Decides who runs what. A plain class: `actors` puts it on Ray."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby

from fsrun.engine.messages import IDLE, STARTING, Activity, Batch, Lease, Report, Starts, Update
from fsrun.engine.plan import Bundle, Plan, Task
from fsrun.results.rows import Row

# Long enough to make the cost of a call to the scheduler small, and short enough that a stop can
# wait for the results that a lease holds.
LEASE_SECONDS = 0.25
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
    activity: Activity = STARTING
    bundle: _OpenBundle | None = None
    lease: list[_Leased] = field(default_factory=list)
    leased_at: float = 0.0


class Scheduler:
    def __init__(
        self, plan: Plan, workers: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._plan, self._clock = plan, clock
        self._unopened = deque(plan.bundles)
        self._open: list[_OpenBundle] = []  # begun, and with tasks waiting
        self._workers = [_Worker() for _ in range(workers)]
        self._rows: list[Row] = []
        self._failures: list[Row] = []
        self._tasks_done = 0
        self._estimate_done = self._busy_seconds = 0.0
        self._first_lease_at: float | None = None
        self._last_report_at = 0.0
        self._stopping = False

    def announce(self, number: int, activity: Activity) -> None:
        self._workers[number].activity = activity

    def exchange(self, number: int, report: Report) -> Lease:
        """Take a worker's results and give it a new lease, which is empty if no work is left."""
        worker = self._workers[number]
        self._settle(worker, report)
        worker.lease = [] if self._stopping else self._choose(worker)
        worker.leased_at = self._clock()
        if not worker.lease:
            worker.activity = IDLE
            return []
        if self._first_lease_at is None:
            self._first_lease_at = worker.leased_at
        (first, task), *others = worker.lease
        doing = f"{first.bundle.instance.name} {task.variant.name} seed {first.bundle.seed}"
        worker.activity = Activity(doing, len(others))
        return [
            Batch(
                opened.bundle.instance,
                opened.bundle.seed,
                [t.variant for t in tasks],
                opened.starts,
            )
            for opened, tasks in _by_bundle(worker.lease)
        ]

    def stop(self) -> None:
        """Give out no more work."""
        self._stopping = True

    def collect(self) -> Update:
        """Hand over the results that have come in since the last call."""
        now = self._clock()
        rows, failures, self._rows, self._failures = self._rows, self._failures, [], []
        # A lease of one task holds no finished work, so a stop need not wait for it.
        drained = self._stopping and all(len(worker.lease) <= 1 for worker in self._workers)
        return Update(
            rows,
            failures,
            [
                worker.activity._replace(seconds=now - worker.leased_at if worker.lease else 0.0)
                for worker in self._workers
            ],
            *self._forecast(now),
            self._busy_fraction(),
            is_last=drained or self._tasks_done == self._plan.tasks,
        )

    @property
    def _pace(self) -> float:
        """Measured seconds for each estimated one."""
        return (self._busy_seconds + _TRUSTED_SECONDS) / (self._estimate_done + _TRUSTED_SECONDS)

    def _settle(self, worker: _Worker, report: Report) -> None:
        finished = len(report.rows) + len(report.failures)
        self._rows += report.rows
        self._failures += report.failures
        self._tasks_done += finished
        self._estimate_done += sum(task.seconds for _, task in worker.lease[:finished])
        self._busy_seconds += report.busy_seconds
        if finished:
            self._last_report_at = self._clock()
        for (opened, _), starts in zip(_by_bundle(worker.lease), report.new_starts, strict=False):
            opened.starts = starts | opened.starts
        for opened, task in reversed(worker.lease[finished:]):
            if not opened.waiting:
                self._open.append(opened)
            opened.waiting.appendleft(task)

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

    def _forecast(self, now: float) -> tuple[float, float | None]:
        """The fraction of the work that is done, and the seconds that the rest will take."""
        if self._first_lease_at is None:
            return 0.0, None
        credit = longest_rest = 0.0
        for worker in self._workers:
            leased = sum(task.seconds for _, task in worker.lease)
            passed = min((now - worker.leased_at) / self._pace, leased)
            credit, longest_rest = credit + passed, max(longest_rest, leased - passed)
        rest = max(self._plan.seconds - self._estimate_done - credit, 0.0)
        seconds_left = max(rest / len(self._workers), longest_rest) * self._pace
        return 1 - rest / self._plan.seconds, seconds_left

    def _busy_fraction(self) -> float | None:
        if self._first_lease_at is None or self._last_report_at <= self._first_lease_at:
            return None
        span = self._last_report_at - self._first_lease_at
        return self._busy_seconds / (span * len(self._workers))


def _seconds(tasks: deque[Task]) -> float:
    return sum(task.seconds for task in tasks)


def _by_bundle(lease: list[_Leased]) -> list[tuple[_OpenBundle, list[Task]]]:
    return [
        (opened, [task for _, task in leased])
        for opened, leased in groupby(lease, key=lambda item: item[0])
    ]
