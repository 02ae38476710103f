"""Variants ranked by their mean distance from the best value, or by their time to a target."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.analysis.measures import Measures, Results, measure
from fsrun.analysis.problems import Described, Problem, described
from fsrun.analysis.tables import Column
from fsrun.analysis.targets import TargetTimes, target_times
from fsrun.analysis.traces import Floats
from fsrun.notices import counted, listed
from fsrun.results.grid import Grid
from fsrun.solvers.budget import Budget


@dataclass(frozen=True)
class Standing:
    variant: str
    rank: int  # shared on a tie
    runs: int
    hits: int
    means: dict[str, float]  # of each of the measures' values

    @property
    def score(self) -> float:
        """What it is ranked by, in per cent."""
        return self.means["score"]


@dataclass(frozen=True)
class Ranking:
    standings: list[Standing]
    measures: Measures

    @property
    def names(self) -> list[str]:
        return [standing.variant for standing in self.standings]

    @property
    def distance(self) -> str:
        """What the score is called."""
        measures = self.measures
        return score_name(measures.problem, measures.published, measures.timing)

    @property
    def problem(self) -> str:
        return self.measures.problem.label

    @property
    def definition(self) -> str:
        """Of the score."""
        if timing := self.measures.timing:
            limit = "the time limit" if timing.is_timed else "the instance's longest run"
            return f"PAR2: the time to the target, in per cent of {limit}; a miss counts as 200."
        return distance_definition(self.measures.problem, self.measures.published)

    @property
    def caveat(self) -> str:
        """The end of a sentence that names the leaders, if their values hide failures."""
        counts = dict(zip(self.measures.variants, self.measures.forfeits.tolist(), strict=True))
        leaders = (s.variant for s in self.standings if s.rank == 1 and counts[s.variant])
        failed = [f"{name} failed {counted(counts[name], 'task')}" for name in leaders]
        return (
            f", but {listed(failed)} that others solved, which no mean includes" if failed else ""
        )

    @property
    def misses(self) -> list[str]:
        """A sentence on the failed runs that are ranked, if there are any."""
        counts = zip(self.measures.variants, self.measures.failures.tolist(), strict=True)
        failed = [f"{count:,} of {name}" for name, count in counts if count]
        return [f"Failed runs count as misses: {listed(failed)}."] if failed else []

    @property
    def is_plain(self) -> bool:
        """Whether the score is the plain makespan's distance, which needs no introduction."""
        return self.measures.problem.is_classic and not self.measures.timing

    @property
    def value_digits(self) -> int:
        """The decimal places of a mean value."""
        return min(max(instance.decimals for instance in self.measures.instances) + 1, 4)


def score_name(problem: Problem, is_published: bool, timing: TargetTimes | None) -> str:
    if timing:
        return "PAR2"
    if problem.objective.counts_lateness:
        return "excess"
    return "rpd" if is_published else "gap"


def distance_definition(problem: Problem, is_published: bool) -> str:
    name, noun = score_name(problem, is_published, timing=None), problem.noun
    best = f"best published {noun}" if is_published else f"best {noun} found here"
    if not problem.objective.counts_lateness:
        return f"{name}: above the {best}."
    work = f"total {'weighted ' * problem.objective.is_weighted}processing time"
    return f"{name}: above the {best}, in per cent of that plus the jobs' {work}."


class _PartOfSweep(NamedTuple):
    problem: Problem
    instances: Sequence[Described]
    variants: Sequence[str]
    value: NDArray[np.int64]
    failed: NDArray[np.bool_]
    seconds: Floats
    target_times: TargetTimes | None


def rank_sweep(grid: Grid) -> list[Ranking]:
    """One for each problem that has a result, that with the most instances first."""
    by_problem: dict[str, list[int]] = {}
    done = grid.done
    for index in np.flatnonzero((done | grid.failed).any(axis=(1, 2))).tolist():
        by_problem.setdefault(grid.instances[index].model.label, []).append(index)
    largest_first = sorted(by_problem.items(), key=lambda item: -len(item[1]))
    return [
        rank_variants(_part(grid, label, indices))
        for label, indices in largest_first
        if done[indices].any()
    ]


def _part(grid: Grid, problem: str, indices: list[int]) -> _PartOfSweep:
    instances = [described(grid.instances[index]) for index in indices]
    which = indices if len(indices) < len(grid.instances) else slice(None)  # which copies nothing
    seconds, times = grid.seconds[which], None
    if grid.has_target:
        budget, targets = Budget.of_label(grid.budget), grid.target[which]
        times = target_times(budget, instances, targets, grid.reached[which], seconds)
    outcomes = grid.value[which], grid.failed[which], seconds, times
    return _PartOfSweep(Problem.labelled(problem), instances, grid.variants, *outcomes)


def rank_variants(results: Results) -> Ranking:
    measures = measure(results)
    means = {name: np.nanmean(values, axis=0) for name, values in measures.values.items()}
    score = means["score"].round(9)  # so that the order of a sum cannot break a tie
    tie_break = means.get("shortfall", score).round(9)  # among those that always miss a target
    keys = list(zip(score.tolist(), tie_break.tolist(), strict=True))
    ordered = sorted(keys)
    standings = [
        Standing(
            variant,
            rank=1 + bisect_left(ordered, keys[index]),
            runs=int(measures.runs[:, index].sum()),
            hits=int(measures.hits[:, index].sum()),
            means={name: float(mean[index]) for name, mean in means.items()},
        )
        for index, variant in enumerate(measures.variants)
    ]
    return Ranking(sorted(standings, key=lambda standing: standing.rank), measures)


def ranking_columns(ranking: Ranking, limit: int | None = None) -> list[Column]:
    standings = ranking.standings[:limit]

    def mean(title: str, name: str, digits: int, drop_order: int, scale: int = 1) -> Column:
        means = [scale * standing.means[name] for standing in standings]
        return Column(title, [m if math.isfinite(m) else None for m in means], digits, drop_order)

    hits = Column("hits", [standing.hits for standing in standings], 0, drop_order=2)
    if ranking.measures.timing:
        measures = [mean("success %", "success", 1, 2), mean("shortfall %", "shortfall", 3, 3)]
    elif "b_upper" in ranking.measures.values:
        measures = [
            mean("b_upper %", "b_upper", 3, 3, scale=100),
            mean("o_upper", "o_upper", 1, 5),
            mean("b_lower %", "b_lower", 3, 6, scale=100),
            mean("o_lower", "o_lower", 1, 7),
            hits,
        ]
    else:
        heading = ranking.measures.problem.objective.heading
        measures = [mean(heading, "value", ranking.value_digits, 3), hits]
    runs = Column("runs", [standing.runs for standing in standings], 0, drop_order=1)
    return [
        Column("#", [standing.rank for standing in standings], 0),
        Column("variant", [standing.variant for standing in standings]),
        mean(f"{ranking.distance} %", "score", 3, 0),
        *measures,
        mean("seconds", "seconds", 4, 4),
        *([] if ranking.measures.comparable else [runs]),
    ]


def explain_measures(ranking: Ranking) -> list[str]:
    if ranking.measures.timing:
        return [
            ranking.definition,
            "success: runs that reach the target. shortfall: above it at the end, or else 0.",
            *ranking.misses,
        ]
    best = "the best" if ranking.measures.problem.objective.counts_lateness else "it"
    lines = [f"{ranking.definition} hits: runs that reach {best}."]
    if "b_upper" in ranking.measures.values:
        lines.append("b, o: above the original upper and lower bounds, in per cent and in time.")
    return lines
