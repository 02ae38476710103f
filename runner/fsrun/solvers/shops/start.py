"""`neh`: the order in which it takes the jobs depends on the objective."""

from collections.abc import Callable, Iterator

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.solvers.shops.translation import lanes_for, shop_of
from fsrun_kernels.tables import Order


def priority(instance: Instance) -> Order:
    """The longest first; for flow time the shortest for its weight; for tardiness by due date."""
    model, totals = instance.model, instance.times.sum(axis=1)
    if not model.objective.is_sum:
        keys = [-totals]
    elif model.objective.counts_lateness:
        keys = [model.origins(instance.n)]
    else:
        weights = model.weights(instance.n)
        keys = [totals / np.maximum(weights, 1), weights == 0]
    return np.lexsort(keys).astype(np.int32)


def neh_start(instance: Instance, is_late: Callable[[], bool]) -> Iterator[tuple[int, Order]]:
    from fsrun_kernels.shops.neh import neh  # numba is slow to import

    yield neh(shop_of(instance), lanes_for(instance), priority(instance), is_late)
