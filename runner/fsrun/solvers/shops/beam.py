"""`beam`: iterative beam search, which adds jobs at the end."""

from dataclasses import dataclass

from fsrun.problem.instance import Instance
from fsrun.solvers.beam import DEFAULT_TOTAL_WIDTH
from fsrun.solvers.budget import Budget
from fsrun.solvers.memory import beam_bytes
from fsrun.solvers.run import Run
from fsrun.solvers.shops.guides import Taste, guidance_for
from fsrun.solvers.shops.translation import (
    WORK_SECONDS,
    lanes_for,
    machines_of,
    shop_of,
    vector_work,
)
from fsrun_kernels.tables import LaneType

_LEVEL_SECONDS = 80e-6  # Python's share of a level
_JOBS_FOR_EACH_REUSE = 128  # with so many left, a guide serves one more level


def descent_seconds(instance: Instance) -> float:
    """A rough time for a pass, for each unit of its width."""
    machines = machines_of(instance)
    return instance.n * (vector_work(instance) * 2 / 3 + 3 * (machines + 3)) * WORK_SECONDS


def pass_seconds(instance: Instance, width: int) -> float:
    return width * descent_seconds(instance) + instance.n * _LEVEL_SECONDS


class Beams:
    """Makes passes for one run, within a memory cap."""

    def __init__(self, run: Run, megabytes: int) -> None:
        from fsrun_kernels.shops.beam import widest_beam  # numba is slow to import

        self._run, self._shop = run, shop_of(run.instance)
        self.widest = widest_beam(
            run.instance.n, machines_of(run.instance), run.lanes, beam_bytes(megabytes)
        )
        self.guidance = guidance_for(self._shop)
        self.seconds = 0.0  # as modelled

    def search(self, taste: Taste, width: int) -> int | None:
        """Make a pass, and give the run what it finds and proves. None if time runs out."""
        from fsrun_kernels.shops.beam import BeamPass

        run = self._run
        beam = BeamPass(self._shop, run.lanes, min(width, self.widest))
        while not beam.has_ended and not run.is_over:
            guide, left = self.guidance.guide(taste, *beam.sample), run.instance.n - beam.depth
            depth = beam.depth + 1 + left // _JOBS_FOR_EACH_REUSE
            while beam.depth < depth and not run.is_over:
                beam.advance(guide, run.next_slice())
        self.seconds += beam.work * WORK_SECONDS + beam.depth * _LEVEL_SECONDS
        if not beam.has_ended:
            return None
        value, order = beam.best()
        run.offer(value, order)
        if beam.was_exhaustive:
            run.lower_bound = value
        return value


@dataclass(frozen=True)
class ShopBeam:
    megabytes: int

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return ("shop-beam",)

    def lanes(self, instance: Instance, start_value: int) -> LaneType:
        return lanes_for(instance)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        return budget.iterations_or(DEFAULT_TOTAL_WIDTH) * descent_seconds(instance)

    def run(self, run: Run) -> None:
        beams = Beams(run, self.megabytes)
        width, total_width = 1, run.budget.iterations_or(DEFAULT_TOTAL_WIDTH)
        while not run.is_over and (run.is_timed or run.iterations + width <= total_width):
            if beams.search(beams.guidance.usual, width) is not None:
                run.iterations += width
            if width == beams.widest:
                return  # another pass would only repeat this one
            width = min(2 * width, beams.widest)
