"""What a search tells between its slices. Importing it does not import numba."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.tables import Order


class SlicedSearch:
    """Its kernel keeps `state`, which is one record of counters, and `best` up to date."""

    def __init__(self, state: NDArray[np.void], best: Order) -> None:
        self._state, self.best_order = state[0], best

    @property
    def best_cmax(self) -> int:
        return int(self._state["best_cmax"])


class MeteredSearch(SlicedSearch, ABC):
    @abstractmethod
    def advance(self, seconds: float, *, vectors: int) -> None:
        """Go on for at most that time, and to at most so many vectors in all."""

    @property
    def vectors(self) -> int:
        """The work done so far, in a unit that is the same on every machine."""
        return int(self._state["vectors"])
