"""What is known of a running sweep or hunt. The dashboard and the plain log are two views of it."""

import math
import time
from abc import ABC, abstractmethod
from typing import NamedTuple

from fsrun.analysis.improvements import Improvement, new_improvements
from fsrun.cli.terminal import Column, duration
from fsrun.engine.messages import COMPILING, Update
from fsrun.results.rows import Row


class Board(NamedTuple):
    columns: list[Column]
    footer: str


class Progress(ABC):
    def __init__(self, best_cmax: dict[str, int]) -> None:
        self.finished = 0
        self.failures: list[Row] = []
        self.improvements: list[Improvement] = []
        self.latest = Update([], [], [])
        self._best_cmax = best_cmax
        self._began = time.monotonic()

    @abstractmethod
    def tally(self) -> str:
        """How much is done."""

    @abstractmethod
    def leaderboard(self, rows: int) -> Board | None: ...

    @abstractmethod
    def print_summary(self) -> None: ...

    def apply(self, update: Update) -> None:
        self.latest = update
        self.finished += len(update.rows)
        self.failures += update.failures
        self.improvements += new_improvements(update.finds + update.rows, self._best_cmax)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def start_up_phase(self) -> str | None:
        if self.latest.seconds_left is not None:
            return None
        if COMPILING in self.latest.workers:
            return "compiling kernels (first run only)"
        return "starting Ray"

    def status(self) -> str:
        left = self.latest.seconds_left or 0
        outlook = "Ctrl-C ends it" if math.isinf(left) else f"about {duration(left)} left"
        failed = [f"{len(self.failures):,} failed"] if self.failures else []
        gone = f"{duration(self.elapsed)} gone"
        return " · ".join([self.tally(), *failed, gone, self.start_up_phase or outlook])
