"""Each node's successor at the least total cost, by shortest augmenting paths.

Libraries neither give the prices, which are all that is wanted here, nor stop at a time limit.
"""

import numpy as np

from fsrun_kernels.jit import kernel
from fsrun_kernels.shops.shop import Numbers

_NONE, _FAR = -1, 2**62


@kernel
def assign(arcs: Numbers, prices: Numbers, owners: Numbers, room: Numbers, node: int) -> int:
    """Find one more node a successor. Returns how many others it met on the way."""
    distances, came_from, is_settled = room[0], room[1], room[2]
    for successor in range(len(arcs)):
        distances[successor], is_settled[successor] = _FAR, False
    owner, last, offset, met = node, _NONE, 0, 0
    while owner != _NONE:
        nearest, least = _NONE, _FAR
        for successor in range(len(arcs)):
            if is_settled[successor]:
                continue
            distance = offset + arcs[owner, successor] - prices[successor]
            if distance < distances[successor] and successor != owner:
                distances[successor], came_from[successor] = distance, last
            if distances[successor] < least:
                nearest, least = successor, distances[successor]
        last, owner, is_settled[nearest], met = nearest, owners[nearest], True, met + 1
        offset = least - arcs[owner, last] + prices[last]
    for successor in range(len(arcs)):
        if is_settled[successor]:
            prices[successor] += distances[successor] - distances[last]
    while last != _NONE:
        before = came_from[last]
        owners[last], last = node if before == _NONE else owners[before], before
    return met


class Assignment:
    """It grows by a node at a time. Its prices give a valid bound at any point."""

    def __init__(self, arcs: Numbers) -> None:
        self._arcs = np.where(np.eye(len(arcs), dtype=bool), _FAR // 2, arcs)
        self._prices = (self._arcs - self._arcs.min(axis=1, keepdims=True)).min(axis=0)
        self._owners, self._room = np.full(len(arcs), _NONE), np.zeros((3, len(arcs)), np.int64)
        self._assigned = self.work = 0

    @property
    def has_ended(self) -> bool:
        return self._assigned == len(self._arcs)

    def advance(self) -> None:
        met = assign(self._arcs, self._prices, self._owners, self._room, self._assigned)
        self._assigned, self.work = self._assigned + 1, self.work + met * len(self._arcs)

    def reduced(self) -> tuple[Numbers, int]:
        """What each arc costs beyond a bound on every tour, and that bound."""
        priced = self._arcs - self._prices
        cheapest = priced.min(axis=1)
        return priced - cheapest[:, None], sum(cheapest.tolist()) + sum(self._prices.tolist())
