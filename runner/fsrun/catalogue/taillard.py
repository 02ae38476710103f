"""The instance generator of Taillard (1993), and the setups that were later drawn with it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsrun.catalogue.congruential import Stream

_STREAM = Stream(16807, 0, 2**31 - 1)
SEEDS = range(1, _STREAM.modulus)


def seed_after(jobs: int, machines: int, seed: int) -> int:
    """Where the stream stands after an instance. Neighbouring seeds would give related times."""
    return seed * pow(_STREAM.multiplier, jobs * machines, _STREAM.modulus) % _STREAM.modulus


def generate_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Times of 1 to 99 as [job, machine], drawn machine by machine."""
    draws = _STREAM.uniform(_STREAM.states(seed, jobs * machines), 1, 99)
    return draws.reshape(machines, jobs).T.copy()


def generate_setups(jobs: int, machines: int, seed: int, longest: int) -> NDArray[np.integer[Any]]:
    """Setups of 1 to `longest` as [machine, from, to], drawn in that order. The diagonals are 0."""
    setups = np.zeros((machines, jobs, jobs), np.min_scalar_type(longest))
    is_drawn = ~np.eye(jobs, dtype=bool)
    for matrix in setups:
        matrix[is_drawn] = _STREAM.uniform(_STREAM.states(seed, jobs * (jobs - 1)), 1, longest)
        seed = seed_after(jobs, jobs - 1, seed)
    return setups
