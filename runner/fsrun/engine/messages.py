"""What the scheduler, the workers and the driver tell each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fsrun.problem.catalogue import Entry
from fsrun.results.rows import Row
from fsrun.solvers.run import Solution
from fsrun.solvers.solve import Solver
from fsrun.solvers.variants import Start, Variant

Starts = dict[Start, Solution]


class Batch(NamedTuple):
    """Some tasks on one instance and seed."""

    solver: Solver  # with the starts that have been built so far
    variants: list[Variant]
    bounds: Entry | None = None  # for the rows; the solver never sees them
    report_below: int = 0  # a Cmax below this is reported at once, before its task ends


Lease = list[Batch]

# Long enough to make the cost of a call to the scheduler small, and short enough that a stop can
# wait for the results that a lease holds.
LEASE_SECONDS = 0.25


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
    finds: list[Row] = field(default_factory=list)  # from tasks that are still running


class Crash(NamedTuple):
    reason: str
