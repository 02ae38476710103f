"""Keeps the best so many of a stream of candidates, the earliest on a tie."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined

BYTES_PER_PLACE = 48
_SPARE = 64  # room for one more vector of candidates


class Shortlist(NamedTuple):
    """Fills to twice its width before it is cut, which makes a candidate cost O(1)."""

    keys: NDArray[np.float64]
    items: NDArray[np.int64]
    scratch: NDArray[np.float64]


def new_shortlist(width: int) -> Shortlist:
    room = 2 * width + _SPARE
    return Shortlist(np.empty(room), np.empty(room, np.int64), np.empty(room))


@inlined
def _gather_below(values: NDArray[np.float64], first: int, stop: int, limit: float) -> int:
    """Move the values below `limit` to the front, without a branch to mispredict."""
    end = np.uint64(first)
    for index in range(np.uint64(first), np.uint64(stop)):
        value = values[index]
        values[index], values[end] = values[end], value
        end += np.uint64(value < limit)
    return int(np.int64(end))


@inlined
def _nth_least(values: NDArray[np.float64], stop: int, rank: int) -> float:
    """Quickselect. The rank counts from 0."""
    first = 0
    while True:
        a, b, c = values[first], values[(first + stop) // 2], values[stop - 1]
        pivot: float = max(min(a, b), min(max(a, b), c))
        below = _gather_below(values, first, stop, pivot)
        if rank < below:
            stop = below
            continue
        # Without this, a pivot that is the least value would make no progress.
        first = below if below > first else _gather_below(values, first, stop, _next_up(pivot))
        if rank < first:
            return pivot


@inlined
def _next_up(value: float) -> float:
    return float(np.nextafter(value, np.inf))


@inlined
def cut(shortlist: Shortlist, count: int, width: int) -> float:
    """Keep the best `width` of `count` in their order. Returns the worst key that is kept."""
    keys, items, scratch = shortlist
    for index in range(count):
        scratch[index] = keys[index]
    worst = _nth_least(scratch, count, width - 1)
    ties = width
    for index in range(count):
        ties -= int(keys[index] < worst)
    kept = np.uint64(0)
    for index in range(count):
        key = keys[index]
        keys[kept], items[kept] = key, items[index]
        is_kept_tie = (key == worst) & (ties > 0)
        ties -= int(is_kept_tie)
        kept += np.uint64((key < worst) | is_kept_tie)
    return worst
