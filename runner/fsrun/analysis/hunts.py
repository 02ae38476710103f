"""How a hunt went. Its tasks go on from each other, so they are added up and never compared."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fsrun.analysis.measures import percent_above
from fsrun.analysis.problems import DESCRIBING, Described, Problem
from fsrun.analysis.traces import Floats, Traces

COLUMNS = [*DESCRIBING, "problem", "variant", "seed", "started_from"]
COLUMNS += ["start_hash", "start_value", "ub_best", "optimal", "trace_seconds", "trace_value"]
COLUMNS += ["start_seconds", "search_seconds", "cpu_seconds", "finished_at"]
_SHORTEST_TASK = 1e-3  # seconds; a moment since 1970 is too coarse to tell much less


class Spending(NamedTuple):
    """The CPU time that tasks had used by each moment at which one of them began or ended."""

    moments: Floats  # as all moments here, in seconds since 1970
    seconds: Floats

    @classmethod
    def of(cls, runs: pa.Table) -> "Spending":
        begins, ends = _spans(runs)
        shares = runs["cpu_seconds"].to_numpy() / (ends - begins)
        moments = np.concatenate([begins, ends])
        order = np.argsort(moments)
        busy_cpus = np.concatenate([shares, -shares])[order].cumsum().clip(min=0)
        used = np.append(0, busy_cpus[:-1] * np.diff(moments[order]))
        return cls(moments[order], used.cumsum())

    @property
    def total(self) -> float:
        return float(self.seconds[-1])

    def by(self, moments: float | Floats) -> Floats:
        return np.asarray(np.interp(moments, self.moments, self.seconds))


@dataclass(frozen=True)
class Course:
    """The hunt on one instance."""

    about: Described
    published: int | None  # the lowest value that a task was measured against
    is_proven: bool
    tasks: int
    spending: Spending
    values: NDArray[np.int64]  # the start, and then each better one
    moments: Floats  # of those
    own_best: float  # the least value that a task found, and was not given
    found_at: float  # when a task came upon the best value; infinite if it was only given
    record_at: float  # when one first came upon a value below the published one; likewise

    @property
    def start(self) -> int:
        return int(self.values[0])

    @property
    def best(self) -> int:
        return int(self.values[-1])

    @property
    def is_own_work(self) -> bool:
        return math.isfinite(self.found_at)

    @property
    def is_record(self) -> bool:
        return math.isfinite(self.record_at)

    def best_after(self, seconds: Floats, spending: Spending) -> NDArray[np.int64]:
        """After so much CPU time, be it the instance's own or the whole hunt's."""
        return self.values[np.searchsorted(spending.by(self.moments[1:]), seconds, "right")]


@dataclass(frozen=True)
class Hunt:
    """All hunting for one problem, in however many sittings and folders."""

    problem: Problem
    runs: pa.Table
    instances: list[Described]
    names_problem: bool

    @property
    def title(self) -> str:
        return f"The hunt for {self.problem.label}" if self.names_problem else "The hunt"

    @cached_property
    def spending(self) -> Spending:
        return Spending.of(self.runs)

    @cached_property
    def courses(self) -> list[Course]:
        """The furthest below its published value first, and those without one last."""

        def gap(course: Course) -> float:
            if course.published is None:
                return math.inf
            return float(percent_above(course.best, course.published, course.about.cushion))

        courses = (
            _course(about, self.runs.filter(pc.field("fingerprint") == about.fingerprint))
            for about in self.instances
        )
        return sorted(courses, key=gap)

    @cached_property
    def is_published(self) -> bool:
        return all(course.published is not None for course in self.courses)

    def distances(self, course: Course, values: NDArray[np.int64]) -> Floats:
        """In per cent above the published value, or if an instance lacks one, the best found."""
        reference = course.published if self.is_published else course.best
        return percent_above(values, reference, course.about.cushion)


def _spans(runs: pa.Table) -> tuple[Floats, Floats]:
    ends = runs["finished_at"].cast(pa.int64()).to_numpy() / 1e6
    lengths = runs["start_seconds"].to_numpy() + runs["search_seconds"].to_numpy()
    return ends - np.maximum(lengths, _SHORTEST_TASK), ends


def _first_task(runs: pa.Table, begins: Floats, ends: Floats) -> int:
    """A task from scratch may begin just before the one that has the given solution."""
    has_given = pc.is_valid(runs["started_from"]).to_numpy() & (begins < ends.min())
    return int(np.where(has_given, begins, np.inf).argmin() if has_given.any() else begins.argmin())


def _course(about: Described, runs: pa.Table) -> Course:
    begins, ends = _spans(runs)
    traces, first = Traces.of(runs, np.arange(runs.num_rows)), _first_task(runs, begins, ends)
    moments = begins.repeat(traces.lengths) + traces.seconds
    starts, published = runs["start_value"].to_numpy(), pc.min(runs["ub_best"]).as_py()
    is_from_scratch = pc.is_null(runs["start_hash"]).to_numpy().repeat(traces.lengths)
    is_own_work = is_from_scratch | (traces.values < starts.repeat(traces.lengths))

    def first_found(below: int) -> float:
        return float(moments.min(where=is_own_work & (traces.values < below), initial=np.inf))

    order = np.argsort(moments, kind="stable")
    bests = np.minimum.accumulate(np.append(starts[first], traces.values[order]))
    is_new = np.append(True, np.diff(bests) < 0)
    return Course(
        about,
        published,
        is_proven=pc.any(runs["optimal"]).as_py(),
        tasks=runs.num_rows,
        spending=Spending.of(runs),
        values=bests[is_new],
        moments=np.append(begins[first], moments[order])[is_new],
        own_best=int(traces.values[is_own_work].min()) if is_own_work.any() else math.inf,
        found_at=first_found(below=int(bests[-1]) + 1),
        record_at=math.inf if published is None else first_found(below=published),
    )
