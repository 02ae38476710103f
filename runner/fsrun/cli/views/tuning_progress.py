"""A tuning's tally, leaderboard and closing table."""

import math
from statistics import fmean

from fsrun import catalogue
from fsrun.analysis.tables import Column
from fsrun.cli.views.progress import Board, Progress
from fsrun.cli.views.terminal import print_table, say
from fsrun.cli.views.verdicts import for_problems
from fsrun.engine.messages import Update
from fsrun.engine.tuning.costs import as_percent
from fsrun.engine.tuning.history import History, State, Trial
from fsrun.notices import counted

_ROWS_IN_SUMMARY = 10
_MOST_IN_FULL = 3  # with more parameters, a label leaves out those at their defaults


class TuningProgress(Progress):
    board_percent = 55

    def __init__(self, history: History) -> None:
        super().__init__({}, catalogue.look_up)
        self._history, self._question = history, history.question
        self._aim = for_problems(one.model.label for one in self._question.search.instances)

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._history.follow(update)

    def tally(self) -> str:
        history, question = self._history, self._question
        runs = counted(history.search_runs + history.test_runs, "run")
        if history.is_complete:
            return runs
        if history.winner:
            return f"testing the winner · {counted(history.test_runs_left, 'run')} to go"
        settings = min(question.trials, question.settings - (history.defaults.point is not None))
        tried = len(history.trials) - 1
        return f"{tried:,}/{counted(int(max(settings, tried)), 'setting')} · {runs}"

    def leaderboard(self, rows: int) -> Board | None:
        if not self._history.search_runs:
            return None
        return Board(self._columns(rows), self._fates(), self._aim)

    def print_summary(self) -> None:
        history, blocks = self._history, len(self._question.search_blocks)
        if not history.search_runs:
            say("No results yet.")
            return
        print_table(self._columns(_ROWS_IN_SUMMARY))
        say()
        settings = len(history.trials)
        say(
            f"The search took {counted(history.search_runs, 'run')} of the {settings * blocks:,} "
            f"that {counted(settings, 'setting')} have in full: {self._fates()}."
        )
        say("Its figures flatter the leader, which was chosen by them.")

    def _fates(self) -> str:
        states = [trial.state for trial in self._history.trials.values()]
        return ", ".join(f"{states.count(state):,} {state}" for state in State if state in states)

    def _columns(self, limit: int) -> list[Column]:
        """The finished first, and then those that are still racing. The defaults stay in sight."""
        history = self._history
        order = [State.FINISHED, State.RACING, State.DROPPED, State.FAILED]
        lags = {trial.name: self._lag(trial) for trial in history.trials.values()}

        def standing(trial: Trial) -> tuple[bool, int, float]:
            lag = lags[trial.name]
            is_first = trial is (history.winner or history.leader)
            return not is_first, order.index(trial.state), math.inf if lag is None else lag

        shown = sorted(history.trials.values(), key=standing)[:limit]
        if not any(trial is history.defaults for trial in shown):
            shown[-1] = history.defaults
        return [
            Column("setting", list(map(self._label, shown))),
            Column("behind %", [lags[trial.name] for trial in shown], digits=3),
            Column("runs", [trial.raced for trial in shown], digits=0, drop_order=1),
            Column("state", list(map(self._state, shown)), drop_order=2),
        ]

    def _lag(self, trial: Trial) -> float | None:
        """Behind the leader, on the blocks that it has run."""
        leader = self._history.leader
        if not (leader and trial.raced) or trial.state is State.FAILED:
            return None
        return as_percent(fmean(self._history.differences(trial, leader, range(trial.raced))))

    def _label(self, trial: Trial) -> str:
        """All have the same name before the brackets, and there is little room."""
        if trial is self._history.defaults:
            return "the stand-in" if self._question.stand_ins else "the defaults"
        setting, defaults = self._history.setting_of(trial), self._question.default_setting
        if len(setting) > _MOST_IN_FULL:
            setting = dict(item for item in setting.items() if item not in defaults.items())
        return " ".join(f"{key}={value}" for key, value in setting.items())

    def _state(self, trial: Trial) -> str:
        if trial is (self._history.winner or self._history.leader):
            return "winner" if self._history.winner else "leader"
        return trial.state
