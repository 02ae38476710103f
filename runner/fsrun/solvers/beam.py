"""`beam`: iterative beam search."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.memory import beam_bytes, memory_parameter
from fsrun.solvers.parameters import one_of, parameter
from fsrun.solvers.run import Run
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.tables import LaneType, Order, lane_type

if TYPE_CHECKING:
    from fsrun.solvers.shops.beam import ShopBeam

VECTOR_SECONDS = 10e-9
DEFAULT_TOTAL_WIDTH = 511
_IDLE_WEIGHTS = {"walpha": 1.0, "gap": 0.0}


def descent_seconds(jobs: int, machines: int) -> float:
    """A rough time for a pass, for each unit of its width."""
    return jobs * machines * (jobs / 64 + 2) * VECTOR_SECONDS


class PassResult(NamedTuple):
    """What outlives a pass, so that its memory is free before the next."""

    cmax: int  # what was to be beaten, if nothing did
    order: Order
    has_ended: bool


class Beams:
    """Makes passes for one run, within a memory cap."""

    def __init__(self, run: Run, megabytes: int) -> None:
        from fsrun_kernels.beam.nodes import mirrored_times
        from fsrun_kernels.beam.search import widest_beam  # numba is slow to import

        self._run, self._times = run, mirrored_times(run.instance.times, run.lanes)
        self.widest = widest_beam(run.instance.n, run.instance.m, run.lanes, beam_bytes(megabytes))
        self.vectors = 0

    def search(self, order: Order, window: range, rules: BeamRules) -> PassResult:
        """Make a pass, unless time runs out, and give the run what it finds and proves."""
        from fsrun_kernels.beam.search import BeamPass

        run = self._run
        beam = BeamPass(
            self._times, order, window, rules._replace(width=min(rules.width, self.widest))
        )
        while not beam.has_ended and not run.is_over:
            beam.advance(run.next_slice())
        self.vectors += beam.vectors
        if beam.cmax < rules.to_beat:
            run.offer(beam.cmax, beam.order)
        if beam.was_exhaustive and len(window) == run.instance.n:
            run.lower_bound = max(run.lower_bound, beam.cmax)
        return PassResult(beam.cmax, beam.order, beam.has_ended)


@dataclass(frozen=True)
class Beam:
    revision: ClassVar[int] = 1

    guide: str = parameter("walpha", "walpha or gap", one_of(*_IDLE_WEIGHTS))
    memory: int = memory_parameter()

    def describe(self) -> str:
        return "bidirectional iterative beam search"

    def for_shop(self, model: Model) -> "ShopBeam | None":
        """The guides that can be chosen are those of the plain makespan."""
        from fsrun.solvers.shops.beam import ShopBeam  # late, for a quick start

        return ShopBeam(self.memory) if self.guide == Beam.guide else None

    def kernels(self, instance: Instance) -> tuple[str, ...]:
        return ("beam",)

    def lanes(self, instance: Instance, start_cmax: int) -> LaneType:
        return lane_type(instance.times, start_cmax)

    def seconds(self, instance: Instance, budget: Budget) -> float:
        return budget.iterations_or(DEFAULT_TOTAL_WIDTH) * descent_seconds(instance.n, instance.m)

    def run(self, run: Run) -> None:
        beams, width = Beams(run, self.memory), 1
        total_width = run.budget.iterations_or(DEFAULT_TOTAL_WIDTH)
        while not run.is_over and (run.is_timed or run.iterations + width <= total_width):
            before = run.value
            rules = BeamRules(before, width, _IDLE_WEIGHTS[self.guide])
            found = beams.search(run.order, range(run.instance.n), rules)
            run.iterations += width * found.has_ended
            if width == beams.widest and run.value == before:
                return  # another pass would only repeat this one
            width = min(2 * width, beams.widest)
