"""What an own solver can be told of the problem, beyond the times."""

from collections.abc import Collection
from typing import Any

import numpy as np

from fsrun.errors import InputError
from fsrun.problem.model import START, Model, Numbers, Setups

NAMES = ("objective", "shop", "due", "weight", "release", "setups")
_MOST_SETUPS = 10**8


def problem_data(
    model: Model, shape: tuple[int, ...], wanted: Collection[str] = NAMES
) -> dict[str, Any]:
    """By name. What the value does not depend on is None, as it is no part of a task's identity."""
    data: dict[str, Any] = dict.fromkeys(NAMES)
    data |= {"objective": str(model.objective), "shop": str(model.shop)}
    if model.objective.counts_lateness:
        data["due"] = model.origins(shape[0])
    if model.weight is not None:
        data["weight"] = model.weight.copy()
    if model.release is not None:
        data["release"] = model.earliest_starts(shape[0])
    if model.setups and "setups" in wanted:
        data["setups"] = _by_job(model.setups, *shape)
    return {name: data[name] for name in NAMES if name in wanted}


def _by_job(setups: Setups, jobs: int, machines: int) -> Numbers:
    """As [machine, from, to]. The diagonals have each job's setup when it goes first."""
    if machines * jobs * jobs > _MOST_SETUPS:
        raise InputError(f"the setups of {jobs:,} jobs are too many to give to it job by job")
    table, rows, columns = setups
    by_job = np.empty((machines, jobs, jobs), np.int64)
    by_job[:] = table[:, rows[:START, None], columns]
    by_job[:, range(jobs), range(jobs)] = table[:, rows[START], columns]
    return by_job
