"""How `auto` divides its time. Beams and annealing each get a trial, and the winner the most."""

import math

from fsrun.problem.instance import Instance
from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.auto.cooling import Furnace
from fsrun.solvers.shops.auto.no_wait import tour_annealer
from fsrun.solvers.shops.auto.passes import Passes
from fsrun.solvers.shops.start import priority
from fsrun.solvers.shops.translation import WORK_SECONDS, shop_of, vector_work
from fsrun_kernels.shops.progress import Annealer

# Shares of the time.
_FITTING, _GAUGING, _TRIAL = 0.12, 0.02, 0.08
_WIDE_SHARE = 0.65  # of what is left, if the beams win
# The shares of rises at which annealing does best, whatever the size and the scale.
_MAKESPAN_RISES, _SUM_RISES, _TOUR_RISES = 0.012, 0.09, 0.018
_MELTING_HEAT = 1.25
_GENTLE_HEATS = (0.6, 0.8, 0.45)  # these keep much of a beam's order
_POLISHING_HEAT, _POLISHING_SHARE = 0.5, 0.05
_SWEEPS_TO_BE_BOLD = 1000
_COOLING_EFFORT, _MOST_COOLINGS = 500, 100
_MOST_CELLS_FOR_BLOCKS = 2**24  # of setups; each length of block has its own copy


def search(clock: Clock, is_tour: bool, megabytes: int) -> None:
    run, passes = clock.run, Passes(clock, megabytes)
    # Neither trial may have a head start from a given solution.
    start = priority(run.instance) if run.was_given else run.order
    passes.try_all_orders()
    if not is_tour:
        passes.fit(_FITTING * clock.seconds)
    if clock.is_over:
        return
    annealer = tour_annealer(clock) if is_tour else _annealer(clock)
    furnace = Furnace(clock, annealer, _guess_at_temperature(run.instance))
    rises = _SUM_RISES if run.instance.model.objective.is_sum else _MAKESPAN_RISES
    furnace.gauge(start, _TOUR_RISES if is_tour else rises, _GAUGING * clock.seconds)
    heat = _MELTING_HEAT * (1 if is_tour else _boldness(clock))
    by_annealing = furnace.cool(furnace.best_order, heat, _TRIAL * clock.seconds)
    if by_annealing < passes.best_value:
        _cool_in_turn(clock, furnace, [heat] * _coolings(clock))
    else:
        passes.widen(_WIDE_SHARE * clock.left)
        heats = [gentle * _boldness(clock) for gentle in _GENTLE_HEATS]
        _cool_in_turn(clock, furnace, heats * _coolings(clock))


def _cool_in_turn(clock: Clock, furnace: Furnace, heats: list[float]) -> None:
    seconds = (1 - _POLISHING_SHARE) * clock.left / len(heats)
    for heat in heats:
        furnace.cool(clock.run.order, heat, seconds)
        clock.run.catch_up()
    furnace.cool(clock.run.order, min(_POLISHING_HEAT, heats[-1]), clock.left)


def _sweeps_left(clock: Clock) -> float:
    """Roughly how often each job can still be tried."""
    instance = clock.run.instance
    return max(clock.left, 0) / (5 * instance.n * vector_work(instance) * WORK_SECONDS)


def _boldness(clock: Clock) -> float:
    """With little time, heat would undo more than a cooling can mend."""
    return min(math.sqrt(_sweeps_left(clock) / _SWEEPS_TO_BE_BOLD), 1)


def _coolings(clock: Clock) -> int:
    """With more time for each job, there are more, and each is slower."""
    effort = _sweeps_left(clock) / clock.run.instance.n
    return min(max(round(math.sqrt(effort / _COOLING_EFFORT)), 1), _MOST_COOLINGS)


def _guess_at_temperature(instance: Instance) -> float:
    """A sum feels a delay once for each later job."""
    model, for_the_makespan = instance.model, (float(instance.times.mean()) or 1) / 15
    later_weight = float(model.weights(instance.n).sum()) / 4 if model.objective.is_sum else 1
    return for_the_makespan * (later_weight or 1)


def _annealer(clock: Clock) -> Annealer:
    from fsrun_kernels.shops.annealing import Annealing, Habits  # numba is slow to import

    run, shop = clock.run, shop_of(clock.run.instance)
    setups = shop.setups.table[:, :, 0].size * run.instance.n if shop.setups else 0
    if shop.costs:
        habits = Habits(longest_block=3, longer=0.25, far=0.35, swaps=0.25)
    else:
        habits = Habits(longest_block=4 if setups <= _MOST_CELLS_FOR_BLOCKS else 1, longer=0.4)
    return Annealing(shop, run.lanes, habits, run.seed)
