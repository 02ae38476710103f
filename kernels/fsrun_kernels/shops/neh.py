"""NEH (Nawaz, Enscore and Ham 1983): each job in turn goes to its best place."""

from collections.abc import Callable

import numpy as np

from fsrun_kernels.jit import kernel
from fsrun_kernels.lanes import clock
from fsrun_kernels.shops.line import FORWARD, size_of
from fsrun_kernels.shops.moves import Search, insert_job, new_search, restart
from fsrun_kernels.shops.shop import Shop
from fsrun_kernels.tables import LaneType, Order

_SLICE_SECONDS = 0.002
_REACH = 1000  # without a limit, a sum would cost n³


@kernel
def insert_jobs(search: Search, priority: Order, seconds: float) -> int:
    """Go on for about that time. Returns how many are placed."""
    deadline = clock() + seconds
    for placed in range(size_of(search.line), len(priority)):
        insert_job(search, priority[placed], _REACH)
        if clock() >= deadline:
            break
    return size_of(search.line)


def neh(
    shop: Shop, lanes: LaneType, priority: Order, is_late: Callable[[], bool]
) -> tuple[int, Order]:
    """Once it is late, the remaining jobs go to the end."""
    search, placed = new_search(shop, lanes, 0), 0
    while placed < len(priority) and not is_late():
        placed = insert_jobs(search, priority, _SLICE_SECONDS)
    order = np.append(search.line.order[FORWARD, 1 : placed + 1], priority[placed:])
    return restart(search, order.astype(np.int32)), search.best
