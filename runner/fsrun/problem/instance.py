"""A flow shop instance."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError

MAX_OPERATIONS = 10_000_000
MAX_TOTAL_TIME = 10**18  # leaves every sum of times within an int64


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    times: NDArray[np.int64]  # [job, machine]

    def __post_init__(self) -> None:
        check_size(self.name, self.n, self.m)
        if self.times.min() < 0:
            raise InputError(f"{self.name}: a processing time is negative")
        if self.times.sum(dtype=float) > MAX_TOTAL_TIME:
            raise InputError(f"{self.name}: the times add up to over 10^18; use a larger unit")

    @property
    def n(self) -> int:
        return int(self.times.shape[0])

    @property
    def m(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the times, whatever the name. Stored results depend on this never changing."""
        numbers = np.concatenate([self.times.shape, self.times.ravel()]).astype("<i8")
        return hashlib.sha256(numbers.tobytes()).hexdigest()[:16]

    @cached_property
    def lower_bound(self) -> int:
        """Taillard's (1993): the longest job, or a machine's work plus its least waits."""
        done = self.times.cumsum(axis=1)
        totals = done[:, -1:]
        least_before, least_after = (done - self.times).min(axis=0), (totals - done).min(axis=0)
        return int(max(totals.max(), (least_before + self.times.sum(axis=0) + least_after).max()))


def check_size(place: str, jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError(f"{place}: an instance needs at least one job and one machine")
    if jobs * machines > MAX_OPERATIONS:
        raise InputError(
            f"{place}: {jobs:,} jobs × {machines:,} machines is over the limit of "
            f"{MAX_OPERATIONS:,} operations"
        )
