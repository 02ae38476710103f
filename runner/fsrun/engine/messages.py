"""What the scheduler, the workers and the driver tell each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fsrun.problem.instance import Instance
from fsrun.results.rows import Row
from fsrun.solvers.solve import Solution
from fsrun.solvers.variants import Start, Variant

Starts = dict[Start, Solution]


class Batch(NamedTuple):
    """Some tasks of one bundle, and the starts that have been built for it so far."""

    instance: Instance
    seed: int
    variants: list[Variant]
    starts: Starts


Lease = list[Batch]


@dataclass
class Report:
    """The outcome of a lease's tasks, from the first on. Those beyond it were not begun."""

    rows: list[Row] = field(default_factory=list)
    failures: list[Row] = field(default_factory=list)
    new_starts: list[Starts] = field(default_factory=list)  # by batch
    busy_seconds: float = 0.0


class Activity(NamedTuple):
    """A worker's state, or the first task of its lease."""

    text: str
    more_tasks: int = 0
    seconds: float = 0.0


STARTING, COMPILING, IDLE = Activity("starting"), Activity("compiling kernels"), Activity("idle")


@dataclass(frozen=True)
class Update:
    """The event that the engine emits several times a second."""

    rows: list[Row]  # finished since the last update
    failures: list[Row]
    workers: list[Activity]
    fraction_done: float = 0.0  # of the planned work, by estimated time
    seconds_left: float | None = None
    busy_fraction: float | None = None  # of the workers' time since the first lease
    is_last: bool = False


class Crash(NamedTuple):
    reason: str
