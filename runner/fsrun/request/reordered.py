"""Knows an instance again when its jobs are listed in another order."""

import hashlib

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.problem.model import START, Numbers, Setups


def key_in_any_order(instance: Instance) -> tuple[object, ...]:
    """Like its fingerprint, but the same for every order of the jobs."""
    model, jobs = instance.model, instance.n
    columns = [instance.times, model.earliest_starts(jobs)]
    if model.objective.is_sum:
        columns += [model.origins(jobs), model.weights(jobs)]
    if model.setups:
        columns += _setups_by_job(model.setups, instance)
    rows = np.column_stack(columns).astype(np.int64)
    digest = hashlib.sha256(b"".join(sorted(row.tobytes() for row in rows))).digest()
    return model.label, instance.times.shape, instance.decimals, model.weight_decimals, digest


def _setups_by_job(setups: Setups, instance: Instance) -> list[Numbers]:
    """As [job, machine]: its setup as the first job, and the sums of those before and after it."""
    table, rows, columns = setups.table, setups.row_of[:START], setups.column_of
    jobs_in_row = np.bincount(rows, minlength=table.shape[1])
    jobs_in_column = np.bincount(columns, minlength=table.shape[2])
    parts = (
        table[:, setups.row_of[START], columns],
        (jobs_in_row @ table)[:, columns],
        (table @ jobs_in_column)[:, rows],
    )
    return [np.broadcast_to(part.T, instance.times.shape) for part in parts]
