"""The tables of one comparison."""

from itertools import combinations

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.ranking import explain_measures, ranking_columns
from fsrun.analysis.tables import Column, PValues, Table, confidence
from fsrun.analysis.traces import Floats


def ranking_table(comparison: Comparison) -> Table:
    ranking = comparison.ranking
    return Table(
        "ranking", "Ranking", ranking_columns(ranking), " ".join(explain_measures(ranking))
    )


def size_table(comparison: Comparison) -> Table:
    ranking, distances = comparison.ranking, comparison.distances

    sizes = ranking.measures.by_size_and_all()
    columns = [Column(size, _means(distances[rows]).tolist(), 3) for size, rows in sizes.items()]
    title = f"Mean {ranking.distance} in per cent, by jobs × machines"
    note = "" if ranking.is_plain else ranking.definition
    return Table("by-size", title, [Column("variant", ranking.names), *columns], note)


def _means(distances: Floats) -> Floats:
    """Each variant's, over the instances on which it has run."""
    return np.asarray(
        np.ma.masked_array(distances, np.isnan(distances)).mean(axis=0).filled(np.nan)
    )


def significance_table(comparison: Comparison) -> Table:
    names, distances = comparison.ranking.names, comparison.distances
    behind = (distances - distances[:, :1]).round(9)
    low, high = statistics.student_interval(behind, comparison.alpha)
    level = confidence(comparison.alpha)
    columns = [
        Column("variant", names[1:]),
        Column("behind", behind.mean(axis=0)[1:].tolist(), 3),
        Column("from", low[1:].tolist(), 3),
        Column("to", high[1:].tolist(), 3),
        Column("wins", (behind < 0).sum(axis=0)[1:].tolist(), 0, drop_order=1),
        Column("ties", (behind == 0).sum(axis=0)[1:].tolist(), 0, drop_order=3),
        Column("losses", (behind > 0).sum(axis=0)[1:].tolist(), 0, drop_order=2),
        PValues("p", comparison.p_values[0, 1:].tolist(), 3),
        Column("verdict", [comparison.against_leader(place) for place in range(1, len(names))]),
    ]
    note = (
        f"behind: the mean difference in points of {comparison.ranking.distance}, with its {level} "
        "Student interval. wins, ties, losses: by instance. p: Wilcoxon's signed-rank test, with "
        "Holm's correction over all pairs of variants."
    )
    return Table("against-leader", f"Against {names[0]}", columns, note)


def pairs_table(comparison: Comparison) -> Table:
    names, means = comparison.ranking.names, comparison.distances.mean(axis=0)
    pairs = list(combinations(range(len(names)), 2))
    columns = [
        Column("variant", [names[a] for a, _ in pairs]),
        Column("other", [names[b] for _, b in pairs]),
        Column("ahead by", [float(means[b] - means[a]) for a, b in pairs], 3),
        PValues("p", [float(comparison.p_values[a, b]) for a, b in pairs], 3),
    ]
    return Table("all-pairs", "All pairs", columns, "p: Wilcoxon's test with Holm's correction.")
