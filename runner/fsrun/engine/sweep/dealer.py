"""Which of a sweep's tasks have reached the driver, and which crew holds each of the others.

A scheduler takes outcomes only for the tasks that it holds, and no two hold the same task. So none
is stored twice.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fsrun.engine.messages import Update
from fsrun.engine.sweep.groups import Group, largest_first, numbers_of, seconds_of, split
from fsrun.engine.sweep.trading import HORIZON, Stock, Trade

if TYPE_CHECKING:
    from fsrun.engine.sweep.plan import Plan

_NOBODY = -1


class SweepDealer:
    def __init__(self, plan: "Plan") -> None:
        self._plan, self._tasks_left = plan, plan.tasks
        self._done, self._tries = plan.done.flatten(), dict(plan.tries)
        self._holders = np.full(plan.done.size, _NOBODY, np.int32)
        self._spare = plan.groups  # what nobody holds
        self._stocks: dict[int, Stock] = {}
        self._last_leases: dict[int, float] = {}  # their seconds left, in crews with no others

    @property
    def is_done(self) -> bool:
        return not self._tasks_left

    def share(self, crew: int, fraction: float) -> "Plan":
        groups, numbers = self._deal(crew, fraction * seconds_of(self._spare))
        done, seconds = np.ones_like(self._done), seconds_of(groups)
        done[numbers] = self._done[numbers]
        self._stocks[crew] = Stock(0, seconds, seconds, seconds)
        return replace(
            self._plan,
            done=done.reshape(self._plan.done.shape),
            groups=groups,
            tasks=int(done.size - done.sum()),
            seconds=seconds,
            tries=dict(self._tries),
        )

    def take_back(self, crew: int) -> None:
        unfinished = (self._holders == crew) & ~self._done
        self._holders[unfinished] = _NOBODY
        groups = self._plan.sweep.groups_missing(~unfinished.reshape(self._plan.done.shape))
        self._spare = largest_first(self._spare + groups)
        del self._stocks[crew]
        self._last_leases.pop(crew, None)

    def record(self, crew: int, update: Update) -> None:
        others = np.fromiter(update.outcomes, np.int64)
        numbers = np.concatenate([others, *(pack.numbers for pack in update.packs)])
        self._done[numbers] = True
        self._tasks_left -= len(numbers)
        self._tries |= update.tries
        stock = self._stocks[crew] = update.stock
        if stock.returned:
            self._holders[numbers_of(stock.returned, self._plan.done.shape)] = _NOBODY
            self._spare = largest_first([*self._spare, *stock.returned])
        self._last_leases[crew] = 0.0 if update.waiting else update.seconds_left or 0.0

    def trades(self, crews: Collection[int]) -> dict[int, Trade]:
        """Spare tasks go to crews that run short. What they still lack is recalled from others."""
        trades, surpluses = dict.fromkeys(crews, Trade()), self._surpluses(crews)
        by_need, lacking = sorted(surpluses, key=surpluses.__getitem__), 0.0
        for crew in by_need:
            stock, wanted = self._stocks[crew], -surpluses[crew]
            if wanted > 0 and stock.seconds_at_hand < HORIZON * stock.speed:
                if self._spare:
                    groups, numbers = self._deal(crew, wanted)
                    done = numbers[self._done[numbers]].tolist()
                    trades[crew] = Trade(groups, done, dict(self._tries))
                lacking += wanted - seconds_of(trades[crew].groups)
        for crew in reversed(by_need):
            if (seconds := min(surpluses[crew], self._stocks[crew].seconds_to_spare, lacking)) > 0:
                trades[crew] = Trade(seconds_recalled=seconds)
                lacking -= seconds
        return trades

    def forecast(self) -> tuple[float, float | None]:
        stocks = self._stocks.values()
        rest = seconds_of(self._spare) + sum(stock.seconds_left for stock in stocks)
        fraction_done = max(1 - rest / self._plan.seconds, 0.0)
        if not (speed := sum(stock.speed for stock in stocks)):
            return fraction_done, None
        return fraction_done, max(rest / speed, *self._last_leases.values())

    def _surpluses(self, crews: Collection[int]) -> dict[int, float]:
        """The seconds that each has too many, for all to run dry at the same moment."""
        stocks = {crew: self._stocks[crew] for crew in crews}
        if not (speed := sum(stock.speed for stock in stocks.values())):
            return {}
        at_hand = seconds_of(self._spare) + sum(stock.seconds_at_hand for stock in stocks.values())
        return {crew: s.seconds_at_hand - at_hand * s.speed / speed for crew, s in stocks.items()}

    def _deal(self, crew: int, seconds: float) -> tuple[list[Group], NDArray[np.intp]]:
        groups, self._spare = split(self._spare, seconds)
        numbers = numbers_of(groups, self._plan.done.shape)
        self._holders[numbers] = crew
        return groups, numbers
