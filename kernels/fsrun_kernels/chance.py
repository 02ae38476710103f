"""Random numbers from an explicit state, the same on every machine (SplitMix64)."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined
from fsrun_kernels.tables import Table

Chance = NDArray[np.uint64]

_STEP, _MIX_1, _MIX_2 = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def new_chance(seed: int) -> Chance:
    return np.array([seed], np.uint64)


@inlined
def uniform(chance: Chance) -> float:
    """From 0 up to, but not including, 1."""
    chance[0] += _STEP
    bits = chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inlined
def below(chance: Chance, count: int) -> int:
    return int(uniform(chance) * count)


def fill_with_gumbel_noise(row: Table, scale: float, most: int) -> None:
    """Add these to costs, and the least is a draw by Boltzmann weights at temperature `scale`."""
    noise, rounding = _gumbel_noise(len(row))
    row[:] = np.minimum(noise * scale + rounding, most)


@cache
def _gumbel_noise(count: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """From 0 up, and as much uniform noise to round it with."""
    random = np.random.RandomState(0)  # the one numpy generator whose numbers are fixed for good
    noise = np.array([math.log(-math.log((rank + 0.5) / count)) for rank in range(count)])
    return random.permutation(noise - noise.min()), random.random_sample(count)
