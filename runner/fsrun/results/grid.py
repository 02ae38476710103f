"""The results of one sweep, as arrays over [instance, seed, variant]."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fsrun.problem.instance import Instance
from fsrun.results import fairness
from fsrun.results.parts import read_parts
from fsrun.results.rows import Row, seconds_to_target
from fsrun.results.schema import FAILURES, IDENTITY, RUNS

MISSING = -1
_COLUMNS = [*IDENTITY, "value", "start_seconds", "search_seconds"]
_TARGET_COLUMNS = ["target", "trace_seconds", "trace_value"]

_Cell = tuple[int, int, int]


class Entrant(NamedTuple):
    """A variant, as far as stored rows tell it from another."""

    name: str
    solver_hash: str | None = None
    takes_start: bool = False


class Grid:
    def __init__(
        self,
        instances: Sequence[Instance],
        seeds: Sequence[int],
        entrants: Sequence[Entrant],
        budget: str,
        start_hashes: Mapping[str, str] | None = None,
        limits: Sequence[float | None] = (),
        targets: Sequence[int] = (),
    ) -> None:
        """`limits` and `targets` have each instance's time limit and target, if there are any."""
        self.instances, self.variants = instances, [entrant.name for entrant in entrants]
        self.outdated = Counter[str]()  # stored runs of other versions of a solver, by its name
        self._entrants, self.budget, self._start_hashes = entrants, budget, start_hashes or {}
        labels = ([instance.fingerprint for instance in instances], seeds, self.variants)
        self._indices = [{label: index for index, label in enumerate(axis)} for axis in labels]
        self.value = np.full([len(axis) for axis in labels], MISSING, np.int64)
        self.failed = np.zeros(self.value.shape, bool)  # at the last attempt
        self.seconds = np.zeros(self.value.shape)
        self._limits = [limit for limit in limits if limit]
        self._flaws: dict[_Cell, fairness.Flaw] = {}
        self.has_target = bool(targets)
        self.target = np.array(targets or [MISSING] * len(instances), np.int64)
        self.reached = np.full(self.value.shape, np.inf)  # the seconds to the target
        more = fairness.COLUMNS * bool(self._limits) + _TARGET_COLUMNS * self.has_target
        self.columns = list(dict.fromkeys(_COLUMNS + more))

    @property
    def done(self) -> NDArray[np.bool_]:
        return np.greater_equal(self.value, 0)

    def add_stored(self, runs: pa.Table) -> None:
        self.add(runs.select(self.columns).to_pylist())

    def add(self, rows: Iterable[Row]) -> None:
        """Enter the rows that belong to this sweep, and pass over the others. The last counts."""
        for row in rows:
            if cell := self.cell_of(row):
                self.value[cell], self.failed[cell] = row["value"], False
                self.seconds[cell] = row["start_seconds"] + row["search_seconds"]
                if self.has_target:
                    self.reached[cell] = seconds_to_target(row)
                self._flaws.pop(cell, None)
                if self._limits and (flaw := fairness.flaw_of(row, self._limits[cell[0]])):
                    self._flaws[cell] = flaw

    def add_failures(self, failures: Iterable[Row]) -> None:
        """They are later than the runs so far. Their tasks stay to be run, unless they are done."""
        for cell in filter(None, map(self._cell_of_attempt, failures)):
            self.failed[cell], self.reached[cell] = True, np.inf

    def add_stored_failures(self, folder: Path) -> None:
        """Those that no later run has made up for. The stored runs must have been added."""

        def stored(name: str, schema: pa.Schema) -> Iterator[tuple[_Cell, Row]]:
            for part in read_parts(folder / name, schema, [*IDENTITY, "finished_at"]):
                rows = part.to_pylist()
                yield from ((cell, row) for row in rows if (cell := self._cell_of_attempt(row)))

        last = dict(stored("failures", FAILURES))
        if any(self.value[cell] != MISSING for cell in last):
            for cell, run in stored("runs", RUNS):
                if cell in last and run["finished_at"] >= last[cell]["finished_at"]:
                    del last[cell]
        self.add_failures(last.values())

    def unfairness(self) -> list[str]:
        flawed = ((flaw, self.variants[cell[2]]) for cell, flaw in self._flaws.items())
        return fairness.flaws_in_words(flawed, int(self.done.sum()))

    def forget_unfair(self) -> int:
        """So that they run again. Returns how many there were."""
        cells, self._flaws = self._flaws, {}
        for cell in cells:
            self.value[cell], self.reached[cell] = MISSING, np.inf
        return len(cells)

    def cell_of(self, row: Row) -> _Cell | None:
        if not (cell := self._cell_of_any_version(row)):
            return None
        if self.has_target and row["target"] != self.target[cell[0]]:
            return None  # the best published value has changed since
        if not self._is_current(row, cell):
            self.outdated[row["variant"]] += 1
            return None
        return cell

    def _cell_of_attempt(self, row: Row) -> _Cell | None:
        """By the identity alone, which is all that a failure has."""
        cell = self._cell_of_any_version(row)
        return cell if cell and self._is_current(row, cell) else None

    def _is_current(self, row: Row, cell: _Cell) -> bool:
        return bool(row["solver_hash"] == self._entrants[cell[2]].solver_hash)

    def _cell_of_any_version(self, row: Row) -> _Cell | None:
        instances, seeds, variants = self._indices
        try:
            cell = instances[row["fingerprint"]], seeds[row["seed"]], variants[row["variant"]]
        except KeyError:
            return None
        entrant = self._entrants[cell[2]]
        start_hash = self._start_hashes.get(row["fingerprint"]) if entrant.takes_start else None
        return cell if (row["budget"], row["start_hash"]) == (self.budget, start_hash) else None

    def stored_rows(self, folder: Path) -> pa.Table:
        """All columns of the folder's rows that count in this sweep."""
        parts, last_of = [RUNS.empty_table()], dict[_Cell, int]()
        numbers = count()
        for part in read_parts(folder / "runs", RUNS):
            cells = list(map(self.cell_of, part.select([*IDENTITY, "target"]).to_pylist()))
            parts.append(part.filter(pa.array(map(bool, cells), pa.bool_())))
            last_of.update(zip(filter(None, cells), numbers, strict=False))
        return pa.concat_tables(parts).take(pa.array(sorted(last_of.values()), pa.int64()))

    def best_values(self) -> dict[str, int]:
        """By fingerprint, for the instances with a result."""
        return {
            instance.fingerprint: int(values[done].min())
            for instance, values, done in zip(self.instances, self.value, self.done, strict=True)
            if done.any()
        }
