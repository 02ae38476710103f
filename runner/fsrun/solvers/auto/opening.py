"""`auto`'s first move: race the beam's guides at small widths, and give the winner a wide pass."""

from dataclasses import dataclass

from fsrun.solvers.auto.annealing import suits_annealing
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.tables import makespan_ceiling

# From gap to walpha. Those between beat both where the jobs are 5 to 15 times the machines.
_IDLE_WEIGHTS = (0.0, 0.002, 0.015, 1.0)
_RACE_SHARE, _SHARE_BEFORE_ANNEALING = 0.05, 0.02
_FIRST_CUT_WIDTH = 64


@dataclass
class Guide:
    idle_weight: float
    cmax: int  # of its own best pass
    width: int = 0  # of its last pass
    seconds_per_width: float = 0.0

    def search(self, kit: Toolkit, width: int, to_beat: int) -> None:
        began, self.width = kit.spent, min(width, kit.beams.widest)
        # Runs with neighbouring seeds, as in a team, would otherwise make much the same passes.
        rules = BeamRules(to_beat, self.width, self.idle_weight, first_side=kit.run.seed % 2)
        self.cmax = kit.beams.search(kit.run.order, range(kit.jobs), rules).cmax
        kit.run.iterations += 1
        pace = (kit.spent - began) / self.width
        # A pass that finds nothing may have died early, and a wider one may go all the way.
        self.seconds_per_width = pace if self.cmax < to_beat else max(pace, kit.descent_seconds)


def open_with_beams(kit: Toolkit) -> Guide:
    """Returns the best guide."""
    run, times = kit.run, kit.run.instance.times
    # Each guide must beat only itself, or a loser would give no result to be ranked by.
    loose = min(run.value + int(times.sum(axis=1).max()), makespan_ceiling(times) + 1)
    race_share = _SHARE_BEFORE_ANNEALING if suits_annealing(run.instance) else _RACE_SHARE
    descent, race_seconds = kit.descent_seconds, race_share * kit.seconds
    guides = [Guide(kit.around(weight, 2), loose, 0, descent) for weight in _IDLE_WEIGHTS]
    winner, width = guides[0 if kit.jobs >= 20 * kit.machines else 2], 1
    while not kit.is_over and kit.spent + len(guides) * width * descent <= race_seconds:
        for guide in guides:
            guide.search(kit, width, guide.cmax)
        kit.prove()
        guides.sort(key=lambda guide: guide.cmax)
        winner, width = guides[0], 4 * width
        if winner.width == kit.beams.widest:
            break
        if width >= _FIRST_CUT_WIDTH and len(guides) > 2:
            guides.pop()

    if not winner.width and descent < kit.seconds / 4 and not kit.is_over:
        winner.search(kit, 1, loose)  # too little time for a race, but the pace must be measured
    share = _wide_share(kit, winner)
    width = min(int(share * kit.seconds / winner.seconds_per_width), kit.beams.widest)
    is_outclassed = run.was_given and winner.cmax > run.value
    if width > winner.width and not (is_outclassed or kit.is_proof_in_reach or kit.is_over):
        winner.search(kit, width, run.value)
    return winner


def _wide_share(kit: Toolkit, guide: Guide) -> float:
    if suits_annealing(kit.run.instance):
        return _SHARE_BEFORE_ANNEALING
    if not guide.idle_weight:  # many aimed passes serve gap better than one wide one
        return 0.05
    # The larger the instance, the less of it local changes can reach in time.
    return min(max(kit.jobs * kit.machines / 40_000, 0.25), 0.6)
