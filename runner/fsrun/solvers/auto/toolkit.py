"""What all parts of `auto` work with: the searches, a clock and a source of chance."""

import math
import random

from fsrun.solvers import beam, greedy
from fsrun.solvers.branching.prover import Prover
from fsrun.solvers.run import Run
from fsrun_kernels.slices import MeteredSearch

_STEP_SECONDS = 100e-6  # Python's share of a step
# Of the time so far, for branch and bound. The first buys a lower bound, and a forecast.
_PROOF_SHARE, _PROOF_SHARE_IN_REACH = 0.02, 0.9
_REACH = 0.7  # of the time that is left


class Toolkit:
    def __init__(self, run: Run, seconds: float, megabytes: int, prover: Prover | None) -> None:
        self.run, self.seconds, self._prover = run, seconds, prover
        self.jobs, self.machines = run.instance.n, run.instance.m
        self.descent_seconds = beam.descent_seconds(self.jobs, self.machines)
        self.mean_time = float(run.instance.times.mean())
        self.draw = random.Random(run.seed).random
        self.beams = beam.Beams(run, megabytes)
        # A long schedule that drifts far from its best order takes long to return.
        self.greedy = greedy.Greedy(t=min(max(5 / self.jobs**0.5, 0.2), 0.7)).begin(run)
        self._began, self._steps_before = run.elapsed, run.iterations
        self._counted = 0.0

    def count(self, seconds: float) -> None:
        """The modelled time of work that was done with other tools than these."""
        self._counted += seconds

    @property
    def spent(self) -> float:
        """Without a time limit this is modelled from the work done, so that a run repeats."""
        if self.run.is_timed:
            return self.run.elapsed - self._began
        return (
            self.beams.vectors * beam.VECTOR_SECONDS
            + self.greedy.vectors * greedy.VECTOR_SECONDS
            + self._counted
            + (self.run.iterations - self._steps_before) * _STEP_SECONDS
            + (self._prover.spent if self._prover else 0)
        )

    @property
    def progress(self) -> float:
        return min(self.spent / self.seconds, 1)

    @property
    def is_over(self) -> bool:
        return self.run.is_over or self.spent >= self.seconds

    @property
    def is_proof_in_reach(self) -> bool:
        left = self.seconds - self.spent
        return self._prover is not None and self._prover.seconds_to_close() <= _REACH * left

    @property
    def step_seconds(self) -> float:
        """Steps lengthen as the easy gains run out."""
        return min(2e-4 * self.machines * math.sqrt(self.spent), self.seconds - self.spent)

    def advance(self, search: MeteredSearch, vectors: float) -> None:
        """Let it do so much more work, and give the run what it finds."""
        run, goal = self.run, search.vectors + max(int(vectors), 1)
        while search.vectors < goal and not run.is_over:
            search.advance(run.next_slice(), vectors=goal)
            if search.best_cmax < run.value:
                run.offer(search.best_cmax, search.best_order)

    def prove(self) -> None:
        """Let branch and bound catch up with its share of the time."""
        while (prover := self._prover) and not self.is_over:
            left, is_in_reach = self.seconds - self.spent, self.is_proof_in_reach
            share = _PROOF_SHARE_IN_REACH if is_in_reach else _PROOF_SHARE
            due = share * self.spent - prover.spent
            if min(due, left) < prover.costs.set_up:
                return
            turn = min(due, left, prover.spent + prover.costs.set_up)  # as the forecast may change
            prover.advance(turn, left if is_in_reach else due + share * left)

    def around(self, value: float, spread: float) -> float:
        """At random, from a range whose ends are `spread` times apart."""
        return float(value * spread ** (self.draw() - 0.5))
