"""How `auto` divides its time: by the instance's shape at first, and then by progress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fsrun.solvers.auto.annealing import Cooling, suits_annealing
from fsrun.solvers.auto.breeding import LEAST_SIZE, Breeding, affordable_size
from fsrun.solvers.auto.opening import Guide
from fsrun.solvers.auto.tactics import Aim, iterate_greedily, reorder_window, widen
from fsrun.solvers.auto.toolkit import Toolkit
from fsrun_kernels.tables import LANE_LIMITS, makespan_ceiling

_WINDOW_SIZES = (28, 56, 112, 224)
_ANNEALING_SHARE = 10  # where it suits; the other tactics have about 1 together
_CREDIT = 0.2  # the share that a tactic gains by a new best; earlier gains fade as much


@dataclass
class _Tactic:
    step: Callable[[], bool]
    share: float
    turn: float = 0.0  # the time that it has had, divided by its share
    credit: float = 0.0


def improve(kit: Toolkit, best_guide: Guide) -> None:
    run, tactics = kit.run, _tactics(kit, best_guide)
    patience = kit.seconds if _suits_greedy(kit) else kit.seconds / 10
    kit.greedy.restart(run.order)
    left_best_at = kit.spent
    while not kit.is_over:
        tactic, began, before = min(tactics, key=lambda t: t.turn), kit.spent, run.value
        run.iterations += 1
        if not tactic.step():
            tactics.remove(tactic)
        if run.value < before:
            for other in tactics:
                other.credit *= 1 - _CREDIT
            tactic.credit += _CREDIT
            left_best_at = kit.spent
        tactic.turn += (kit.spent - began) / (tactic.share + tactic.credit)
        kit.prove()
        run.catch_up()
        if run.value < min(before, kit.greedy.accepted[0]) or kit.spent - left_best_at > patience:
            kit.greedy.restart(run.order)
            left_best_at = kit.spent


def _suits_greedy(kit: Toolkit) -> bool:
    """Whether it beats the beams. Unlike annealing, it does so only while the jobs are few."""
    return kit.jobs <= 3 * kit.machines and kit.jobs <= 100


def _aim_share(kit: Toolkit, best_guide: Guide) -> float:
    # With many jobs for each of few machines, one machine's bound comes close to the optimum.
    if not best_guide.idle_weight or kit.machines <= min(kit.jobs / 8, 20):
        return 1.2
    return 0.03 if _suits_greedy(kit) else 0.3 * min(20 / kit.machines, 1) ** 3


def _tactics(kit: Toolkit, best_guide: Guide) -> list[_Tactic]:
    aim_share = _aim_share(kit, best_guide)
    sizes = [size for size in _WINDOW_SIZES if size < kit.jobs]
    tactics = [
        _Tactic(partial(iterate_greedily, kit), 0.6 if _suits_greedy(kit) else 0.2),
        *(_Tactic(partial(reorder_window, kit, size), 0.6 / len(sizes)) for size in sizes),
        _Tactic(Aim(kit), aim_share),
    ]
    gap = [Guide(0, kit.run.value, 0, kit.descent_seconds)] if best_guide.idle_weight else []
    for guide in (best_guide, *gap):
        share = 0.05 if guide.idle_weight else aim_share / 3
        last_pass = guide.width * guide.seconds_per_width
        tactics.append(_Tactic(partial(widen, kit, guide), share, turn=last_pass / share))
    if suits_annealing(kit.run.instance):
        tactics.append(_Tactic(_annealing(kit), _ANNEALING_SHARE))
    return tactics


def _annealing(kit: Toolkit) -> Callable[[], bool]:
    run = kit.run
    holds_any_order = makespan_ceiling(run.instance.times) <= LANE_LIMITS[run.lanes]
    if holds_any_order and (run.relatives or affordable_size(kit) >= LEAST_SIZE):
        return Breeding(kit)
    # A given order may have taken far more time than this run has, so some of it is kept.
    return Cooling(kit, heat=0.2 + 0.5 * kit.draw() if run.was_given else 1)
