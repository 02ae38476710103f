"""Stored runs from any folders, sorted by the kind of work that they are of."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fsrun.analysis import hunts
from fsrun.analysis.counting import counting_runs, one_of_each
from fsrun.analysis.failures import standing_failures
from fsrun.analysis.hunts import Hunt
from fsrun.analysis.narrowing import ANY_PROBLEM, ProblemFilter, Stored, named, of_problems
from fsrun.analysis.problems import Described, Problem, cushion_of, instances_by_problem
from fsrun.analysis.study import Study, studies_of
from fsrun.analysis.unmarked import marked
from fsrun.notices import listed, warn
from fsrun.problem.instance import Instance
from fsrun.results.bounds import holds_proofs
from fsrun.results.instances import kept_instance
from fsrun.results.store import read_table
from fsrun.results.tuning_files import read_question
from fsrun.solvers.budget import HUNT_LABEL, PROOF_LABEL

_UNRANKED = pc.field("budget").isin([HUNT_LABEL, PROOF_LABEL])


@dataclass(frozen=True)
class Archive:
    folders: list[Path]
    problems: list[str]  # of the runs and the failures
    runs: pa.Table
    compared: pa.Table  # those of them that count: each task once, by its solver's last version
    raced: pa.Table  # likewise, but of a tuning's search, which are compared with nothing
    unranked: pa.Table  # the tasks of hunts and proofs, which go on from each other
    failures: pa.Table
    failed_tasks: pa.Table  # those of them that count, as no run has made up for them
    remarks: list[str]  # on what was left out

    def names_problem(self, problem: Problem) -> bool:
        """The plain makespan goes without saying, while it is alone."""
        return len(self.problems) > 1 or not problem.is_classic

    def studies(self) -> list[Study]:
        """The largest first."""
        return self._studies_of(self.compared, is_raced=False)

    def races(self) -> list[Study]:
        return self._studies_of(self.raced, is_raced=True)

    def _studies_of(self, runs: pa.Table, is_raced: bool) -> list[Study]:
        failed = self.failed_tasks.filter(pc.equal(self.failed_tasks["is_raced"], is_raced))
        return [
            replace(
                study,
                instances=self._cushioned(study.problem, study.instances, study.solved),
                names_problem=self.names_problem(study.problem),
            )
            for study in studies_of(runs, failed)
        ]

    def hunts(self) -> list[Hunt]:
        """One for each problem."""
        runs = self.unranked.filter(pc.field("budget") == HUNT_LABEL).select(hunts.COLUMNS)
        # One folder may be a copy of another.
        runs = one_of_each(runs, ["fingerprint", "seed", "finished_at"], "min")
        found = []
        for label, solved in instances_by_problem(runs).items():
            problem, own = Problem.labelled(label), runs.filter(pc.field("problem") == label)
            instances = self._cushioned(problem, solved, solved)
            found.append(Hunt(problem, own, instances, self.names_problem(problem)))
        return found

    def instance(self, about: Described) -> Instance | None:
        kept = (kept_instance(folder, about.fingerprint, about.name) for folder in self.folders)
        # A folder's copy may have names where the catalogue's has none.
        return max(filter(None, kept), key=lambda copy: bool(copy.job_names), default=None)

    def _cushioned(
        self, problem: Problem, instances: list[Described], solved: list[Described]
    ) -> list[Described]:
        if not problem.objective.counts_lateness:
            return instances
        cushioned, missing = [], []
        for about in instances:
            if instance := self.instance(about):
                cushion = cushion_of(instance)
            elif about not in solved:
                cushion = 0  # it has no value to take a per cent of
            else:
                cushion = self._estimated_cushion(about)
                missing.append(about.name)
            cushioned.append(about._replace(cushion=cushion))
        if missing:
            warn(
                f"The times of {listed(missing)} are not in the folder's instances/, so the "
                "excess rests on an estimate of the processing time."
            )
        return cushioned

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
    each = [_stored_in(folder, place) for place, folder in enumerate(folders)]
    stored = Stored(*map(pa.concat_tables, zip(*each, strict=True)))
    stored = of_problems(stored, problems, is_optional)
    choices = {"variant": variants, "instance": instances, "budget": [budget] if budget else []}
    for column, words in choices.items():
        if words:
            may_lack = is_optional and column == "instance"
            stored = named(stored, column, words, may_lack, problems.words)
    tasks = Stored(*(_where(rows, ~_UNRANKED) for rows in stored))
    counting, remarks = counting_runs(tasks, stored.problems)
    return Archive(
        folders,
        stored.problems,
        stored.runs,
        compared=_where(counting, ~pc.field("is_raced")),
        raced=_where(counting, pc.field("is_raced")),
        unranked=_where(stored.runs, _UNRANKED),
        failures=stored.failures,
        failed_tasks=standing_failures(counting, tasks.failures),
        remarks=remarks,
    )


def _where(rows: pa.Table, condition: pc.Expression) -> pa.Table:
    """Without a copy if all meet it, as there may be millions."""
    exceptions = rows.select(["budget", "is_raced"]).filter(~condition)
    return rows.filter(condition) if exceptions.num_rows else rows


def _stored_in(folder: Path, place: int) -> Stored:
    """With the columns `is_raced`, `is_held_out` and `folder`, which is its place in the list."""
    stored = Stored(read_table(folder), read_table(folder, failures=True))
    if not (tuning := read_question(folder)):
        stored = marked(stored, PROOF_LABEL if holds_proofs(folder) else HUNT_LABEL)

    def with_origin(rows: pa.Table) -> pa.Table:
        for column, key in (("is_raced", "instances"), ("is_held_out", "test_instances")):
            marks = pa.array(np.zeros(rows.num_rows, bool))
            if tuning:  # a later sweep may have added other runs to its folder
                is_listed = pc.is_in(rows["fingerprint"], pa.array(tuning[key], pa.string()))
                marks = pc.and_(is_listed, pc.equal(rows["budget"], tuning["budget"]))
            rows = rows.append_column(column, marks)
        return rows.append_column("folder", pa.array(np.full(rows.num_rows, place)))

    return Stored(*map(with_origin, stored))
