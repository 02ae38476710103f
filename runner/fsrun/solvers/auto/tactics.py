"""The ways in which `auto` improves a solution. A call makes one step, or returns False for good.

Iterated greedy and the windows work on one wandering order, which may be worse than the best.
"""

from fsrun.solvers import greedy
from fsrun.solvers.auto.opening import Guide
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun.solvers.beam import descent_seconds
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.tables import makespan_ceiling

_AIM_GROWTH = 0.08  # the length of an aimed pass, as a share of all before it


def iterate_greedily(kit: Toolkit) -> bool:
    kit.advance(kit.greedy, kit.step_seconds / greedy.VECTOR_SECONDS)
    kit.run.offer(*kit.greedy.accepted)
    return True


def reorder_window(kit: Toolkit, usual_size: int) -> bool:
    """Beam search over a stretch of jobs. The fixed jobs around it make its bounds tight."""
    size = min(int(kit.around(usual_size, 2)), kit.jobs - 1)
    # The two ends, where most of the idle time arises, get extra turns.
    overhang = size // 3
    first = int(kit.draw() * (kit.jobs - size + 2 * overhang + 1)) - overhang
    first = min(max(first, 0), kit.jobs - size)
    seconds = kit.around(kit.step_seconds * size / 50, 4)
    width = max(int(seconds / descent_seconds(size, kit.machines)), 1)
    cmax, order = kit.greedy.accepted
    rules = BeamRules(cmax + 1, width, idle_weight=0)  # an equal order is welcome too
    found = kit.beams.search(order, range(first, first + size), rules)
    if found.cmax <= cmax:
        kit.greedy.restart(found.order)
    return True


def widen(kit: Toolkit, guide: Guide) -> bool:
    """Iterative beam search, as long as time and memory allow."""
    affordable = (kit.seconds - kit.spent) / 2 / guide.seconds_per_width
    width = int(min(max(2 * guide.width, 1), affordable, kit.beams.widest))
    if width <= guide.width:
        return False
    guide.search(kit, width, kit.run.value)
    return True


class Aim:
    """Whole passes with the gap guide, each at a random target a little below the best Cmax.

    Left alone, that guide fills its beam with the lowest bounds, which often lead nowhere. With
    all bounds up to the target counting alike, it keeps the nodes with the least idle time.
    """

    def __init__(self, kit: Toolkit) -> None:
        self._kit, self._seconds = kit, 0.0
        self._ceiling = makespan_ceiling(kit.run.instance.times)

    def __call__(self) -> bool:
        kit, run, began = self._kit, self._kit.run, self._kit.spent
        affordable = (kit.seconds - began) / 2 / kit.descent_seconds
        if affordable < 1:
            return False
        farthest = max(min(2 * kit.mean_time, run.value - run.lower_bound), 1)
        leap = round(farthest ** (kit.draw() ** 0.7))
        target, choice = max(run.value - leap, run.lower_bound), kit.draw()
        # What is to be beaten decides the sides that the tree grows on, so it is varied as well.
        if choice < 0.55:
            to_beat = target + 1
        elif choice < 0.8:
            to_beat = run.value
        else:
            to_beat, target = min(run.value + leap // 2, self._ceiling + 1), 0
        width = int(min(4 + _AIM_GROWTH * self._seconds / kit.descent_seconds, affordable))
        rules = BeamRules(to_beat, width, 0, target, first_side=int(kit.draw() < 0.5))
        kit.beams.search(run.order, range(kit.jobs), rules)
        self._seconds += kit.spent - began
        return True
