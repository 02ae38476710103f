"""The no-wait makespan is the length of a tour through the jobs."""

import numpy as np

from fsrun.solvers.shops.auto.clock import Clock
from fsrun.solvers.shops.translation import WORK_SECONDS, shop_of
from fsrun_kernels.shops.progress import Annealer

_ASSIGNMENT_SHARE = 0.3  # of the time, at most
_SUCCESSORS = 10


def tour_annealer(clock: Clock) -> Annealer:
    """The assignment problem tells which successors are promising, and gives a lower bound."""
    from fsrun_kernels.shops.assignment import Assignment  # numba is slow to import
    from fsrun_kernels.shops.tour import TourAnnealing

    run, shop = clock.run, shop_of(clock.run.instance)
    assert shop.setups
    arcs = np.pad(shop.setups.table[0] + shop.times[:, 0], [(0, 0), (0, 1)])
    assignment = Assignment(arcs)
    while not assignment.has_ended and clock.spent < _ASSIGNMENT_SHARE * clock.seconds:
        before = assignment.work
        assignment.advance()
        clock.count((assignment.work - before) * WORK_SECONDS)
    reduced, bound = assignment.reduced()
    run.lower_bound = max(run.lower_bound, bound)
    successors = np.argsort(reduced, axis=1, kind="stable")[:, : min(_SUCCESSORS, len(arcs) - 1)]
    return TourAnnealing(arcs, successors, run.seed)
