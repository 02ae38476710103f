"""What a tuning has run and decided.

The scheduler decides. The ledger, the driver and a later command rebuild the same history from
its decisions and the stored runs.
"""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from enum import StrEnum
from statistics import fmean
from typing import Any

from fsrun.engine.messages import Update
from fsrun.engine.tuning.costs import cost_of, unit_of
from fsrun.engine.tuning.dimensions import Point, point_of, setting_at
from fsrun.engine.tuning.question import Question
from fsrun.results.fairness import Flaw, flaw_of
from fsrun.results.rows import Row
from fsrun.solvers.variants import Variant

_SAME_COST = 9  # digits, so that the order of a sum cannot break a tie
_MOST_LATE = 0.25  # of a setting's runs


class Decision(StrEnum):
    TRY = "try"
    DROP = "drop"
    FAIL = "fail"
    CHOOSE = "choose"
    FAIL_TEST = "fail-test"


class State(StrEnum):
    RACING = "racing"
    FINISHED = "finished"  # it ran on every block of the search
    DROPPED = "dropped"
    FAILED = "failed"


@dataclass
class Trial:
    name: str
    point: Point | None  # None for defaults that lie outside the search
    solver_hash: str | None
    state: State = State.RACING
    score: float | None = None  # its mean cost over the search's blocks; an estimate if dropped
    error: str = ""
    test_error: str = ""  # kept apart, as the search must learn nothing from the test
    costs: dict[int, float] = field(default_factory=dict)  # by block
    flaws: dict[int, Flaw] = field(default_factory=dict)  # likewise
    raced: int = 0  # the search's first so many blocks all have a cost


class History:
    def __init__(self, question: Question) -> None:
        self.question = question
        point, defaults = point_of(question.dimensions, question.default_setting), question.defaults
        self.defaults = Trial(defaults.name, point, defaults.solver_hash)
        self.trials = {defaults.name: self.defaults}
        self.racing = dict(self.trials)  # the oldest first
        self.leader: Trial | None = None  # the best of the finished
        self.winner: Trial | None = None  # the leader, once the search is over
        self.contenders: set[str] = set()  # all that have been sent to the test, but the defaults
        self.search_runs = self.test_runs = 0
        self._places = {defaults.name: 0}
        self._units = [unit_of(instance) for instance, _ in question.blocks]

    def copy(self) -> "History":
        return deepcopy(self, {id(self.question): self.question})

    def follow(self, update: Update) -> None:
        for outcome in update.outcomes.values():
            if "decision" in outcome:
                self.apply(outcome)
            elif "error" not in outcome:
                self.add_run(outcome)

    def apply(self, decision: Row) -> None:
        kind, name = Decision(decision["decision"]), decision["variant"]
        if kind is Decision.TRY:
            solver_hash = self.question.variant_at(decision["point"]).solver_hash
            self.trials[name] = self.racing[name] = Trial(name, decision["point"], solver_hash)
            self._places[name], self.winner = len(self._places), None
        elif kind is Decision.CHOOSE:
            self.contenders |= {name} - {self.defaults.name}
            # A command with more trials takes the search up again.
            is_final = decision["trials"] >= self.question.trials
            self.winner = self.trials[name] if is_final else None
        elif kind is Decision.FAIL_TEST:
            self.trials[name].test_error = decision["reason"]
        else:
            trial = self.racing.pop(name)
            trial.state = State.DROPPED if kind is Decision.DROP else State.FAILED
            trial.score, trial.error = decision.get("score"), decision.get("reason", "")

    def locate(self, row: Row) -> tuple[Trial, int] | None:
        """The trial and the block of a run or a failure, if it is one of this tuning."""
        trial = self.trials.get(row["variant"])
        block = self.question.block_numbers.get((row["fingerprint"], row["seed"]))
        if not trial or block is None:
            return None
        wanted = self.question.budget.label, trial.solver_hash, None
        is_ours = (row["budget"], row["solver_hash"], row["start_hash"]) == wanted
        return (trial, block) if is_ours else None

    def add_run(self, row: Row) -> None:
        """The first result of a task counts."""
        if not (place := self.locate(row)):
            return
        (trial, block), question = place, self.question
        if block in trial.costs:
            return
        trial.costs[block] = cost_of(row["value"], self._units[block])
        instance = question.blocks[block].instance
        limit = question.budget.seconds(instance.n, instance.m)
        if limit and (flaw := flaw_of(row, limit)):
            trial.flaws[block] = flaw
        if block in question.test_blocks:
            self.test_runs += 1
            return
        self.search_runs += 1
        while trial.raced in trial.costs and trial.raced in question.search_blocks:
            trial.raced += 1
        has_run_all = trial.raced == len(question.search_blocks)
        if has_run_all and trial.state is State.RACING and not self.is_too_late(trial):
            self._finish(trial)

    def _finish(self, trial: Trial) -> None:
        del self.racing[trial.name]
        trial.state = State.FINISHED
        trial.score = fmean(trial.costs[block] for block in self.question.search_blocks)
        self.leader = min(trial, self.leader or trial, key=self._standing)

    def _standing(self, trial: Trial) -> tuple[float, int]:
        """A tie goes to the older, and so to the defaults."""
        return round(trial.score or 0.0, _SAME_COST), self._places[trial.name]

    def is_too_late(self, trial: Trial) -> bool:
        """Whether it overruns the time limit as a habit. A busy machine may make one run late."""
        blocks = self.question.search_blocks
        late = sum(flaw is Flaw.OVERRAN for block, flaw in trial.flaws.items() if block in blocks)
        return late > 1 and late > _MOST_LATE * sum(block in blocks for block in trial.costs)

    def differences(self, trial: Trial, rival: Trial, blocks: Iterable[int]) -> list[float]:
        return [trial.costs[block] - rival.costs[block] for block in blocks]

    def variant_of(self, trial: Trial) -> Variant:
        question = self.question
        if trial is self.defaults:
            return question.defaults
        return question.variant_of(self.setting_of(trial))

    def setting_of(self, trial: Trial) -> dict[str, Any]:
        if trial.point is None:
            return dict(self.question.default_setting)
        return setting_at(self.question.dimensions, trial.point)

    def in_the_test(self) -> list[Trial]:
        """Those whose test runs are wanted. Until there is a winner, the defaults' may be."""
        if self.winner is self.defaults or (self.winner and self.winner.test_error):
            return []
        can_compare = not (self.defaults.error or self.defaults.test_error)
        return [*([self.winner] if self.winner else []), *([self.defaults] if can_compare else [])]

    @property
    def test_runs_left(self) -> int:
        blocks = self.question.test_blocks
        return sum(block not in trial.costs for trial in self.in_the_test() for block in blocks)

    @property
    def is_complete(self) -> bool:
        return bool(self.winner) and not self.test_runs_left
