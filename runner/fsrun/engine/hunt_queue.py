"""Which instance a hunt's next task goes to, from which solution, and for how long."""

import math
from itertools import count
from typing import NamedTuple

from fsrun.engine.campaign import Campaign, Target
from fsrun.engine.messages import Batch, Lease, Report
from fsrun.problem.catalogue import CLAIMED
from fsrun.results.rows import Row, rpd
from fsrun.solvers.budget import Budget
from fsrun.solvers.solve import Solver

_SECONDS_PER_OPERATION = 2.5e-4
_SHORTEST_TASK, _USUAL_TASKS = 0.2, (2.0, 10.0)  # seconds
_FRESH_EVERY, _FRESH_LENGTH = 5, 4  # tasks without progress; times the usual length
_NEAR = 0.1  # per cent above the published value, at which an instance gets half the time
_MOST_FAILURES = 3
_ANY_CMAX = 2**63


class _Running(NamedTuple):
    target: Target
    seconds: float
    best_before: int | None
    seed: int


class HuntQueue:
    def __init__(self, campaign: Campaign, workers: int) -> None:
        self._campaign = campaign
        self._seeds = count(campaign.first_seed)
        self._running: dict[int, _Running] = {}
        self._failures = dict.fromkeys(campaign.targets, 0)
        self._stale_leases = {key: t.stale_tasks for key, t in campaign.targets.items()}
        self._latest_finds: dict[int, Row] = {}  # of the running tasks, by seed
        self._is_time_up = False
        # Short enough for every instance to get its turn, with as much time left for the best.
        self._fair_share = campaign.seconds * workers / (2 * max(len(campaign.instances), 1))

    @property
    def is_done(self) -> bool:
        return not self._open_targets() or (self._is_time_up and not self._running)

    def lease(self, number: int, now: float) -> Lease:
        left, targets = self._campaign.seconds - now, self._open_targets()
        # The first task runs, however short the hunt.
        self._is_time_up = left < _SHORTEST_TASK and now > 0
        if self._is_time_up or not targets:
            return []
        target = min(targets, key=self._turn)
        is_fresh = self._takes_fresh_start(target)
        seconds = min(self._length(target) * (_FRESH_LENGTH if is_fresh else 1), left)
        best_cmax = target.best.cmax if target.best else None
        seed = next(self._seeds)
        self._running[number] = _Running(target, seconds, best_cmax, seed)
        budget = Budget(time_limit=max(round(seconds, 2), 0.01))
        solver = Solver(target.instance, seed, budget, None if is_fresh else target.best)
        return [Batch(solver, [self._campaign.variant], target.bounds, best_cmax or _ANY_CMAX)]

    def settle(self, number: int, report: Report) -> None:
        if running := self._running.pop(number, None):
            self._failures[running.target.instance.fingerprint] += len(report.failures)
            self._latest_finds.pop(running.seed, None)
            for row in report.rows:
                running.target.count_task(row, running.best_before)
                running.target.take_solution(row)

    def notice(self, find: Row) -> None:
        self._campaign.targets[find["fingerprint"]].take_solution(find)
        self._latest_finds[find["seed"]] = find

    def salvage(self) -> list[Row]:
        """A task that is cut short still counts, with its best so far."""
        return list(self._latest_finds.values())

    def forecast(self, now: float) -> tuple[float, float]:
        seconds = self._campaign.seconds
        return min(now / seconds, 1.0), max(seconds - now, 0.0)

    def _open_targets(self) -> list[Target]:
        return [
            target
            for key, target in self._campaign.targets.items()
            if not target.is_settled and self._failures[key] < _MOST_FAILURES
        ]

    def _takes_fresh_start(self, target: Target) -> bool:
        key = target.instance.fingerprint
        self._stale_leases[key] = self._stale_leases[key] + 1 if target.stale_tasks else 0
        return self._stale_leases[key] % _FRESH_EVERY == _FRESH_EVERY - 1

    def _length(self, target: Target) -> float:
        """Longer for a large instance, and for one that short tasks no longer improve."""
        by_size = target.instance.times.size * _SECONDS_PER_OPERATION
        usual = min(max(by_size, _USUAL_TASKS[0]), _USUAL_TASKS[1], self._fair_share)
        return max(usual, _SHORTEST_TASK) * min(math.sqrt(1 + target.stale_tasks), 4)

    def _turn(self, target: Target) -> float:
        """The least goes next. Time counts most against an instance while it brings no progress."""
        running = sum(r.seconds for r in self._running.values() if r.target is target)
        cost = target.stale_seconds + running + target.seconds / 4 + self._length(target) / 4
        return cost / _promise(target)


def _promise(target: Target) -> float:
    if not target.bounds:
        return 1.0
    doubt = 0.05 if target.bounds.status == CLAIMED else 1.0
    gap = rpd(target.best.cmax, target.bounds.ub_best) if target.best else 0.0
    # A first record is worth more than a better one.
    return doubt * (0.4 if gap < 0 else 1 / (1 + gap / _NEAR))
