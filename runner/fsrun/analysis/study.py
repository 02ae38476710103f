"""Stored runs, sorted into the sets that may be compared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fsrun.analysis.problems import DESCRIBING, Described, Problem
from fsrun.analysis.targets import TargetTimes, target_times
from fsrun.analysis.traces import Floats, Traces
from fsrun.results import fairness
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import NAMES

_AXES = ["instance", "fingerprint", "n", "m", "seed", "start_hash", "variant"]


@dataclass(frozen=True)
class Study:
    """The runs of one problem and budget, all from scratch or all from given solutions.

    The arrays are over [instance, repeat, variant]. A repeat is a seed and any given start.
    """

    problem: Problem
    budget: str
    is_given: bool
    runs: pa.Table
    instances: list[Described]
    variants: list[str]
    rows: NDArray[np.intp]  # into `runs`; -1 for none
    failures: pa.Table
    failure_rows: NDArray[np.intp]  # likewise
    names_problem: bool = False  # in its title

    @property
    def title(self) -> str:
        terms = f"{self.budget}{', from given solutions' * self.is_given}"
        if not self.names_problem:
            return f"Budget {terms}"
        return f"{self.problem.label.capitalize()}, budget {terms}"

    @property
    def value(self) -> NDArray[np.int64]:
        return np.where(self.rows >= 0, self.runs["value"].to_numpy()[self.rows], -1)

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Where the last attempt failed. An earlier run may have left a value."""
        return self.failure_rows >= 0

    @cached_property
    def solved(self) -> list[Described]:
        """The instances without those that have only failures."""
        return [self.instances[i] for i in np.flatnonzero((self.rows >= 0).any(axis=(1, 2)))]

    @property
    def seconds(self) -> Floats:
        return self.floats("start_seconds") + self.floats("search_seconds")

    def floats(self, column: str) -> Floats:
        return np.asarray(self.runs[column].to_numpy()[self.rows], float)

    def revision_of(self, variant: int) -> str | None:
        """Of a built-in solver, whose first is "". None for an own solver."""
        table, row = self.runs, int(self.rows[:, :, variant].max())
        if row < 0:
            table, row = self.failures, int(self.failure_rows[:, :, variant].max())
        version: str = table["solver_hash"][row].as_py() or ""
        return version if not version or version.startswith("revision-") else None

    @property
    def limit(self) -> Budget:
        return Budget.of_label(self.budget)

    @cached_property
    def target_times(self) -> TargetTimes | None:
        if self.runs["target"].null_count:
            return None
        done = self.rows >= 0
        # The best published value may have moved between sweeps. All runs passed the easiest.
        targets = self.runs["target"].to_numpy()[self.rows].max(axis=(1, 2), where=done, initial=0)
        reached = np.full(done.shape, np.inf)
        reached[done] = Traces.of(self.runs, self.rows[done]).seconds_to(targets[done.nonzero()[0]])
        reached[self.failed] = np.inf
        seconds = np.where(done, self.seconds, 0)
        return target_times(self.limit, self.instances, targets, reached, seconds)

    @cached_property
    def unfairness(self) -> list[str]:
        budget, rows = self.limit, self.rows[self.rows >= 0]
        runs = self.runs.select(["variant", "n", "m", *fairness.COLUMNS])
        flawed = (
            (flaw, run["variant"])
            for run in (runs.take(rows).to_pylist() if budget.is_timed else ())
            if (flaw := fairness.flaw_of(run, budget.seconds(run["n"], run["m"]) or 0))
        )
        return fairness.flaws_in_words(flawed, len(rows))

    @property
    def is_of_a_tuning(self) -> bool:
        return bool(pc.all(pc.or_(self.runs["is_raced"], self.runs["is_held_out"])).as_py())

    def only(self, instances: Sequence[int], variants: Sequence[int]) -> "Study":
        return replace(
            self,
            instances=[self.instances[index] for index in instances],
            variants=[self.variants[index] for index in variants],
            rows=self.rows[list(instances)][:, :, list(variants)],
            failure_rows=self.failure_rows[list(instances)][:, :, list(variants)],
        )


def studies_of(runs: pa.Table, failures: pa.Table) -> list[Study]:
    """The largest first."""
    problem_and_budget = _codes(runs["problem"]) * runs.num_rows + _codes(runs["budget"])
    keys = problem_and_budget * 2 + pc.is_valid(runs["start_hash"]).to_numpy()
    order = np.argsort(keys, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
    groups.sort(key=len, reverse=True)
    return [_study(runs if len(groups) == 1 else runs.take(rows), failures) for rows in groups]


def _codes(column: pa.ChunkedArray) -> NDArray[np.intp]:
    """Equal values get equal numbers, from 0 in the order of their first rows."""
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    return np.asarray(encoded.indices.to_numpy(), np.intp)


def _failures_beside(runs: pa.Table, failures: pa.Table) -> pa.Table:
    """Those of the same study. A variant with no run is in it only if it can miss a target."""
    budget = runs["budget"][0].as_py()
    belongs = (pc.field("problem") == runs["problem"][0]) & (pc.field("budget") == budget)
    belongs &= pc.field("start_hash").is_valid() == runs["start_hash"][0].is_valid
    if not Budget.of_label(budget).target:
        belongs &= pc.field("variant").isin(runs["variant"].unique())
    return failures.filter(belongs)


def _study(runs: pa.Table, failures: pa.Table) -> Study:
    if failures.num_rows:
        failures = _failures_beside(runs, failures)
    no_decimals = pa.array(np.zeros(failures.num_rows, np.int32))
    failed = failures.select(_AXES).append_column("value_decimals", no_decimals)
    tasks = pa.concat_tables([runs.select(failed.column_names), failed])
    instance, variant = _codes(tasks["fingerprint"]), _codes(tasks["variant"])
    repeats, repeat = np.unique(
        np.stack([instance, _codes(tasks["seed"]), _codes(tasks["start_hash"])], axis=1),
        axis=0,
        return_inverse=True,
    )
    repeat = repeat.ravel() - np.searchsorted(repeats[:, 0], instance)  # from 0 for each instance
    rows = np.full((instance.max() + 1, repeat.max() + 1, variant.max() + 1), -1, np.intp)
    failure_rows, cells = rows.copy(), np.stack([instance, repeat, variant])
    rows[tuple(cells[:, : runs.num_rows])] = np.arange(runs.num_rows)
    failure_rows[tuple(cells[:, runs.num_rows :])] = np.arange(failures.num_rows)

    about = tasks.select(DESCRIBING)
    firsts = about.take(np.unique(instance, return_index=True)[1]).to_pylist()
    instances = [Described(*row.values()) for row in firsts]
    variants = tasks["variant"].take(np.unique(variant, return_index=True)[1]).to_pylist()
    problem, budget = Problem.labelled(runs["problem"][0].as_py()), runs["budget"][0].as_py()
    is_given = runs["start_hash"][0].is_valid
    study = Study(
        problem, budget, is_given, runs, instances, variants, rows, failures, failure_rows
    )
    # In a fixed order, so that the report does not depend on which task finished first.
    built_in = {name: place for place, name in enumerate(NAMES)}
    return study.only(
        sorted(range(len(instances)), key=lambda i: (instances[i].n, instances[i].m, instances[i])),
        sorted(
            range(len(variants)),
            key=lambda v: (built_in.get(variants[v], len(built_in)), variants[v]),
        ),
    )
