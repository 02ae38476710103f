"""How long a hunt's tasks are."""

import math
from typing import TYPE_CHECKING

from fsrun.engine.hunt.target import Target
from fsrun.solvers.auto import Auto

if TYPE_CHECKING:
    from fsrun.engine.hunt.campaign import Campaign

SHORTEST_TASK = 0.2
_USUAL_TASKS = 2.0, 10.0  # the shortest and the longest
_LONGEST_TASK = 1800.0  # a cooling that is cut short has little to show
_FIRST_HORIZON = 60.0
_SECONDS_PER_OPERATION = 2.5e-4
_FRESH_LENGTH, _MOST_STALE_LENGTH = 4, 4  # times the usual length


class Lengths:
    """In seconds, at one moment of a hunt."""

    def __init__(self, campaign: "Campaign", now: float, workers_per_instance: float) -> None:
        self._search = campaign.variant.search
        # Short enough for every instance to get its turn, with as much time left for the best.
        self._fair_share = campaign.seconds * workers_per_instance / 2
        # A hunt with no end may be expected to last as long again.
        is_endless = math.isinf(campaign.seconds)
        so_far = max(campaign.seconds_before + now, _FIRST_HORIZON)
        horizon = so_far if is_endless else campaign.seconds
        # The more workers share an instance, the more rounds they need to join their results.
        rounds = max(2 / workers_per_instance, 2 + math.log2(workers_per_instance), 2)
        self._round = min(horizon / rounds, _LONGEST_TASK)

    def of(self, target: Target, is_fresh: bool = False) -> float:
        usual = self._usual(target) * (_FRESH_LENGTH if is_fresh else 1)
        if not isinstance(self._search, Auto):
            return usual
        return max(usual, min(self._search.unbroken_seconds(target.instance), self._round))

    def _usual(self, target: Target) -> float:
        """Longer for a large instance, and for one that short tasks no longer improve."""
        by_size = target.instance.times.size * _SECONDS_PER_OPERATION
        seconds = min(max(by_size, _USUAL_TASKS[0]), _USUAL_TASKS[1], self._fair_share)
        stretch = min(math.sqrt(1 + target.stale_tasks), _MOST_STALE_LENGTH)
        return max(seconds, SHORTEST_TASK) * stretch
