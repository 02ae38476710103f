"""What a sweep's dealer and its queues tell each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fsrun.engine.sweep.groups import Group

# Seconds. A crew is given more work this long before it would run dry, which takes a few rounds.
HORIZON = 0.5
# Tasks that a crew will begin within these seconds stay with it, as moving them takes longer.
GRACE = 0.25


@dataclass(frozen=True)
class Trade:
    """Tasks for a queue, or a call for some of its own."""

    groups: list[Group] = field(default_factory=list)
    done: list[int] = field(default_factory=list)  # those of their tasks that need not run
    tries: dict[int, float] = field(default_factory=dict)
    seconds_recalled: float = 0.0


class Stock(NamedTuple):
    """A queue's state after a trade. Its seconds are the plan's, as estimated."""

    workers: int  # that have asked for a lease
    seconds_left: float  # of all its tasks
    seconds_at_hand: float  # of the waiting tasks, and of each lease up to the horizon
    seconds_to_spare: float  # of the waiting tasks that it will not begin soon
    pace: float = 1.0  # measured seconds for each estimated one
    returned: tuple[Group, ...] = ()

    @property
    def speed(self) -> float:
        """How many of the plan's seconds its workers do in a real one."""
        return self.workers / self.pace
