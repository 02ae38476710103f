"""Variants ranked by their mean distance from the best value."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.analysis.measures import Floats, Measures, Results, measure
from fsrun.analysis.problems import Described, Problem, described
from fsrun.analysis.tables import Column
from fsrun.results.grid import Grid


@dataclass(frozen=True)
class Standing:
    variant: str
    rank: int  # shared on a tie
    runs: int
    hits: int
    means: dict[str, float]  # `rpd`, `seconds`, `value`, and any of the thesis's measures


@dataclass(frozen=True)
class Ranking:
    standings: list[Standing]
    measures: Measures

    @property
    def names(self) -> list[str]:
        return [standing.variant for standing in self.standings]

    @property
    def distance(self) -> str:
        """What the per cent above the reference is called."""
        if self.measures.problem.objective.counts_lateness:
            return "excess"
        return "rpd" if self.measures.published else "gap"

    @property
    def problem(self) -> str:
        return self.measures.problem.label

    @property
    def definition(self) -> str:
        """Of the distance."""
        problem = self.measures.problem
        noun = problem.noun
        best = f"best published {noun}" if self.measures.published else f"best {noun} found here"
        if not problem.objective.counts_lateness:
            return f"{self.distance}: above the {best}."
        work = f"total {'weighted ' * problem.objective.is_weighted}processing time"
        return f"{self.distance}: above the {best}, in per cent of that plus the jobs' {work}."

    @property
    def value_digits(self) -> int:
        """The decimal places of a mean value."""
        return min(max(instance.decimals for instance in self.measures.instances) + 1, 4)


class _PartOfSweep(NamedTuple):
    problem: Problem
    instances: Sequence[Described]
    variants: Sequence[str]
    value: NDArray[np.int64]
    seconds: Floats


def rank_sweep(grid: Grid) -> list[Ranking]:
    """One for each problem that has a result, that with the most instances first."""
    by_problem: dict[str, list[int]] = {}
    for index in np.flatnonzero(grid.done.any(axis=(1, 2))).tolist():
        by_problem.setdefault(grid.instances[index].model.label, []).append(index)
    parts = (
        _PartOfSweep(
            Problem.labelled(label),
            [described(grid.instances[index]) for index in indices],
            grid.variants,
            grid.value[indices],
            grid.seconds[indices],
        )
        for label, indices in sorted(by_problem.items(), key=lambda item: -len(item[1]))
    )
    return list(map(rank_variants, parts))


def rank_variants(results: Results) -> Ranking:
    measures = measure(results)
    means = {name: np.nanmean(values, axis=0) for name, values in measures.values.items()}
    score = means["rpd"].round(9)  # so that the order of a sum cannot break a tie
    standings = [
        Standing(
            variant,
            rank=1 + int((score < score[index]).sum()),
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
        return Column(title, [scale * s.means[name] for s in standings], digits, drop_order)

    if "b_upper" in ranking.measures.values:
        measures = [
            mean("b_upper %", "b_upper", 3, 3, scale=100),
            mean("o_upper", "o_upper", 1, 5),
            mean("b_lower %", "b_lower", 3, 6, scale=100),
            mean("o_lower", "o_lower", 1, 7),
        ]
    else:
        heading = ranking.measures.problem.objective.heading
        measures = [mean(heading, "value", ranking.value_digits, 3)]
    runs = Column("runs", [standing.runs for standing in standings], 0, drop_order=1)
    return [
        Column("#", [standing.rank for standing in standings], 0),
        Column("variant", [standing.variant for standing in standings]),
        mean(f"{ranking.distance} %", "rpd", 3, 0),
        *measures,
        Column("hits", [standing.hits for standing in standings], 0, drop_order=2),
        mean("seconds", "seconds", 4, 4),
        *([] if ranking.measures.comparable else [runs]),
    ]


def explain_measures(ranking: Ranking) -> list[str]:
    best = "the best" if ranking.measures.problem.objective.counts_lateness else "it"
    lines = [f"{ranking.definition} hits: runs that reach {best}."]
    if "b_upper" in ranking.measures.values:
        lines.append("b, o: above the original upper and lower bounds, in per cent and in time.")
    return lines
