"""What is known of running work. The dashboard and the plain log are two views of it."""

import math
import time
from abc import ABC, abstractmethod
from typing import NamedTuple

from fsrun.analysis.improvements import Improvement, new_improvements
from fsrun.analysis.tables import Column
from fsrun.catalogue import LookUp
from fsrun.cli.views.terminal import duration
from fsrun.engine.messages import COMPILING, Update
from fsrun.notices import counted
from fsrun.results.rows import describe_failure

_FAILURES_KEPT = 5


class Board(NamedTuple):
    columns: list[Column]
    footer: str
    aim: str = ""  # as `for_problems` words it


class Progress(ABC):
    """A kind of work adds its own tally, leaderboard and summary."""

    board_percent = 45  # of the dashboard's width

    def __init__(self, best_values: dict[str, int], look_up: LookUp) -> None:
        self.finished = self.failed = self.retried = self.most_workers = 0
        self.first_failures: dict[str, str] = {}  # of a few variants
        self.last_failure = self.last_news = ""
        self.improvements: list[Improvement] = []
        self.latest = Update()
        self._best_values, self._look_up = best_values, look_up
        self._began = time.monotonic()

    @abstractmethod
    def tally(self) -> str:
        """How much is done."""

    @abstractmethod
    def leaderboard(self, rows: int) -> Board | None: ...

    @abstractmethod
    def print_summary(self) -> None: ...

    def beaten_tables(self) -> set[str]:
        """Those whose values the records beat."""
        return {found.table for found in self.improvements if found.is_record}

    def apply(self, update: Update) -> None:
        self.latest = update
        rows = update.rows
        self.finished += len(rows) + len(update.stints) + len(update.packed_runs)
        self.retried += len(update.tries)
        self.most_workers = max(self.most_workers, len(update.workers))
        self.last_news = update.news[-1] if update.news else self.last_news
        for failure in update.failures:
            self.failed, self.last_failure = self.failed + 1, describe_failure(failure)
            if len(self.first_failures) < _FAILURES_KEPT:
                self.first_failures.setdefault(failure["variant"], self.last_failure)
        self.improvements += new_improvements(update.finds + rows, self._best_values, self._look_up)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def start_up_phase(self) -> str | None:
        latest = self.latest
        has_node = any(not node.trouble for node in latest.nodes)
        if not (latest.workers or has_node or latest.is_last):
            return "waiting for a node with CPUs"
        if latest.seconds_left is not None and (latest.workers or latest.is_last):
            return None
        if latest.is_last:
            return "ending"
        if COMPILING in latest.workers.values():
            return "compiling kernels (first run only)"
        return "starting new workers" if self.setbacks() else "starting Ray"

    def setbacks(self) -> list[str]:
        lost = sum(node.lost_workers for node in self.latest.nodes)
        return [f"{counted(lost, 'worker')} lost", f"{self.retried:,} retried"] if lost else []

    def status(self) -> str:
        left = self.latest.seconds_left or 0
        outlook = "Ctrl-C ends it" if math.isinf(left) else f"about {duration(left)} left"
        troubles = [f"{self.failed:,} failed"] if self.failed else []
        gone = f"{duration(self.elapsed)} gone"
        return " · ".join(
            [self.tally(), *troubles, *self.setbacks(), gone, self.start_up_phase or outlook]
        )

    def closing_line(self) -> str:
        ran = f"Ran {counted(self.finished, 'task')} in {duration(self.elapsed)}"
        busy = self.latest.busy_fraction  # unknown until a worker has finished a lease
        facts = ([f"{busy:.0%} busy"] if busy else []) + self.setbacks()
        if not facts:
            return ran
        nodes = sum(node.trouble != "refused" for node in self.latest.nodes)
        workers = counted(self.most_workers, "worker") + (f" on {nodes} nodes" if nodes > 1 else "")
        return f"{ran} ({', '.join([workers, *facts])})"
