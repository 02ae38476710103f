"""What a search tells of its progress. Importing it does not import numba."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.tables import Order

# `work` counts operations scheduled in lanes, and `rises` the tries that made the order worse.
_PROGRESS = np.dtype(
    [(name, np.int64) for name in ("value", "best_value", "work", "tries", "rises")]
)


def new_progress() -> NDArray[np.void]:
    return np.zeros(1, _PROGRESS)


class Annealer(ABC):
    """A search that runs in slices, each at its own temperature."""

    def __init__(self, progress: NDArray[np.void], best: Order) -> None:
        self._state, self._best = progress[0], best

    @abstractmethod
    def restart(self, order: Order) -> None:
        """Go on from this order, and forget the best one so far."""

    @abstractmethod
    def advance(self, temperature: float, work: int, seconds: float) -> None:
        """Go on until that much work in all, or for that time."""

    @property
    def best(self) -> tuple[int, Order]:
        return int(self._state["best_value"]), self._best

    @property
    def work(self) -> int:
        """So far, in a unit that is the same on every machine."""
        return int(self._state["work"])

    @property
    def tries_and_rises(self) -> tuple[int, int]:
        return int(self._state["tries"]), int(self._state["rises"])
