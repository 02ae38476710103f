"""From an instance's model to the shop that the kernels take."""

from functools import lru_cache

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.problem.model import Shop
from fsrun_kernels.shops import shop as kernels
from fsrun_kernels.tables import LaneType, lanes_in_vector, lanes_to_hold

WORK_SECONDS = 2e-9
"""A rough time for one unit of the work that the kernels count."""


@lru_cache(maxsize=1)  # each part of a run asks for it
def shop_of(instance: Instance) -> kernels.Shop:
    model, jobs = instance.model, instance.n
    release = None if model.release is None else model.earliest_starts(jobs)
    costs = kernels.Costs(model.origins(jobs), model.weights(jobs))
    shop = kernels.Shop(
        instance.times,
        model.shop is Shop.BLOCKING,
        kernels.Setups(*model.setups) if model.setups else None,
        release,
        costs if model.objective.is_sum else None,
    )
    return _as_one_machine(shop) if model.shop is Shop.NO_WAIT else shop


@lru_cache(maxsize=1)
def lanes_for(instance: Instance) -> LaneType:
    if instance.model.shop is not Shop.NO_WAIT:
        return kernels.shop_lanes(shop_of(instance))
    # Without making its table of setups, which is part of a run's time.
    totals = instance.times.sum(axis=1)
    latest_release = int(instance.model.earliest_starts(instance.n).max())
    return lanes_to_hold(latest_release + int(totals.sum() + totals.max()), instance.n)


def _as_one_machine(shop: kernels.Shop) -> kernels.Shop:
    """A no-wait shop is its last machine alone, with its least idle times as setups."""
    jobs = len(shop.times)
    rest = shop.times[:, ::-1].cumsum(axis=1)[:, ::-1]  # from a job's start on a machine to its end
    lead_in = rest[:, 0] - shop.times[:, -1]
    narrow = np.min_scalar_type(-1 - int(rest.max()))  # and signed
    table = np.zeros((jobs + 1, jobs), narrow)
    table[jobs] = lead_in
    to_last, after = (rest - shop.times[:, -1:]).astype(narrow), (rest - shop.times).astype(narrow)
    for machine in range(shop.times.shape[1]):
        np.maximum(table[:jobs], to_last[:, machine] - after[:, machine, None], out=table[:jobs])
    setups = kernels.Setups(table[None], np.arange(jobs + 1), np.arange(jobs))
    release = None if shop.release is None else shop.release + lead_in
    return kernels.Shop(shop.times[:, -1:], False, setups, release, shop.costs)


def machines_of(instance: Instance) -> int:
    return 1 if instance.model.shop is Shop.NO_WAIT else instance.m


def vector_work(instance: Instance) -> int:
    """Of passing all jobs through the shop once, in lanes, in the kernels' unit."""
    vectors = -(-instance.n // lanes_in_vector(lanes_for(instance)))
    return vectors * (machines_of(instance) + 3)
