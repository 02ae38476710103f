"""The stored traces of many runs, as flat arrays."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Traces(NamedTuple):
    """A step is a new best of one run. Every run has at least one."""

    lengths: NDArray[np.intp]  # [run]
    seconds: Floats  # [step]
    values: NDArray[np.int64]  # [step]

    @classmethod
    def of(cls, runs: pa.Table, rows: NDArray[np.intp]) -> "Traces":
        taken = runs.select(["trace_seconds", "trace_value"]).take(rows)
        seconds, values = (pc.list_flatten(column).to_numpy() for column in taken.columns)
        lengths = pc.list_value_length(taken["trace_value"]).to_numpy().astype(np.intp)
        return cls(lengths, seconds.astype(float), values)

    @property
    def firsts(self) -> NDArray[np.intp]:
        """Each run's first step."""
        return np.asarray(self.lengths.cumsum() - self.lengths)

    @property
    def lasts(self) -> NDArray[np.intp]:
        return np.asarray(self.lengths.cumsum() - 1)

    def seconds_to(self, targets: NDArray[np.int64]) -> Floats:
        """When each run was first at or below its target; infinite if it never was."""
        is_there = self.values <= targets.repeat(self.lengths)
        return np.minimum.reduceat(np.where(is_there, self.seconds, np.inf), self.firsts)

    def seconds_held(self, limits: Floats) -> Floats:
        """How long each step's value was its run's best, within that run's limit."""
        begins = np.minimum(self.seconds, limits.repeat(self.lengths))
        ends = np.roll(begins, -1)
        ends[self.lasts] = limits
        return np.asarray(ends - begins)
