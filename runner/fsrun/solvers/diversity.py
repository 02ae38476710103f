"""Chooses good orders that differ from each other."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.tables import Order

Distances = NDArray[np.int64]


def distances_between(orders: Sequence[Order | tuple[int, ...]]) -> Distances:
    """For each two orders, how many places their jobs stand apart in all."""
    positions = np.argsort(np.array(orders), axis=1).astype(np.int32)
    return np.array([np.abs(positions - own).sum(axis=1) for own in positions])


def mean_distance(distances: Distances) -> float:
    pairs = len(distances) * (len(distances) - 1)
    return float(distances.sum()) / max(pairs, 1)


def spread_out(distances: Distances, count: int, least_distance: float) -> list[int]:
    """The indices of `count` orders, or of all that differ. The orders must come best first.

    Each is the best that keeps its distance from those chosen before, or else the furthest.
    """
    chosen, nearest = [0], distances[0]
    while len(chosen) < count and nearest.any():
        is_far_enough = nearest > least_distance
        chosen.append(int(is_far_enough.argmax() if is_far_enough.any() else nearest.argmax()))
        nearest = np.minimum(nearest, distances[chosen[-1]])
    return sorted(chosen)
