"""Which instance a hunt's next task goes to, and from which solution."""

import sys
from typing import TYPE_CHECKING, NamedTuple

from fsrun.catalogue import CLAIMED
from fsrun.engine.batches import Batch, BatchLease
from fsrun.engine.hunt.lengths import SHORTEST_TASK, Lengths
from fsrun.engine.hunt.target import POOL_SIZE, Target
from fsrun.engine.messages import Loss, Outcomes, Report
from fsrun.engine.strikes import Strikes
from fsrun.engine.tasks import given_up_row
from fsrun.results.rows import Row, rpd
from fsrun.solvers.budget import HuntBudget
from fsrun.solvers.solve import Solver

if TYPE_CHECKING:
    from fsrun.engine.hunt.campaign import Campaign

# Tasks without progress between fresh starts. One seldom comes near a published solution.
_FRESH_EVERY, _FRESH_EVERY_IF_GIVEN = 5, 25
_NEAR = 0.1  # per cent above the published value, at which an instance gets half the time
_ANY_VALUE = 2**63


class _Running(NamedTuple):
    target: Target
    seconds: float
    best_before: int | None
    solver: Solver


class HuntQueue:
    def __init__(self, campaign: "Campaign") -> None:
        self._campaign = campaign
        self._last_seed, self._done = campaign.first_seed - 1, set(campaign.done)
        self._running: dict[int, _Running] = {}
        self._leased_seconds = dict.fromkeys(campaign.targets, 0.0)
        self._strikes = {key: Strikes() for key in campaign.targets}
        self._stale_leases = {key: t.stale_tasks for key, t in campaign.targets.items()}
        self._latest_finds: Outcomes = {}  # of the running tasks
        self._is_time_up = False
        self._first_instances = max(len(campaign.instances), 1)

    @property
    def is_done(self) -> bool:
        return not self._open_targets() or (self._is_time_up and not self._running)

    @property
    def waiting(self) -> int:
        return 0 if self._is_time_up else sys.maxsize

    def lease(self, number: int, now: float, workers: int) -> BatchLease | None:
        left, targets = self._campaign.seconds - now, self._open_targets()
        # The first task runs, however short the hunt.
        self._is_time_up = left < SHORTEST_TASK and now > 0
        if self._is_time_up or not targets:
            return None
        lengths = Lengths(self._campaign, now, workers / self._first_instances)
        target = min(targets, key=lambda target: self._turn(target, lengths.of(target)))
        is_fresh = self._takes_fresh_start(target)
        seconds = min(lengths.of(target, is_fresh), left)
        best_value = target.best.value if target.best else None
        self._last_seed += 1
        budget = HuntBudget(time_limit=max(round(seconds, 2), 0.01))
        solver = Solver(
            target.instance, self._last_seed, budget, None if is_fresh else target.start
        )
        self._running[number] = _Running(target, seconds, best_value, solver)
        self._leased_seconds[target.instance.fingerprint] += seconds
        tasks = {solver.seed: self._campaign.variant}
        return BatchLease([Batch(solver, tasks, target.bounds, best_value or _ANY_VALUE)])

    def settle(self, number: int, report: Report) -> Outcomes:
        running = self._end(number)
        fresh = {seed: row for seed, row in report.outcomes.items() if seed not in self._done}
        self._done.update(fresh)
        for seed, row in fresh.items():
            key, target = row["fingerprint"], self._campaign.targets[row["fingerprint"]]
            self._latest_finds.pop(seed, None)
            self._strikes[key].note_outcome(row)
            if "error" not in row:
                target.count_task(row, running.best_before if running else row["start_value"])
                target.take_solution(row)
                target.offer_to_pool([row])
        return fresh

    def release(self, number: int, loss: Loss) -> tuple[Outcomes, dict[int, float]]:
        """A lost task is not repeated, as the next one goes on from what it found."""
        if not (running := self._end(number)):
            return {}, {}
        solver, strikes = running.solver, self._strikes[running.target.instance.fingerprint]
        strikes.note_loss(loss, solver.seed, self._last_seed)
        if not strikes.is_out:
            return {}, {solver.seed: strikes.count}
        self._done.add(solver.seed)
        self._latest_finds.pop(solver.seed, None)
        return {solver.seed: given_up_row(solver, self._campaign.variant, loss)}, {}

    def notice(self, find: Row) -> None:
        self._campaign.targets[find["fingerprint"]].take_solution(find)
        if find["seed"] not in self._done:
            self._latest_finds[find["seed"]] = find

    def salvage(self) -> Outcomes:
        """A task that is cut short still counts, with its best so far."""
        return dict(self._latest_finds)

    def forecast(self, now: float) -> tuple[float, float]:
        seconds, before = self._campaign.seconds, self._campaign.seconds_before
        self._is_time_up |= now > seconds  # even if no worker is left to ask
        return min((before + now) / (before + seconds), 1.0), max(seconds - now, 0.0)

    def _end(self, number: int) -> _Running | None:
        if running := self._running.pop(number, None):
            self._leased_seconds[running.target.instance.fingerprint] -= running.seconds
        return running

    def _open_targets(self) -> list[Target]:
        return [
            target
            for key, target in self._campaign.targets.items()
            if not (target.is_settled or self._strikes[key].is_out)
        ]

    def _takes_fresh_start(self, target: Target) -> bool:
        if self._is_crowded_with_few_ideas(target):
            return True
        key = target.instance.fingerprint
        self._stale_leases[key] = self._stale_leases[key] + 1 if target.stale_tasks else 0
        every = _FRESH_EVERY_IF_GIVEN if target.best and target.best.credit else _FRESH_EVERY
        return self._stale_leases[key] % every == every - 1

    def _is_crowded_with_few_ideas(self, target: Target) -> bool:
        """Then one more task from the same start would mostly repeat the others."""
        running = [task.solver for task in self._running.values() if task.target is target]
        fresh = sum(solver.given is None for solver in running)
        return fresh < len(running) and len(target.pool) + fresh < POOL_SIZE // 2

    def _turn(self, target: Target, length: float) -> float:
        """The least goes next. Time counts most against an instance while it brings no progress."""
        running = self._leased_seconds[target.instance.fingerprint]
        cost = target.stale_seconds + running + target.seconds / 4 + length / 4
        return cost / _promise(target)


def _promise(target: Target) -> float:
    if not target.bounds:
        return 1.0
    doubt = 0.05 if target.bounds.status == CLAIMED else 1.0
    gap = rpd(target.best.value, target.bounds.ub_best) if target.best else 0.0
    # A first record is worth more than a better one.
    return doubt * (0.4 if gap < 0 else 1 / (1 + gap / _NEAR))
