"""Each variant's measures on each instance, over the tasks that all variants have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fsrun import catalogue
from fsrun.analysis.problems import Described, Problem
from fsrun.analysis.targets import TargetTimes
from fsrun.analysis.traces import Floats
from fsrun.results.rows import original_measures


class Results(Protocol):
    """One problem's arrays over [instance, seed, variant]. A missing run has a negative value."""

    @property
    def problem(self) -> Problem: ...
    @property
    def instances(self) -> Sequence[Described]: ...
    @property
    def variants(self) -> Sequence[str]: ...
    @property
    def value(self) -> NDArray[np.int64]: ...
    @property
    def failed(self) -> NDArray[np.bool_]: ...
    @property
    def seconds(self) -> Floats: ...
    @property
    def target_times(self) -> TargetTimes | None: ...


@dataclass(frozen=True)
class Measures:
    """Only the instances and variants that count are here."""

    problem: Problem
    instances: list[Described]
    variants: list[str]
    values: dict[str, Floats]  # [instance, variant], as means over seeds; NaN where it has no run
    runs: NDArray[np.int64]  # [instance, variant]
    hits: NDArray[np.int64]  # runs that reach the reference
    reference: NDArray[np.int64]  # [instance]
    counted: NDArray[np.bool_]  # over the axes of the results
    attempted: NDArray[np.bool_]  # likewise, with failed tasks even where values are ranked
    failures: NDArray[np.int64]  # [variant]: failed tasks that count as misses
    forfeits: NDArray[np.int64]  # [variant]: failed tasks that are left out, but another solved
    published: bool  # the reference is the best published value, not the best of these results
    comparable: bool  # all variants are judged on the same tasks
    left_out: int  # runs set aside for that
    timing: TargetTimes | None = None  # if some run stopped at its target; the score is then PAR2

    def column(self, measure: str, variant: str) -> Floats:
        return self.values[measure][:, self.variants.index(variant)]

    def by_size(self) -> dict[str, NDArray[np.intp]]:
        """The instances of each size, as in "50×20", smallest first."""
        sizes = np.array([(instance.n, instance.m) for instance in self.instances])
        return {
            f"{n}×{m}": np.flatnonzero((sizes == (n, m)).all(1))
            for n, m in np.unique(sizes, axis=0)
        }

    def by_size_and_all(self) -> dict[str, NDArray[np.intp]]:
        return self.by_size() | {"all": np.arange(len(self.instances))}


class RunScores(NamedTuple):
    values: Floats  # over the axes of the results; NaN for a missing run
    published: bool
    timing: TargetTimes | None


def percent_above(values: Any, reference: Any, cushion: Any) -> Floats:
    """An instance whose times are all zero has nothing but its unit to take a per cent of."""
    return np.asarray(100.0 * (values - reference) / np.maximum(reference + cushion, 1))


def cushions(instances: Sequence[Described]) -> Floats:
    return np.array([instance.cushion for instance in instances], float)


def means_over_seeds(values: NDArray[np.generic], counted: NDArray[np.bool_]) -> Floats:
    """From [instance, seed, variant] to [instance, variant]; NaN where no run counts."""
    runs = counted.sum(axis=1)
    return np.asarray(values.sum(axis=1, where=counted, dtype=float) / np.where(runs, runs, np.nan))


def _references(
    instances: Sequence[Described], value: NDArray[np.int64]
) -> tuple[NDArray[np.int64], list[catalogue.Entry]]:
    """The published values with their entries, or if one is lacking, the best of these values."""
    entries = [entry for i in instances if (entry := catalogue.look_up(i.fingerprint))]
    if len(entries) == len(instances):
        return np.array([entry.ub_best for entry in entries], np.int64), entries
    return value.min(axis=(1, 2), where=value >= 0, initial=np.iinfo(np.int64).max), []


def _stopping_times(results: Results, counted: NDArray[np.bool_]) -> TargetTimes | None:
    """None if no run stopped at a target, so that final values compare."""
    times = results.target_times
    return times if times and times.succeeded[counted].any() else None


def run_scores(results: Results) -> RunScores:
    """Of all runs, and not only of the tasks that all variants have."""
    value = results.value
    reference, entries = _references(results.instances, value)
    is_scored = value >= 0
    if timing := _stopping_times(results, is_scored):
        scores, is_scored = timing.par2, is_scored | results.failed
    else:
        cushion = cushions(results.instances)
        scores = percent_above(value, reference[:, None, None], cushion[:, None, None])
    return RunScores(np.where(is_scored, scores, np.nan), bool(entries), timing)


def _shared(tasks: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Those that all variants have, if they have any at all."""
    return np.asarray(tasks[:, :, tasks.any(axis=(0, 1))].all(axis=2, keepdims=True) & tasks)


def measure(results: Results) -> Measures:
    """The instance is the unit: its seeds are averaged first.

    A failed task is a miss where times to a target are ranked, and has no place among values.
    """
    done, failed = results.value >= 0, results.failed
    tried = done | failed
    shared = _shared(tried)
    timing = _stopping_times(results, shared | _shared(done) if shared.any() else tried)
    scored = tried if timing else done
    present, common = scored.any(axis=(0, 1)), _shared(scored)
    counted = common if common.any() else scored
    forfeited = ~scored & failed & done.any(axis=2, keepdims=True)
    used = counted.any(axis=(1, 2))
    instances = [results.instances[index] for index in np.flatnonzero(used).tolist()]

    def kept(values: NDArray[Any]) -> NDArray[Any]:
        """Without needless copies, as a sweep may have millions of runs."""
        of_used = values if used.all() else values[used]
        return of_used if present.all() else of_used[:, :, present]

    mask, value = kept(counted), kept(results.value)
    runs = mask.sum(axis=1)

    def over_seeds(values: NDArray[np.generic]) -> Floats:
        return means_over_seeds(kept(values), mask)

    reference, entries = _references(instances, value)
    published = len(entries) == len(instances)
    ends: NDArray[Any] = results.value
    seconds = results.seconds
    if timing:  # a failure must not look better than any answer
        ends = np.where(failed, np.inf, ends)
        seconds = np.where(failed, timing.limits[:, None, None], seconds)
    mean = over_seeds(ends)
    values = {
        "rpd": percent_above(mean, reference[:, None], cushions(instances)[:, None]),
        "value": mean / np.array([10.0**instance.decimals for instance in instances])[:, None],
        "seconds": over_seeds(seconds),
    }
    values["score"] = values["rpd"]
    if timing:
        targets = timing.targets[:, None, None]
        above = percent_above(ends, targets, cushions(results.instances)[:, None, None])
        values["score"] = over_seeds(timing.par2)
        values["success"] = 100 * over_seeds(timing.succeeded)
        values["shortfall"] = over_seeds(np.maximum(above, 0))
    has_originals = published and entries and all(entry.ub_original for entry in entries)
    if has_originals and results.problem.is_classic:
        originals = np.array([(entry.lb_original, entry.ub_original) for entry in entries])
        values |= original_measures(mean, *originals.T[:, :, None])
    return Measures(
        results.problem,
        instances,
        [results.variants[index] for index in np.flatnonzero(present).tolist()],
        values,
        runs,
        hits=(mask & (value >= 0) & (value <= reference[:, None, None])).sum(axis=1),
        reference=reference,
        counted=counted,
        attempted=_shared(tried & present),
        failures=(counted & failed).sum(axis=(0, 1))[present] * bool(timing),
        forfeits=forfeited.sum(axis=(0, 1))[present],
        published=published,
        comparable=bool(common.any()),
        left_out=int(scored.sum() - counted.sum()),
        timing=timing,
    )
