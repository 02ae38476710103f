"""Which differences are real. Values are [instance, variant], and less is better."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from fsrun.analysis.traces import Floats

_DIGITS = 9  # so that the order of a sum cannot break a tie
_MOST_EXACT = 50


class Friedman(NamedTuple):
    statistic: float
    p: float


def mean_ranks(values: Floats) -> Floats:
    return np.asarray(stats.rankdata(values.round(_DIGITS), axis=1).mean(axis=0))


def friedman(values: Floats) -> Friedman | None:
    """With the correction for ties. None for under three variants, or if all are always tied."""
    values = values.round(_DIGITS)
    if values.shape[1] < 3 or len(values) < 2 or (values == values[:, :1]).all():
        return None
    return Friedman(*map(float, stats.friedmanchisquare(*values.T)))


def wilcoxon(differences: Floats) -> float:
    """The two-sided p of the signed-rank test. Zeros are dropped, and 1 means no evidence."""
    differences = differences.round(_DIGITS)
    differences = differences[differences != 0]
    if len(differences) > _MOST_EXACT:
        return float(stats.wilcoxon(differences, method="asymptotic").pvalue)
    # SciPy's exact test allows no ties, and makespans have many. Doubled, tied ranks are whole.
    ranks = (2 * stats.rankdata(abs(differences))).astype(int)
    chances = np.zeros(ranks.sum() + 1)
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    smaller_sum = min(ranks[differences > 0].sum(), ranks[differences < 0].sum())
    return min(2 * float(chances[: smaller_sum + 1].sum()), 1.0)


def holm(p_values: Floats) -> Floats:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def pairwise(values: Floats) -> Floats:
    """Wilcoxon's p as [variant, variant], with Holm's correction over all pairs.

    Not just over the leader's pairs: it was chosen by looking at these same results.
    """
    count = values.shape[1]
    pairs = list(combinations(range(count), 2))
    matrix = np.ones((count, count))
    raw = np.array([wilcoxon(values[:, a] - values[:, b]) for a, b in pairs])
    for (a, b), p in zip(pairs, holm(raw), strict=True):
        matrix[a, b] = matrix[b, a] = p
    return matrix


def leans_lower(differences: Floats) -> bool:
    """Which way Wilcoxon's test points. One far outlier can make the mean point the other way."""
    differences = differences.round(_DIGITS)
    differences = differences[differences != 0]
    return bool((np.sign(differences) * stats.rankdata(abs(differences))).sum() < 0)


def instances_needed(variants: int, alpha: float) -> int:
    """Below this many, `pairwise` finds nothing even if one variant wins on every instance."""
    return pairs_needed(max(math.comb(variants, 2), 1), alpha)


def pairs_needed(tests: int, alpha: float) -> int:
    """The fewest paired values with which one of so many tests can be significant."""
    return math.ceil(math.log2(2 * tests / alpha))


def student_interval(values: Floats, alpha: float) -> Floats:
    """Student's intervals of the means, as [low or high, variant]; NaN for one instance.

    On a few instances, a bootstrap's would miss the true mean far more often than it claims.
    """
    count, means = len(values), values.mean(axis=0)
    if count < 2:
        return np.full((2, *means.shape), np.nan)
    margin = stats.t.ppf(1 - alpha / 2, count - 1) * values.std(axis=0, ddof=1) / math.sqrt(count)
    return np.stack([means - margin, means + margin])


def share_interval(shares: Floats, trials: int, alpha: float) -> Floats:
    """Clopper and Pearson's, as [low or high, variant]. It has a width even at 0 and at 1.

    A trial may partly succeed, as an instance does on some of its seeds. The share then varies
    less than a coin's, so the interval errs on the wide side.
    """
    hits = (shares * trials).round(_DIGITS)
    low = stats.beta.ppf(alpha / 2, hits, trials - hits + 1)
    high = stats.beta.ppf(1 - alpha / 2, hits + 1, trials - hits)
    return np.stack([np.where(hits > 0, low, 0), np.where(hits < trials, high, 1)])


def nemenyi_distance(instances: int, variants: int, alpha: float) -> float:
    """The critical difference of mean ranks."""
    q = stats.studentized_range.ppf(1 - alpha, variants, np.inf) / math.sqrt(2)
    return float(q * math.sqrt(variants * (variants + 1) / (6 * instances)))
