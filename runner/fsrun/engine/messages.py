"""What the scheduler, the workers and the driver tell each other."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from fsrun.results.packs import Pack, unpacked
from fsrun.results.rows import Row
from fsrun.solvers.run import Solution
from fsrun.solvers.variants import Start

if TYPE_CHECKING:
    import pyarrow as pa

Starts = dict[Start, Solution]
Outcomes = dict[int, Row]
"""Results, failures, a proof's stints and a tuning's decisions, by a number of their own."""

# Long enough to make the cost of a call to the scheduler small, and short enough that a stop can
# wait for the results that a lease holds.
LEASE_SECONDS = 0.25
MOST_TRIES = 3
_NOT_OF_A_RUN = ("error", "tree", "decision")  # the keys that mark the other outcomes


def is_run(outcome: Row) -> bool:
    return outcome.keys().isdisjoint(_NOT_OF_A_RUN)


@dataclass
class Report:
    outcomes: Outcomes = field(default_factory=dict)
    new_starts: list[Starts] = field(default_factory=list)  # by batch
    busy_seconds: float = 0.0


class Loss(NamedTuple):
    """Why a worker is gone."""

    node: str
    reason: str
    with_node: bool = False

    @property
    def tries(self) -> float:
        """What it costs its tasks. A node is far more often pre-empted than killed by a task."""
        return 0.25 if self.with_node else 1.0


class Activity(NamedTuple):
    """A worker's state, or the first task of its lease."""

    text: str
    more_tasks: int = 0
    seconds: float = 0.0


STARTING, COMPILING, IDLE = Activity("starting"), Activity("compiling kernels"), Activity("idle")


@dataclass
class Node:
    name: str
    workers: list[int] = field(default_factory=list)
    lost_workers: int = 0
    trouble: str = ""  # "lost" or "refused"


class Orders(NamedTuple):
    """What a scheduler is told in each round."""

    stop: bool = False
    trade: Any = None  # from a `Dealer` to its queue


@dataclass(frozen=True)
class Update:
    """The event that the engine emits several times a second."""

    outcomes: Outcomes = field(default_factory=dict)  # since the last update
    workers: dict[int, Activity] = field(default_factory=dict)
    fraction_done: float = 0.0  # of the planned work, by estimated time
    seconds_left: float | None = None
    busy_fraction: float | None = None  # of the workers' time since the first lease
    is_last: bool = False
    finds: list[Row] = field(default_factory=list)  # from running tasks, and the best of the packs
    waiting: int = 0  # tasks that an idle worker could take
    tries: dict[int, float] = field(default_factory=dict)  # of the tasks newly lost with a worker
    nodes: list[Node] = field(default_factory=list)
    news: list[str] = field(default_factory=list)  # of nodes, workers and the scheduler
    packs: list[Pack] = field(default_factory=list)  # a sweep's runs, in place of their outcomes
    stock: Any = None  # from a queue to its `Dealer`

    @cached_property
    def packed_runs(self) -> "pa.Table":
        return unpacked(self.packs)

    @property
    def rows(self) -> list[Row]:
        return list(filter(is_run, self.outcomes.values()))

    @property
    def decisions(self) -> list[Row]:
        return [row for row in self.outcomes.values() if "decision" in row]

    @property
    def stints(self) -> list[Row]:
        return [row for row in self.outcomes.values() if "tree" in row]

    @property
    def failures(self) -> list[Row]:
        return [row for row in self.outcomes.values() if "error" in row]


class Crash(NamedTuple):
    reason: str
    is_final: bool = False  # another try would end the same way
