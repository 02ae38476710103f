"""What all parts of `auto` work with: the two searches, a clock and a source of chance."""

import random

from fsrun.solvers import beam, greedy
from fsrun.solvers.run import Run

_STEP_SECONDS = 100e-6  # Python's share of a step


class Toolkit:
    def __init__(self, run: Run, seconds: float, megabytes: int) -> None:
        self.run, self.seconds = run, seconds
        self.jobs, self.machines = run.instance.n, run.instance.m
        self.descent_seconds = beam.descent_seconds(self.jobs, self.machines)
        self.mean_time = float(run.instance.times.mean())
        self.draw = random.Random(run.seed).random
        self.beams = beam.Beams(run, megabytes)
        # A long schedule that drifts far from its best order takes long to return.
        self.greedy = greedy.Greedy(t=min(max(5 / self.jobs**0.5, 0.2), 0.7)).begin(run)
        self._began = run.elapsed

    @property
    def spent(self) -> float:
        """Without a time limit this is modelled from the work done, so that a run repeats."""
        if self.run.is_timed:
            return self.run.elapsed - self._began
        return (
            self.beams.vectors * beam.VECTOR_SECONDS
            + self.greedy.vectors * greedy.VECTOR_SECONDS
            + self.run.iterations * _STEP_SECONDS
        )

    @property
    def is_over(self) -> bool:
        return self.run.is_over or self.spent >= self.seconds

    def around(self, value: float, spread: float) -> float:
        """At random, from a range whose ends are `spread` times apart."""
        return float(value * spread ** (self.draw() - 0.5))
