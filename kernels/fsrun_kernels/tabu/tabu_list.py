"""The pairs of jobs that recent steps made.

This is a hash table whose chains run through a ring of steps, newest first. Old steps drop out by
themselves, and memory grows with the tenure, where a table of all pairs would grow with n².
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined

_STEP = np.dtype([("pair", np.int64), ("older", np.int64)])


class TabuList(NamedTuple):
    newest: NDArray[np.int64]  # by hash: a step. Steps count from 1, and 0 ends a chain
    ring: NDArray[np.void]  # by step
    jobs: int


def new_tabu_list(jobs: int, longest_tenure: int) -> TabuList:
    ring = 1 << longest_tenure.bit_length()
    return TabuList(np.zeros(max(1024, 2 * ring), np.int64), np.zeros(ring, _STEP), jobs)


@inlined
def _pair(tabu: TabuList, job: int, other: int) -> int:
    return min(job, other) * tabu.jobs + max(job, other)


@inlined
def add_pair(tabu: TabuList, job: int, other: int, step: int) -> None:
    pair = _pair(tabu, job, other)
    bucket = pair & (len(tabu.newest) - 1)
    entry = tabu.ring[np.uint64(step & (len(tabu.ring) - 1))]
    entry["pair"], entry["older"] = pair, tabu.newest[bucket]
    tabu.newest[bucket] = step


@inlined
def is_tabu(tabu: TabuList, job: int, other: int, since: int) -> bool:
    """Whether the pair was made in step `since` (at least 1) or later."""
    pair = _pair(tabu, job, other)
    step = tabu.newest[np.uint64(pair & (len(tabu.newest) - 1))]
    while step >= since:
        entry = tabu.ring[np.uint64(step & (len(tabu.ring) - 1))]
        if entry["pair"] == pair:
            return True
        step = entry["older"]
    return False
