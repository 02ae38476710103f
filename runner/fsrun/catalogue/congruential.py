"""The random streams that the benchmark instances were drawn from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

States = NDArray[np.uint64]


class Stream(NamedTuple):
    """A step is x ← (multiplier · x + increment) mod modulus. The modulus is at most 2³²."""

    multiplier: int
    increment: int
    modulus: int

    def states(self, seed: int, count: int) -> States:
        """After each of the first steps. Leaps that double in length fill in many at once."""
        multiplier, increment, modulus = self
        states = np.array([(multiplier * seed + increment) % modulus], np.uint64)[:count]
        while (missing := count - len(states)) > 0:
            states = np.append(states, (multiplier * states[:missing] + increment) % modulus)
            multiplier, increment = multiplier**2 % modulus, (multiplier + 1) * increment % modulus
        return states

    def uniform(self, states: States, least: int, most: int) -> NDArray[np.int64]:
        """A whole number for each state."""
        return least + ((most - least + 1) * states // self.modulus).astype(np.int64)
