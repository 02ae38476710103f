"""Finds the tasks of hunts and proofs that an earlier fsrun stored as runs with a time limit.

A sweep gives each seed to all its instances, and has one limit and one start for each instance. A
hunt or a proof gives every task a seed that is new to the folder, and has the folder to itself
while it runs. So its tasks lie together, in a stretch of new seeds that no sweep could have made.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fsrun.analysis.narrowing import Stored

_Flags = NDArray[np.bool_]
_BARE_TIME_LIMIT = r"^time-limit=[^,]*$"  # on the wall clock, and with no target


def marked(stored: Stored, label: str) -> Stored:
    """One folder's rows in their stored order, with the label as the budget of such tasks."""
    runs, failures = stored
    is_found = np.zeros(runs.num_rows, bool)
    for rows in _stretches(runs):
        is_found[rows] = _is_no_sweep(runs.slice(rows.start, rows.stop - rows.start))
    if not is_found.any():
        return stored
    is_of_their_solver = _is_among(failures["variant"], runs["variant"].filter(is_found))
    has_own_seed = ~_is_among(failures["seed"], runs["seed"])
    is_their_failure = is_of_their_solver & has_own_seed & _has_bare_time_limit(failures)
    return Stored(
        _with_budget(runs, is_found, label), _with_budget(failures, is_their_failure, label)
    )


def _stretches(runs: pa.Table) -> list[slice]:
    """Of two or more timed runs in a row, by one variant and each with a seed of its own."""
    is_timed = _has_bare_time_limit(runs)
    if not is_timed.any():
        return []
    fits = is_timed & _has_own_seed(runs)
    is_same_variant = _flags(pc.equal(runs["variant"][1:], runs["variant"][:-1]))
    joins_next = fits[1:] & fits[:-1] & is_same_variant
    edges = np.flatnonzero(np.diff(joins_next, prepend=False, append=False))
    return [slice(first, last + 1) for first, last in edges.reshape(-1, 2).tolist()]


def _has_own_seed(runs: pa.Table) -> _Flags:
    """A run is the first with its seed, and no later one does the same on another instance."""
    _, firsts, seed = np.unique(runs["seed"].to_numpy(), return_index=True, return_inverse=True)

    def is_as_in_first(column: pa.ChunkedArray) -> _Flags:
        return _flags(pc.equal(column, column.take(firsts[seed])))

    terms = runs["variant"], runs["budget"], pc.is_valid(runs["start_hash"])
    is_twin = np.all([*map(is_as_in_first, terms), ~is_as_in_first(runs["fingerprint"])], axis=0)
    has_own_seed = np.zeros(runs.num_rows, bool)
    has_own_seed[np.delete(firsts, seed[is_twin])] = True
    return has_own_seed


def _is_no_sweep(stretch: pa.Table) -> bool:
    """A sweep of one variant on one instance also has a new seed in each run."""

    def varies(column: str) -> bool:
        return len(stretch[column].unique()) > 1

    has_starts = stretch["start_hash"].null_count < stretch.num_rows
    return varies("fingerprint") or varies("start_hash") or (has_starts and varies("budget"))


def _has_bare_time_limit(rows: pa.Table) -> _Flags:
    labels = rows["budget"].unique()
    return _is_among(
        rows["budget"], labels.filter(pc.match_substring_regex(labels, _BARE_TIME_LIMIT))
    )


def _is_among(column: pa.ChunkedArray, values: pa.Array | pa.ChunkedArray) -> _Flags:
    return _flags(pc.is_in(column, values.unique()))


def _flags(column: pa.ChunkedArray) -> _Flags:
    return np.asarray(column.to_numpy(), bool)


def _with_budget(rows: pa.Table, where: _Flags, label: str) -> pa.Table:
    budgets = pc.if_else(pa.array(where), label, rows["budget"])
    return rows.set_column(rows.column_names.index("budget"), "budget", budgets)
