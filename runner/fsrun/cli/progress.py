"""What is known of a running sweep. The dashboard and the plain log are two views of it."""

import time

from fsrun.analysis.improvements import Improvement, new_improvements
from fsrun.cli.terminal import counted, duration
from fsrun.engine.messages import COMPILING, Update
from fsrun.results.grid import Grid
from fsrun.results.rows import Row


class Progress:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.stored_before = int(grid.done.sum())
        self.finished = 0
        self.failures: list[Row] = []
        self.improvements: list[Improvement] = []
        self.latest = Update([], [], [])
        self._best_cmax = grid.best_cmax()
        self._began = time.monotonic()

    def apply(self, update: Update) -> None:
        self.latest = update
        self.grid.add(update.rows)
        self.finished += len(update.rows)
        self.failures += update.failures
        self.improvements += new_improvements(update.rows, self._best_cmax)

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
        parts = [f"{self.stored_before + self.finished:,}/{counted(self.grid.cmax.size, 'task')}"]
        if self.failures:
            parts.append(f"{len(self.failures):,} failed")
        parts.append(f"{duration(self.elapsed)} gone")
        parts.append(self.start_up_phase or f"about {duration(self.latest.seconds_left or 0)} left")
        return " · ".join(parts)


def describe_failure(failure: Row) -> str:
    return f"{failure['instance']} {failure['variant']} seed {failure['seed']}: {failure['error']}"
