"""The results of one sweep, as arrays over [instance, seed, variant]."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fsrun.problem.instance import Instance
from fsrun.results.rows import Row
from fsrun.results.store import read_runs

MISSING = -1
_AXES = ("fingerprint", "seed", "variant")


class Grid:
    def __init__(
        self,
        instances: Sequence[Instance],
        seeds: Sequence[int],
        variants: Sequence[str],
        budget: str,
        start_hash: Callable[[str, str], str | None] = lambda _fingerprint, _variant: None,
    ) -> None:
        self.instances, self.variants, self._budget = instances, variants, budget
        self._start_hash = start_hash
        labels = ([instance.fingerprint for instance in instances], seeds, variants)
        self._indices = [{label: index for index, label in enumerate(axis)} for axis in labels]
        self.cmax = np.full([len(axis) for axis in labels], MISSING, np.int64)
        self.seconds = np.zeros(self.cmax.shape)

    @property
    def done(self) -> NDArray[np.bool_]:
        return np.greater_equal(self.cmax, 0)

    def load(self, folder: Path) -> None:
        columns = [*_AXES, "budget", "start_hash", "cmax", "start_seconds", "search_seconds"]
        self.add(read_runs(folder, columns))

    def add(self, rows: Iterable[Row]) -> None:
        """Enter the rows that belong to this sweep, and pass over the others."""
        for row in rows:
            cell = tuple(
                indices.get(row[axis], MISSING)
                for axis, indices in zip(_AXES, self._indices, strict=True)
            )
            if MISSING in cell or row["budget"] != self._budget:
                continue
            if row["start_hash"] == self._start_hash(row["fingerprint"], row["variant"]):
                self.cmax[cell] = row["cmax"]
                self.seconds[cell] = row["start_seconds"] + row["search_seconds"]

    def best_cmax(self) -> dict[str, int]:
        """By fingerprint, for the instances with a result."""
        return {
            instance.fingerprint: int(cmax[done].min())
            for instance, cmax, done in zip(self.instances, self.cmax, self.done, strict=True)
            if done.any()
        }
