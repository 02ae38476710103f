"""A problem as the kernels take it. Importing it does not import numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.tables import LaneType, Table, Times, lanes_to_hold

Numbers = NDArray[np.int64]


class Setups(NamedTuple):
    table: Table  # [machine, from, to]; a single matrix serves all machines
    row_of: Numbers  # by job, and then for the start
    column_of: Numbers  # by job


class Costs(NamedTuple):
    """The objective is the sum of each job's weight, times its finish past its due date."""

    due: Numbers
    weight: Numbers


class Shop(NamedTuple):
    times: Times
    is_blocking: bool = False
    setups: Setups | None = None
    release: Numbers | None = None
    costs: Costs | None = None  # None for the makespan


class Rules(NamedTuple):
    """What compiled code asks about a shop."""

    machines: int
    is_blocking: bool
    has_setups: bool
    setup_step: int  # rows from one machine's setups to the next's: 0 if they share them
    has_release: bool
    is_sum: bool


class Guide(NamedTuple):
    """For one level of a beam. Nodes rank by cost + `scale` · loss + what is pending."""

    machine_weights: NDArray[np.float64]  # in the loss that this level adds
    scale: float
    pending: NDArray[np.float64]  # by job, while it is free


def rules_of(shop: Shop) -> Rules:
    setup_step = int(shop.setups is not None and len(shop.setups.table) > 1)
    has_setups, has_release = shop.setups is not None, shop.release is not None
    is_sum = shop.costs is not None
    return Rules(shop.times.shape[1], shop.is_blocking, has_setups, setup_step, has_release, is_sum)


def setups_by_job(table: Table, column_of: Numbers) -> Table:
    """From [machine, from, to] to [from · machines + machine, job], as vectors are loaded."""
    return table.transpose(1, 0, 2)[:, :, column_of].reshape(-1, len(column_of))


def finish_ceiling(shop: Shop) -> int:
    """No order of the jobs, or of some of them, takes longer.

    If all jobs move on in step, after the last release, there are n + m − 1 steps. Each lasts as
    long as one operation, and a job waits at most for its longest setup.
    """
    steps = sum(shop.times.shape) - 1
    ceiling = int(np.partition(shop.times, -steps, axis=None)[-steps:].sum())
    if shop.setups:
        ceiling += int(shop.setups.table.max(axis=(0, 1))[shop.setups.column_of].sum())
    return ceiling + (0 if shop.release is None else int(shop.release.max()))


def shop_lanes(shop: Shop) -> LaneType:
    """The narrowest in which no time can overflow. Sums are kept in 64 bits beside them."""
    return lanes_to_hold(finish_ceiling(shop), len(shop.times))


def costs_in_range(shop: Shop) -> tuple[Costs, int]:
    """With due dates that fit in lanes, and the fixed cost of being overdue from the start."""
    if not shop.costs:
        nothing = np.zeros(len(shop.times), np.int64)
        return Costs(nothing, nothing), 0
    due, weight = shop.costs
    # A copy, since numba would compile anew for an array that is read-only, as Ray's are.
    costs = Costs(due.clip(0, finish_ceiling(shop)), weight.copy())
    return costs, int(weight @ np.maximum(-due, 0))
