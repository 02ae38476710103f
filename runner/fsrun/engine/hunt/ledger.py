"""What of a hunt has reached the driver."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from fsrun.engine.messages import Update

if TYPE_CHECKING:
    from fsrun.engine.hunt.campaign import Campaign

_SEEDS_IN_FLIGHT = 100_000  # more than a lost scheduler can have given out unseen


class HuntLedger:
    def __init__(self, campaign: "Campaign") -> None:
        self._campaign, self._seconds_left = campaign, campaign.seconds
        self._done: set[int] = set()

    def record(self, update: Update) -> None:
        self._done.update(update.outcomes)
        if update.seconds_left is not None:
            self._seconds_left = update.seconds_left
        self._campaign.follow(update)

    def remainder(self) -> "Campaign":
        campaign = self._campaign
        spent = campaign.seconds - self._seconds_left if campaign.seconds < math.inf else 0
        self._campaign = replace(
            campaign,
            first_seed=max([campaign.first_seed, *self._done]) + _SEEDS_IN_FLIGHT,
            seconds=self._seconds_left,
            seconds_before=campaign.seconds_before + spent,
            done=frozenset(self._done),
        )
        return self._campaign
