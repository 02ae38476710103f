"""Stored runs from any folders, and which of them count."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fsrun.analysis.failures import standing_failures
from fsrun.analysis.narrowing import ANY_PROBLEM, ProblemFilter, Stored, named, of_problems
from fsrun.analysis.problems import Described, cushion_of
from fsrun.analysis.study import Study, studies_of
from fsrun.analysis.targets import has_target
from fsrun.notices import counted, listed, warn
from fsrun.problem.instance import Instance
from fsrun.results.instances import kept_instance
from fsrun.results.schema import IDENTITY
from fsrun.results.store import read_table
from fsrun.results.tuning_files import read_question
from fsrun.solvers.budget import PROOF_LABEL


@dataclass(frozen=True)
class Archive:
    folders: list[Path]
    problems: list[str]  # of the runs and the failures
    runs: pa.Table
    compared: pa.Table  # those of them that count: each task once, by its solver's last version
    raced: pa.Table  # likewise, but of a tuning's search, which are compared with nothing
    failures: pa.Table
    failed_tasks: pa.Table  # those of them that count, as no run has made up for them
    remarks: list[str]  # on what was left out

    @property
    def is_mixed(self) -> bool:
        return len(self.problems) > 1

    def studies(self) -> list[Study]:
        """The largest first."""
        return self._studies_of(self.compared, is_raced=False)

    def races(self) -> list[Study]:
        return self._studies_of(self.raced, is_raced=True)

    def _studies_of(self, runs: pa.Table, is_raced: bool) -> list[Study]:
        failed = self.failed_tasks.filter(pc.equal(self.failed_tasks["is_raced"], is_raced))
        return [
            replace(study, instances=self._cushioned(study), is_among_others=self.is_mixed)
            for study in studies_of(runs, failed)
        ]

    def instance(self, about: Described) -> Instance | None:
        kept = (kept_instance(folder, about.fingerprint, about.name) for folder in self.folders)
        # A folder's copy may have names where the catalogue's has none.
        return max(filter(None, kept), key=lambda copy: bool(copy.job_names), default=None)

    def _cushioned(self, study: Study) -> list[Described]:
        if not study.problem.objective.counts_lateness:
            return study.instances
        instances, missing = [], []
        for about in study.instances:
            if instance := self.instance(about):
                cushion = cushion_of(instance)
            elif about not in study.solved:
                cushion = 0  # it has no value to take a per cent of
            else:
                cushion = self._estimated_cushion(about)
                missing.append(about.name)
            instances.append(about._replace(cushion=cushion))
        if missing:
            warn(
                f"The times of {listed(missing)} are not in the folder's instances/, so the "
                "excess rests on an estimate of the processing time."
            )
        return instances

    def _estimated_cushion(self, about: Described) -> float:
        """As if every weight were 1, and the shop always as busy as it can be."""
        runs = self.runs.select(["fingerprint", "cmax", "decimals"])
        runs = runs.filter(pc.equal(runs["fingerprint"], about.fingerprint))
        weight = 10.0 ** (about.decimals - runs["decimals"][0].as_py())
        return float(weight * min(about.n, about.m) * pc.min(runs["cmax"]).as_py())


def load_archive(
    folders: list[Path],
    variants: list[str],
    instances: list[str],
    budget: str | None,
    problems: ProblemFilter = ANY_PROBLEM,
    is_optional: bool = False,
) -> Archive:
    """Empty lists choose everything. If runs are optional, a problem or instance need have none."""
    stored = Stored(
        pa.concat_tables(_rows_in(folder, place) for place, folder in enumerate(folders)),
        pa.concat_tables(
            _rows_in(folder, place, failures=True) for place, folder in enumerate(folders)
        ),
    )
    stored = of_problems(stored, problems, is_optional)
    choices = {"variant": variants, "instance": instances, "budget": [budget] if budget else []}
    for column, words in choices.items():
        if words:
            may_lack = is_optional and column == "instance"
            stored = named(stored, column, words, may_lack, problems.words)
    held, remarks, parts = stored.problems, list[str](), []
    is_mixed = len(held) > 1
    for label in held:  # apart, as a solver may have changed between one problem and the next
        left_out: list[str] = []
        parts.append(_counting(stored.only([label]) if is_mixed else stored, left_out))
        remarks += [f"{label.capitalize()}: {text}" if is_mixed else text for text in left_out]
    counting = pa.concat_tables(parts or [stored.runs])
    raced = counting.filter(counting["is_raced"])
    compared = counting.filter(pc.invert(counting["is_raced"])) if raced.num_rows else counting
    failed = standing_failures(counting, stored.failures)
    return Archive(folders, held, stored.runs, compared, raced, stored.failures, failed, remarks)


def _counting(stored: Stored, remarks: list[str]) -> pa.Table:
    runs = stored.runs
    finished, failed = ({*table["variant"].unique().to_pylist()} for table in stored)
    attempts = stored.failures.group_by(["variant", "budget"]).aggregate([]).to_pylist()
    aiming = {row["variant"] for row in attempts if has_target(row["budget"])}
    for name in sorted(failed - finished):
        outcome = "has missed its target every time" if name in aiming else "is not ranked"
        remarks.append(f"{name} has only failed, so it {outcome}.")
    is_a_task = pc.not_equal(runs["budget"], PROOF_LABEL)
    tasks = runs if pc.all(is_a_task).as_py() else runs.filter(is_a_task)
    return _each_task_once(_latest_solvers(tasks, remarks), remarks)


def _rows_in(folder: Path, place: int, failures: bool = False) -> pa.Table:
    rows, tuning = read_table(folder, failures), read_question(folder)
    for column, key in (("is_raced", "instances"), ("is_held_out", "test_instances")):
        marks = pa.array(np.zeros(rows.num_rows, bool))
        if tuning:  # a later sweep may have added other runs to its folder
            is_listed = pc.is_in(rows["fingerprint"], pa.array(tuning[key], pa.string()))
            marks = pc.and_(is_listed, pc.equal(rows["budget"], tuning["budget"]))
        rows = rows.append_column(column, marks)
    return rows.append_column("folder", pa.array(np.full(rows.num_rows, place)))


def _latest_solvers(runs: pa.Table, remarks: list[str]) -> pa.Table:
    """A built-in solver's first revision has no hash."""
    hashes = pc.fill_null(runs["solver_hash"], "")
    versions = runs.select(["variant", "finished_at"]).append_column("hash", hashes)
    last_runs = versions.group_by(["variant", "hash"]).aggregate([("finished_at", "max")])
    by_age = last_runs.sort_by("finished_at_max").to_pylist()
    counts, is_kept = Counter(v["variant"] for v in by_age), np.ones(runs.num_rows, bool)
    for name, latest in {
        v["variant"]: v["hash"] for v in by_age if counts[v["variant"]] > 1
    }.items():
        is_old = pc.and_(pc.equal(runs["variant"], name), pc.not_equal(hashes, latest)).to_numpy()
        remarks.append(
            f"Left out {counted(int(is_old.sum()), 'run')} of earlier versions of {name}."
        )
        is_kept &= ~is_old
    return runs if is_kept.all() else runs.filter(is_kept)


def _each_task_once(runs: pa.Table, remarks: list[str]) -> pa.Table:
    """Its last run, in the first folder that has one."""
    steps = [
        ([*IDENTITY, "folder"], "max", "that the same folder has run again since"),
        ([*IDENTITY, "is_raced"], "min", "that an earlier folder has too"),
    ]
    for keys, which, why in steps:
        numbered = runs.select(keys).append_column("row", pa.array(np.arange(runs.num_rows)))
        kept = numbered.group_by(keys).aggregate([("row", which)])[f"row_{which}"].to_numpy()
        if repeats := runs.num_rows - len(kept):
            remarks.append(f"Left out {counted(repeats, 'run')} {why}.")
            runs = runs.take(np.sort(kept))
    return runs
