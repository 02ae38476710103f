"""What the engine needs of a kind of work, such as a sweep, a hunt or a proof."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any, Protocol, runtime_checkable

from fsrun.catalogue import Entry
from fsrun.engine.messages import Activity, Loss, Outcomes, Report, Update
from fsrun.problem.instance import Instance
from fsrun.results.rows import Row
from fsrun.solvers.compilation import KernelNeed

_SECONDS_WORTH_A_CPU = 60  # a new node takes about so long to come up


def cpus_worth_asking_for(seconds: float) -> int:
    """For so many seconds of work."""
    return math.ceil(seconds / _SECONDS_WORTH_A_CPU)


class Work(Protocol):
    """What is still to do. It is pickled on its way to the scheduler."""

    @property
    def instances(self) -> list[Instance]: ...

    @property
    def kernels(self) -> set[KernelNeed]:
        """What a worker compiles before its first task."""

    @property
    def most_workers(self) -> int | None:
        """How many it can keep busy. None for any number."""

    def cpus_to_ask_for(self, most: int | None) -> int:
        """Of a cluster that grows on demand. `most` is the limit on its workers."""

    def bounds_of(self, fingerprint: str) -> Entry | None:
        """What a record must beat."""

    def new_queue(self) -> "Queue": ...

    def new_ledger(self) -> "Ledger | Dealer": ...


class Lease(Protocol):
    """What one worker does between two calls to the scheduler. It is pickled on its way there."""

    @property
    def activity(self) -> Activity: ...

    def run(
        self, on_find: Callable[[Row], object], on_overdue: Callable[[Outcomes], object]
    ) -> Report:
        """`on_find` takes a result that must not wait for the report.

        `on_overdue` takes the finished tasks, if the one that follows them holds the report up.
        """


class Queue(Protocol):
    """Decides what runs next. `now` counts from the first lease."""

    @property
    def is_done(self) -> bool: ...

    @property
    def waiting(self) -> int:
        """How many more workers it could keep busy, at most."""

    def lease(self, number: int, now: float, workers: int) -> Lease | None: ...

    def settle(self, number: int, report: Report) -> Outcomes:
        """Returns the outcomes that are no duplicates."""

    def release(self, number: int, loss: Loss) -> tuple[Outcomes, dict[int, float]]:
        """Take back a lost worker's tasks. Returns those given up, and the others' tries."""

    def notice(self, find: Row) -> None: ...

    def salvage(self) -> Outcomes:
        """What to store of the tasks that the end cuts short."""

    def forecast(self, now: float) -> tuple[float, float | None]:
        """The fraction of the work that is done, and the seconds that the rest will take."""


class Ledger(Protocol):
    """What has reached the driver, kept apart so that a new scheduler can go on from there."""

    def record(self, update: Update) -> None: ...

    def remainder(self) -> Work: ...


@runtime_checkable
class Dealer(Protocol):
    """The ledger of work that several crews can share. Its queues are `TradingQueue`s."""

    @property
    def is_done(self) -> bool: ...

    def share(self, crew: int, fraction: float) -> Work:
        """For a crew's new scheduler: this part of the work that no crew holds."""

    def take_back(self, crew: int) -> None:
        """What a lost scheduler has left undone."""

    def trades(self, crews: Collection[int]) -> Mapping[int, object]:
        """What each is to take or to give up."""

    def record(self, crew: int, update: Update) -> None: ...

    def forecast(self) -> tuple[float, float | None]:
        """As a queue's, for all the work."""


class TradingQueue(Queue, Protocol):
    def trade(self, trade: Any, now: float) -> object:
        """Returns its stock, for the dealer."""
