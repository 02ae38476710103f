"""The results of one sweep, as arrays over [instance, seed, variant].

A cell is a place in such an array, flattened.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fsrun.problem.instance import Instance
from fsrun.results import fairness
from fsrun.results.parts import read_parts
from fsrun.results.rows import Row, seconds_to_target
from fsrun.results.schema import FAILURES, IDENTITY, RUNS

MISSING = -1
_COLUMNS = [*IDENTITY, "value", "start_seconds", "search_seconds"]
_TARGET_COLUMNS = ["target", "trace_seconds", "trace_value"]

_Indices = NDArray[np.intp]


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
        self._entrants, self.budget = entrants, budget
        given = [(start_hashes or {}).get(instance.fingerprint) for instance in instances]
        self._start_hashes = pa.array(given, pa.string())
        self._fingerprints = pa.array([instance.fingerprint for instance in instances], pa.string())
        self._seeds = np.array(seeds, np.int64)
        self._seed_order = np.argsort(self._seeds)
        self.value = np.full((len(instances), len(seeds), len(entrants)), MISSING, np.int64)
        self.failed = np.zeros(self.value.shape, bool)  # at the last attempt
        self.seconds = np.zeros(self.value.shape)
        self._limits = [limit for limit in limits if limit]
        self._flaws: dict[int, fairness.Flaw] = {}  # by cell
        self.has_target = bool(targets)
        self.target = np.array(targets or [MISSING] * len(instances), np.int64)
        self.reached = np.full(self.value.shape if targets else 0, np.inf)  # seconds to the target
        more = fairness.COLUMNS * bool(self._limits) + _TARGET_COLUMNS * self.has_target
        self.columns = list(dict.fromkeys(_COLUMNS + more))

    @property
    def done(self) -> NDArray[np.bool_]:
        return np.greater_equal(self.value, 0)

    def add(self, rows: Iterable[Row]) -> None:
        if rows := list(rows):
            self.add_stored(_as_table(rows, self.columns))

    def add_stored(self, runs: pa.Table) -> None:
        """Enter the runs that belong to this sweep, and pass over the others. The last counts."""
        if not len(runs):
            return
        runs = runs.select(self.columns).combine_chunks()
        places, cells = self._counted(runs)
        seconds = runs["start_seconds"].to_numpy() + runs["search_seconds"].to_numpy()
        self.value.flat[cells] = runs["value"].to_numpy()[places]
        self.seconds.flat[cells], self.failed.flat[cells] = seconds[places], False
        if self.has_target or self._limits:
            for cell, row in zip(cells.tolist(), runs.take(places).to_pylist(), strict=True):
                self._add_timing(cell, row)

    def add_failures(self, failures: Iterable[Row]) -> None:
        """They are later than the runs so far. Their tasks stay to be run, unless they are done."""
        if failures := list(failures):
            self._mark_failed([cell for cell, _ in self._attempts(_as_table(failures, IDENTITY))])

    def add_stored_failures(self, folder: Path) -> None:
        """Those that no later run has made up for. The stored runs must have been added."""

        def stored(name: str, schema: pa.Schema) -> Iterator[tuple[int, int]]:
            for part in read_parts(folder / name, schema, [*IDENTITY, "finished_at"]):
                moments = part["finished_at"].cast(pa.int64()).to_pylist()
                yield from ((cell, moments[place]) for cell, place in self._attempts(part))

        failed_at = dict(stored("failures", FAILURES))
        if any(self.value.flat[cell] != MISSING for cell in failed_at):
            for cell, finished_at in stored("runs", RUNS):
                if cell in failed_at and finished_at >= failed_at[cell]:
                    del failed_at[cell]
        self._mark_failed(list(failed_at))

    def unfairness(self) -> list[str]:
        names = self.variants
        flawed = ((flaw, names[cell % len(names)]) for cell, flaw in self._flaws.items())
        lines = fairness.flaws_in_words(flawed, int(self.done.sum()))
        return [*lines, fairness.CURE] if lines else []

    def forget_unfair(self) -> int:
        """So that they run again. Returns how many there were."""
        cells, self._flaws = list(self._flaws), {}
        self.value.flat[cells] = MISSING
        self._forget_timing(cells)
        return len(cells)

    def stored_rows(self, folder: Path) -> pa.Table:
        """All columns of the folder's rows that count in this sweep."""
        parts, cells_of_parts = [RUNS.empty_table()], [np.empty(0, np.intp)]
        for part in read_parts(folder / "runs", RUNS):
            places, cells = self._counted(part)
            parts.append(part.take(places))
            cells_of_parts.append(cells)
        return pa.concat_tables(parts).take(_last_of_each(np.concatenate(cells_of_parts)))

    def best_values(self) -> dict[str, int]:
        """By fingerprint, for the instances with a result."""
        return {
            instance.fingerprint: int(values[done].min())
            for instance, values, done in zip(self.instances, self.value, self.done, strict=True)
            if done.any()
        }

    def _add_timing(self, cell: int, row: Row) -> None:
        if self.has_target:
            self.reached.flat[cell] = seconds_to_target(row)
        self._flaws.pop(cell, None)
        instance = cell // self.value[0].size
        if self._limits and (flaw := fairness.flaw_of(row, self._limits[instance])):
            self._flaws[cell] = flaw

    def _forget_timing(self, cells: list[int]) -> None:
        if self.has_target:
            self.reached.flat[cells] = np.inf

    def _mark_failed(self, cells: list[int]) -> None:
        self.failed.flat[cells] = True
        self._forget_timing(cells)

    def _counted(self, runs: pa.Table) -> tuple[_Indices, _Indices]:
        """The places of the runs that count, and their cells."""
        cells, is_current = self._locate(runs)
        is_ours = cells != MISSING
        if self.has_target:  # the best published value may have changed since
            targets = runs["target"].fill_null(MISSING).to_numpy()
            is_ours &= targets == self.target[cells // self.value[0].size]
        outdated = cells[is_ours & ~is_current] % len(self.variants)
        self.outdated.update(self.variants[variant] for variant in outdated.tolist())
        places = np.flatnonzero(is_ours & is_current)
        places = places[_last_of_each(cells[places])]
        return places, cells[places]

    def _attempts(self, rows: pa.Table) -> Iterator[tuple[int, int]]:
        """The cell and place of each, by the identity alone, which is all that a failure has."""
        cells, is_current = self._locate(rows)
        places = np.flatnonzero((cells != MISSING) & is_current)
        return zip(cells[places].tolist(), places.tolist(), strict=True)

    def _locate(self, rows: pa.Table) -> tuple[_Indices, NDArray[np.bool_]]:
        """Each row's cell or MISSING, and whether it is of the solver's present version."""
        instance = _places_in(self._fingerprints, rows["fingerprint"])
        variant = _places_in(pa.array(self.variants, pa.string()), rows["variant"])
        seeds = rows["seed"].to_numpy()
        nearest = np.searchsorted(self._seeds, seeds, sorter=self._seed_order)
        seed = self._seed_order.take(nearest, mode="clip")
        takes_start = np.array([entrant.takes_start for entrant in self._entrants])[variant]
        start_hashes = np.where(takes_start, instance, MISSING)
        is_ours = (instance != MISSING) & (variant != MISSING) & (self._seeds[seed] == seeds)
        is_ours &= _places_in(pa.array([self.budget]), rows["budget"]) != MISSING
        is_ours &= _agree(rows["start_hash"], self._start_hashes, start_hashes)
        cells = np.ravel_multi_index((instance, seed, variant), self.value.shape, mode="clip")
        solver_hashes = pa.array([entrant.solver_hash for entrant in self._entrants], pa.string())
        return np.where(is_ours, cells, MISSING), _agree(
            rows["solver_hash"], solver_hashes, variant
        )


def _as_table(rows: list[Row], columns: list[str]) -> pa.Table:
    return pa.Table.from_pylist(rows, pa.schema(map(RUNS.field, columns)))


def _places_in(labels: pa.Array, column: pa.ChunkedArray) -> _Indices:
    return np.asarray(pc.index_in(column, labels).fill_null(MISSING).to_numpy(), np.intp)


def _agree(column: pa.ChunkedArray, hashes: pa.Array, places: _Indices) -> NDArray[np.bool_]:
    """Whether each row has the hash in its place, or none where that place is MISSING."""
    expected = hashes.take(pa.array(places, mask=places == MISSING))
    return np.asarray(pc.equal(column.fill_null(""), expected.fill_null("")).to_numpy())


def _last_of_each(cells: _Indices) -> _Indices:
    """Their places, in order."""
    _, from_the_end = np.unique(cells[::-1], return_index=True)
    return np.sort(len(cells) - 1 - from_the_end)
