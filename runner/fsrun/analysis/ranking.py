"""Variants ranked by their mean distance from the best Cmax."""

from dataclasses import dataclass

import numpy as np

from fsrun.analysis.measures import Measures, Results, measure
from fsrun.analysis.tables import Column


@dataclass(frozen=True)
class Standing:
    variant: str
    rank: int  # shared on a tie
    runs: int
    hits: int
    means: dict[str, float]  # `rpd`, `seconds`, `cmax`, and the thesis's measures where they exist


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
        return "rpd" if self.measures.published else "gap"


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
        decimals = max(instance.decimals for instance in ranking.measures.instances)
        measures = [mean("Cmax", "cmax", min(decimals + 1, 4), 3)]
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
    best = "the best published Cmax" if ranking.measures.published else "the best Cmax found here"
    lines = [f"{ranking.distance}: above {best}. hits: runs that reach it."]
    if "b_upper" in ranking.measures.values:
        lines.append("b, o: above the original upper and lower bounds, in per cent and in time.")
    return lines
