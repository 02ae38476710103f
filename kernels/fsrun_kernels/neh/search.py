"""NEH, and mNEH: the best of NEH over many arrangements of tied jobs (thesis §7, §8)."""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from fsrun_kernels.insertion import insert_jobs
from fsrun_kernels.neh import ties
from fsrun_kernels.neh.rules import TieBreak
from fsrun_kernels.schedule import Schedule, arrange, new_schedule
from fsrun_kernels.tables import LaneType, Order, Times

_CELLS_PER_SLICE = 20_000_000  # a few milliseconds between looks at the clock and at Ctrl-C
_REMEMBERED_OPENINGS = 10_000


def neh_improvements(
    times: Times,
    lanes: LaneType,
    tie_break: TieBreak = TieBreak.NONE,
    orders: int = 1,
    seed: int = 0,
    is_late: Callable[[], bool] = lambda: False,
) -> Iterator[tuple[int, Order]]:
    """Run NEH on up to `orders` tie orders, and yield each new best as (Cmax, permutation).

    It stops once it `is_late()`, but always yields at least once.
    """
    schedule, jobs = new_schedule(times, lanes), len(times)
    priority = ties.priority_order(times, tie_break)
    groups = ties.tie_groups(times, priority) if orders > 1 or seed else []
    if seed:
        ties.shuffle_groups(priority, groups, seed)
    groups = ties.turning_groups(groups, orders)

    # After the opening, all tie orders take the same jobs in turn. Many of them build the same
    # opening, and so would only repeat an earlier result.
    opening = groups[-1].stop if groups else 0
    seen: set[bytes] = set()
    best_cmax = math.inf
    for _ in islice(ties.count_through(priority, groups), orders):
        cmax = _insert_in_time(schedule, priority, 0, opening, is_late)
        built = schedule.forward.order[:opening].tobytes()
        if built not in seen:
            if len(seen) < _REMEMBERED_OPENINGS:
                seen.add(built)
            if opening < jobs:
                cmax = _insert_in_time(schedule, priority, opening, jobs, is_late)
            if cmax < best_cmax:
                best_cmax = cmax
                yield cmax, schedule.forward.order.copy()
        if is_late():
            return


def _insert_in_time(
    schedule: Schedule, priority: Order, first: int, stop: int, is_late: Callable[[], bool]
) -> int:
    """Insert `priority[first:stop]` and return Cmax. Once it is late, jobs go to the end."""
    stride = max(1, _CELLS_PER_SLICE // schedule.forward.heads.size)
    cmax = 0
    for placed in range(first, stop, stride):
        if is_late():
            unfinished = np.concatenate([schedule.forward.order[:placed], priority[placed:stop]])
            return arrange(schedule, unfinished)
        cmax = insert_jobs(schedule, priority, placed, min(placed + stride, stop))
    return cmax
