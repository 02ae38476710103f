"""The tasks that wait in a sweep's queue, and which of them a worker should turn to."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fsrun.engine.messages import Starts
from fsrun.engine.sweep.groups import Group, Task, cut, largest_first, seconds_of, split


@dataclass(eq=False, slots=True)
class Bundle:
    """The tasks on one instance and seed, which share starts. Both are indices in the sweep."""

    instance: int
    seed: int
    waiting: deque[Task]
    seconds: float  # of those that are waiting
    starts: Starts


class Backlog:
    def __init__(self, groups: list[Group]) -> None:
        # Bundles are made as they are needed, as there may be millions.
        self._unopened: deque[Group] = deque()
        self._seeds_opened = 0  # of the first of those
        self._open: dict[Bundle, None] = {}  # begun, and with tasks waiting
        self._abandoned: list[Bundle] = []  # those of them that no worker comes back to
        self._suspects: deque[tuple[Bundle, Task]] = deque()
        self.tasks, self._seconds = 0, 0.0
        self.add(groups)

    @property
    def seconds(self) -> float:
        return self._seconds if self.tasks else 0.0  # with no rounding error left over

    def add(self, groups: list[Group]) -> None:
        self._unopened = deque(largest_first(self._take_unopened() + groups))
        self._count(groups, 1)

    def shed(self, seconds: float) -> list[Group]:
        """Give up tasks of roughly so many seconds."""
        groups, kept = split(self._take_unopened(), seconds)
        self._unopened = deque(kept)
        seconds -= seconds_of(groups)
        while seconds > 0 and not kept and (self._open or self._suspects):
            groups.append(self._shed_begun(seconds))
            seconds -= groups[-1].seconds_per_seed
        self._count(groups, -1)
        return groups

    def bundle_after(self, own: Bundle | None, urgent_seconds: float) -> Bundle | None:
        """A worker's own, else one that nobody works on, else the one with the most work left.

        But a task of more than `urgent_seconds` goes before a new bundle of shorter ones.
        """
        while self._abandoned and not (own and own.waiting):
            own = self._abandoned.pop()
        if own and own.waiting:
            return own
        if not self._unopened:
            return max(self._open, key=lambda bundle: bundle.seconds, default=None)
        urgent_seconds = max(urgent_seconds, self._unopened[0].longest)
        urgent = (bundle for bundle in self._open if bundle.waiting[0].seconds > urgent_seconds)
        return next(urgent, None) or self._open_next()

    def take(self, bundle: Bundle) -> Task:
        task = bundle.waiting.popleft()
        bundle.seconds -= task.seconds
        if not bundle.waiting:
            del self._open[bundle]
        self._count_one(task, -1)
        return task

    def put_back(self, bundle: Bundle, task: Task, is_abandoned: bool) -> None:
        if is_abandoned and not bundle.waiting:
            self.abandon(bundle)
        bundle.waiting.appendleft(task)
        bundle.seconds += task.seconds
        self._open[bundle] = None
        self._count_one(task, 1)

    def abandon(self, bundle: Bundle) -> None:
        self._abandoned.append(bundle)

    def add_suspect(self, bundle: Bundle, task: Task) -> None:
        """It may have killed a worker, so it must run alone."""
        self._suspects.appendleft((bundle, task))
        self._count_one(task, 1)

    def take_suspect(self) -> tuple[Bundle, Task] | None:
        if not self._suspects:
            return None
        bundle, task = self._suspects.popleft()
        self._count_one(task, -1)
        return bundle, task

    def _open_next(self) -> Bundle:
        group = self._unopened[0]
        seed, waiting = int(group.seeds[self._seeds_opened]), deque(group.tasks)
        bundle = Bundle(group.instance, seed, waiting, group.seconds_per_seed, group.starts)
        self._open[bundle] = None
        self._seeds_opened += 1
        if self._seeds_opened == len(group.seeds):
            self._unopened.popleft()
            self._seeds_opened = 0
        return bundle

    def _take_unopened(self) -> list[Group]:
        groups = list(self._unopened)
        if self._seeds_opened:
            groups[0] = replace(groups[0], seeds=groups[0].seeds[self._seeds_opened :])
        self._unopened, self._seeds_opened = deque(), 0
        return groups

    def _shed_begun(self, seconds: float) -> Group:
        if self._open:
            bundle = max(self._open, key=lambda bundle: bundle.seconds)
            tasks, kept = cut(tuple(bundle.waiting), seconds)
            bundle.waiting, bundle.seconds = deque(kept), sum(task.seconds for task in kept)
            if not kept:
                del self._open[bundle]
        else:
            bundle, suspect = self._suspects.pop()
            tasks = (suspect,)
        return Group(bundle.instance, tasks, np.array([bundle.seed]), bundle.starts)

    def _count(self, groups: Iterable[Group], sign: int) -> None:
        for group in groups:
            self.tasks += sign * len(group.seeds) * len(group.tasks)
            self._seconds += sign * len(group.seeds) * group.seconds_per_seed

    def _count_one(self, task: Task, sign: int) -> None:
        self.tasks += sign
        self._seconds += sign * task.seconds
