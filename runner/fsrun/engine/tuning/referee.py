"""Makes a tuning's decisions: what to try, what to drop, and what has won."""

from bisect import bisect_right
from statistics import fmean
from typing import Any

from fsrun.engine.tuning.history import Decision, History, State, Trial
from fsrun.engine.tuning.proposing import Proposer
from fsrun.engine.tuning.racing import is_behind, looks
from fsrun.results.rows import Row, describe_failure


class Referee:
    def __init__(self, history: History) -> None:
        self._history, self._question = history, history.question
        self._proposer, self._is_used_up = Proposer(history), False
        self._decisions: list[Row] = []
        self._judge(list(history.racing.values()))

    @property
    def may_propose(self) -> bool:
        has_room = len(self._history.trials) <= self._question.trials
        return has_room and not (self._is_used_up or self._history.winner)

    @property
    def is_done(self) -> bool:
        history = self._history
        have_all_failed = not (self.may_propose or history.racing or history.leader)
        return history.is_complete or have_all_failed

    def take_decisions(self) -> list[Row]:
        decisions, self._decisions = self._decisions, []
        return decisions

    def propose(self) -> Trial | None:
        if proposal := self._proposer.propose():
            name, point = proposal
            self._decide(Decision.TRY, name, point=point)
            self._proposer.begin(self._history.trials[name])
            return self._history.trials[name]
        self._is_used_up = True
        self._judge([])
        return None

    def blocks_needed(self, trial: Trial) -> int:
        """Of the search's, for the next decision on this racing trial."""
        history, counts = self._history, looks(len(self._question.search_blocks))
        sets_the_pace = not history.leader and trial is next(iter(history.racing.values()))
        if sets_the_pace or trial.raced == counts[-1]:
            return counts[-1]
        if not history.leader:  # it has to wait for a rival
            return counts[min(bisect_right(counts, trial.raced), 1, len(counts) - 1)]
        return counts[bisect_right(counts, trial.raced)]

    def take_run(self, trial: Trial, row: Row) -> None:
        history, leader = self._history, self._history.leader
        history.add_run(row)
        if trial.state is State.FINISHED:
            self._proposer.end(trial)
        self._judge([trial] if history.leader is leader else list(history.racing.values()))

    def take_failure(self, trial: Trial, block: int, failure: Row) -> None:
        if block in self._question.test_blocks:
            if not trial.test_error:
                self._decide(Decision.FAIL_TEST, trial.name, reason=describe_failure(failure))
        elif trial.state is State.RACING:
            self._end(trial, Decision.FAIL, reason=describe_failure(failure))
            self._judge([])

    def _judge(self, trials: list[Trial]) -> None:
        history = self._history
        if history.winner:
            return
        for trial in trials:
            if trial.state is State.RACING:
                self._look_at(trial)
        if history.leader and not (history.racing or self.may_propose):
            self._decide(Decision.CHOOSE, history.leader.name, trials=self._question.trials)

    def _look_at(self, trial: Trial) -> None:
        history, leader = self._history, self._history.leader
        if history.is_too_late(trial):
            self._end(trial, Decision.FAIL, reason=f"{trial.name} overruns the time limit")
        elif leader and leader.score is not None and trial.raced:
            counts = looks(len(self._question.search_blocks))
            blocks = range(counts[bisect_right(counts, trial.raced) - 1])
            if is_behind(differences := history.differences(trial, leader, blocks)):
                # Its own mean is over other blocks than the finished ones', and would not compare.
                self._end(trial, Decision.DROP, score=leader.score + fmean(differences))

    def _end(self, trial: Trial, kind: Decision, **details: Any) -> None:
        self._decide(kind, trial.name, **details)
        self._proposer.end(trial)

    def _decide(self, kind: Decision, name: str, **details: Any) -> None:
        self._decisions.append(decision := {"decision": str(kind), "variant": name, **details})
        self._history.apply(decision)
