"""`auto`'s time. Without a time limit it is modelled from the work done, so that a run repeats."""

from fsrun.solvers.run import Run


class Clock:
    def __init__(self, run: Run, seconds: float) -> None:
        self.run, self.seconds = run, seconds
        self._began, self._modelled = run.elapsed, 0.0

    def count(self, seconds: float) -> None:
        """One step, and what it would take."""
        self._modelled += seconds
        self.run.iterations += 1

    @property
    def spent(self) -> float:
        return self.run.elapsed - self._began if self.run.is_timed else self._modelled

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @property
    def is_over(self) -> bool:
        return self.run.is_over or self.left <= 0
