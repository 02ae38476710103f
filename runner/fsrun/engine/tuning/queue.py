"""Which of a tuning's runs go to which worker."""

import math
import sys
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from fsrun import catalogue
from fsrun.engine.batches import Batch, BatchLease
from fsrun.engine.messages import LEASE_SECONDS, MOST_TRIES, Loss, Outcomes, Report, Starts
from fsrun.engine.tasks import given_up_row
from fsrun.engine.tuning.history import History, Trial
from fsrun.engine.tuning.racing import FEWEST_BLOCKS
from fsrun.engine.tuning.referee import Referee
from fsrun.results.rows import Row
from fsrun.solvers.solve import Solver

_SHARE_AT_ONCE = 0.25  # of the trials; Optuna learns nothing from those that are still racing


class _Run(NamedTuple):
    variant: str
    block: int


class TuningQueue:
    def __init__(self, history: History) -> None:
        self._history, self._question = history, history.question
        self._referee = Referee(history)
        self._leases: dict[int, list[_Run]] = {}  # by worker
        self._leased: set[_Run] = set()
        self._failed: set[_Run] = set()
        self._tries: dict[_Run, float] = {}
        self._starts: dict[int, Starts] = {}  # by block, for all settings to share
        self._seconds: dict[str, float] = {}  # of the latest run, by fingerprint
        self._numbers = count()
        self._busy_seconds, self._runs_timed, self._workers = 0.0, 0, 1
        self._has_run_dry = False

    @property
    def is_done(self) -> bool:
        return self._referee.is_done

    @property
    def waiting(self) -> int:
        return 0 if self._has_run_dry else sys.maxsize

    def lease(self, number: int, now: float, workers: int) -> BatchLease | None:
        self._workers = workers
        for trial, blocks in self._by_urgency():
            if free := [block for block in blocks if self._is_free(trial, block)]:
                runs = self._leases[number] = self._short_lease(trial, free)
                self._leased.update(runs)
                return BatchLease(list(map(self._batch, runs)))
        self._has_run_dry = True
        return None

    def settle(self, number: int, report: Report) -> Outcomes:
        runs = self._take_back(number)
        for run, starts in zip(runs, report.new_starts, strict=False):
            self._starts[run.block] = starts | self._starts.get(run.block, {})
        if runs:
            self._busy_seconds += report.busy_seconds
            self._runs_timed += len(report.outcomes)
        return self._accept(report.outcomes.values())

    def release(self, number: int, loss: Loss) -> tuple[Outcomes, dict[int, float]]:
        runs, failures, retried = self._take_back(number), [], {}
        for run in runs:
            tries = self._tries[run] = self._tries.get(run, 0) + loss.tries
            if tries >= MOST_TRIES and len(runs) == 1:
                variant = self._history.variant_of(self._history.trials[run.variant])
                failures.append(given_up_row(self._solver(run.block), variant, loss))
            else:
                retried[next(self._numbers)] = tries
        return self._accept(failures), retried

    def notice(self, find: Row) -> None:
        """A tuning's runs learn nothing from each other."""

    def salvage(self) -> Outcomes:
        """A run that is cut short must run again, but the last decisions stand."""
        return self._accept([])

    def forecast(self, now: float) -> tuple[float, float]:
        history, question = self._history, self._question
        left: float = history.test_runs_left
        if not history.winner:
            others = [t.raced for t in history.trials.values() if t.name not in history.racing][1:]
            guess = (FEWEST_BLOCKS + len(question.search_blocks)) / 2
            usual = (guess + sum(others)) / (1 + len(others))
            untried = min(question.trials + 1, question.settings) - len(history.trials)
            left += max(untried, 0) * usual * self._referee.may_propose + len(question.test_blocks)
            left += sum(max(usual - trial.raced, 1) for trial in history.racing.values())
        done = history.search_runs + history.test_runs
        pace = self._busy_seconds / self._runs_timed if self._runs_timed else now
        return 1.0 if self.is_done else done / (done + left), left * pace / self._workers

    def _by_urgency(self) -> Iterator[tuple[Trial, Iterable[int]]]:
        """Runs that a decision waits for come first, and those that may be in vain come last."""
        history, referee = self._history, self._referee
        if not history.winner:
            for trial in list(history.racing.values()):
                yield trial, range(trial.raced, referee.blocks_needed(trial))
            if len(history.racing) < max(_SHARE_AT_ONCE * self._question.trials, 2):
                yield from self._newcomer()
            yield from self._ahead(trial for trial in history.racing.values() if trial.raced)
            if not referee.may_propose:
                yield from self._tests()
            yield from self._ahead(history.racing.values())
            yield from self._newcomer()
        yield from self._tests()

    def _newcomer(self) -> Iterator[tuple[Trial, Iterable[int]]]:
        if self._referee.may_propose and (trial := self._referee.propose()):
            yield trial, range(self._referee.blocks_needed(trial))

    def _ahead(self, trials: Iterable[Trial]) -> Iterator[tuple[Trial, Iterable[int]]]:
        """One block past those that are needed, for the trial that has gone least far past them."""
        blocks, choices = self._question.search_blocks, []
        for trial in trials:
            free = (block for block in blocks[trial.raced :] if self._is_free(trial, block))
            if (block := next(free, None)) is not None:
                choices.append((block / (trial.raced + 1), trial, block))
        if choices:
            _, trial, block = min(choices, key=lambda choice: choice[0])
            yield trial, [block]

    def _tests(self) -> Iterator[tuple[Trial, Iterable[int]]]:
        """The one that has more left goes first, so that both end on the smallest instances."""
        blocks = self._question.test_blocks
        wanted = [
            (trial, [block for block in blocks if self._is_free(trial, block)])
            for trial in self._history.in_the_test()
        ]
        yield from sorted(wanted, key=lambda pair: -len(pair[1]))

    def _is_free(self, trial: Trial, block: int) -> bool:
        return block not in trial.costs and (trial.name, block) not in self._leased

    def _short_lease(self, trial: Trial, blocks: list[int]) -> list[_Run]:
        """A worker's share of these blocks, as far as it is known to be quick."""
        runs: list[_Run] = []
        seconds = 0.0
        for block in blocks[: math.ceil(len(blocks) / self._workers)]:
            run, instance = _Run(trial.name, block), self._question.blocks[block].instance
            may_kill = run in self._tries  # so it runs alone
            seconds += math.inf if may_kill else self._seconds.get(instance.fingerprint, math.inf)
            if runs and seconds > LEASE_SECONDS:
                break
            runs.append(run)
        return runs

    def _solver(self, block: int) -> Solver:
        instance, seed = self._question.blocks[block]
        return Solver(
            instance, seed, self._question.budget, None, dict(self._starts.get(block, {}))
        )

    def _batch(self, run: _Run) -> Batch:
        solver = self._solver(run.block)
        variant = self._history.variant_of(self._history.trials[run.variant])
        bounds = catalogue.look_up(solver.instance.fingerprint)
        return Batch(solver, {run.block: variant}, bounds, bounds.ub_best if bounds else 0)

    def _take_back(self, number: int) -> list[_Run]:
        if runs := self._leases.pop(number, []):
            self._leased.difference_update(runs)
            self._has_run_dry = False
        return runs

    def _accept(self, rows: Iterable[Row]) -> Outcomes:
        """The rows that are new, among the decisions in the order in which all took effect.

        A row is known by what it says, as it may come from a lease of a scheduler that was lost.
        """
        outcomes = self._referee.take_decisions()
        for row in rows:
            if (place := self._history.locate(row)) and self._is_new(*place):
                self._enter(*place, row)
                outcomes += [row, *self._referee.take_decisions()]
        return {next(self._numbers): outcome for outcome in outcomes}

    def _is_new(self, trial: Trial, block: int) -> bool:
        return block not in trial.costs and (trial.name, block) not in self._failed

    def _enter(self, trial: Trial, block: int, row: Row) -> None:
        self._has_run_dry = False
        if "error" in row:
            self._failed.add(_Run(trial.name, block))
            self._referee.take_failure(trial, block, row)
        else:
            self._seconds[row["fingerprint"]] = row["start_seconds"] + row["search_seconds"]
            self._referee.take_run(trial, row)
