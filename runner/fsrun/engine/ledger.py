"""What has reached the driver, kept apart so that a new scheduler can go on from there."""

import math
from dataclasses import replace

from fsrun.engine.campaign import Campaign
from fsrun.engine.messages import Update
from fsrun.engine.plan import Plan, plan_missing

_SEEDS_IN_FLIGHT = 100_000  # more than a lost scheduler can have given out unseen


class SweepLedger:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._done, self._tries = plan, plan.done.copy(), dict(plan.tries)

    def record(self, update: Update) -> None:
        self._done.flat[list(update.outcomes)] = True
        self._tries |= update.tries

    def remainder(self) -> Plan:
        rest = plan_missing(self._plan.sweep, self._done.copy())
        return replace(rest, tries=self._tries, seconds_before=self._plan.seconds - rest.seconds)


class HuntLedger:
    def __init__(self, campaign: Campaign) -> None:
        self._campaign, self._seconds_left = campaign, campaign.seconds
        self._done: set[int] = set()

    def record(self, update: Update) -> None:
        self._done.update(update.outcomes)
        if update.seconds_left is not None:
            self._seconds_left = update.seconds_left
        for row in update.rows:
            self._campaign.targets[row["fingerprint"]].count_task(row, row["start_cmax"])
        for row in update.finds + update.rows:
            self._campaign.targets[row["fingerprint"]].take_solution(row)

    def remainder(self) -> Campaign:
        campaign = self._campaign
        spent = campaign.seconds - self._seconds_left  # NaN in an endless hunt
        self._campaign = replace(
            campaign,
            first_seed=max([campaign.first_seed, *self._done]) + _SEEDS_IN_FLIGHT,
            seconds=self._seconds_left,
            seconds_before=campaign.seconds_before + (0 if math.isnan(spent) else spent),
            done=frozenset(self._done),
        )
        return self._campaign


def ledger_for(work: Plan | Campaign) -> SweepLedger | HuntLedger:
    return SweepLedger(work) if isinstance(work, Plan) else HuntLedger(work)
