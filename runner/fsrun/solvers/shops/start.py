"""`neh`: the order in which it takes the jobs depends on the objective."""

from collections.abc import Callable, Iterator

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.solvers.shops.translation import lanes_for, shop_of
from fsrun_kernels.tables import Order


def priority(instance: Instance) -> Order:
    """By due date for tardiness. Else by release, and then the longest or the quickest first."""
    model, totals = instance.model, instance.times.sum(axis=1)
    release, weights = model.earliest_starts(instance.n), model.weights(instance.n)
    if model.objective.counts_lateness:
        keys = [release, model.origins(instance.n)]
    elif model.objective.is_sum:
        keys = [totals / np.maximum(weights, 1), release, weights == 0]
    else:
        keys = [-totals, release]
    return np.lexsort(keys).astype(np.int32)  # the last key counts first


def neh_start(instance: Instance, is_late: Callable[[], bool]) -> Iterator[tuple[int, Order]]:
    from fsrun_kernels.shops.neh import neh  # numba is slow to import

    yield neh(shop_of(instance), lanes_for(instance), priority(instance), is_late)
