from itertools import product

import numpy as np
import pytest
from scipy import stats

from fsrun.analysis import statistics

CHANCE = np.random.default_rng(5)


def test_wilcoxons_own_example():
    """Heights of corn plants, from Wilcoxon (1945) as SciPy's manual quotes him."""
    heights = np.array([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75], float)
    assert statistics.wilcoxon(heights) == pytest.approx(0.041259765625)
    assert (statistics.leans_lower(heights), statistics.leans_lower(-heights)) == (False, True)


@pytest.mark.parametrize("count", range(1, 12))
def test_wilcoxon_with_ties_and_zeros_against_all_sign_patterns(count):
    differences = CHANCE.integers(-2, 5, count) / 10
    sizes = [abs(d) for d in differences if d]
    ranks = [sum(s < size for s in sizes) + (sizes.count(size) + 1) / 2 for size in sizes]
    seen = abs(np.dot(ranks, np.sign(differences[differences != 0])))
    sums = [abs(np.dot(ranks, signs)) for signs in product((-1, 1), repeat=len(ranks))]
    assert statistics.wilcoxon(differences) == pytest.approx(np.mean([s >= seen for s in sums]))


def test_wilcoxon_agrees_with_scipys_exact_test_and_goes_on_smoothly():
    differences = CHANCE.normal(0.3, 1, 51)
    for count, tolerance in ((50, 1e-9), (51, 0.2)):
        exact = stats.wilcoxon(differences[:count], method="exact").pvalue
        assert statistics.wilcoxon(differences[:count]) == pytest.approx(exact, rel=tolerance)


def test_float_noise_is_a_tie():
    noisy = np.array([[0.1 + 0.2, 0.3, 0.3]] * 20)
    assert (statistics.pairwise(noisy).min(), statistics.friedman(noisy)) == (1, None)
    assert statistics.mean_ranks(noisy).tolist() == [2, 2, 2]


def test_holm():
    adjusted = statistics.holm(np.array([0.04, 0.01, 0.03, 0.005, 0.6, 0.7]))
    assert adjusted == pytest.approx([0.12, 0.05, 0.12, 0.03, 1, 1])


def test_friedman_against_the_formula_for_tied_ranks():
    values = CHANCE.integers(0, 4, (14, 5)) + np.arange(5) // 2
    ranks = (
        (values[:, :, None] > values[:, None]).sum(2)
        + (values[:, :, None] == values[:, None]).sum(2) / 2
        + 0.5
    )
    expected = 4 * ((ranks - 3).sum(axis=0) ** 2).sum() / ((ranks - 3) ** 2).sum()
    assert statistics.friedman(values / 1.0) == pytest.approx(
        (expected, stats.chi2.sf(expected, 4))
    )


def test_nemenyi_for_two_variants_is_the_normal_quantile():
    assert statistics.nemenyi_distance(25, 2, 0.05) == pytest.approx(1.959964 / 5)


@pytest.mark.parametrize("variants", [2, 3, 10])
def test_the_least_number_of_instances_for_a_finding(variants):
    needed = statistics.instances_needed(variants, 0.05)
    sweep = np.arange(1.0, needed + 1)[:, None] * np.arange(variants)
    assert statistics.pairwise(sweep).min() <= 0.05 < statistics.pairwise(sweep[1:]).min()


@pytest.mark.parametrize("instances", [6, 10, 30])
@pytest.mark.parametrize("kind", ["normal", "unequal spreads", "often tied"])
def test_students_intervals_hold_the_true_mean_as_often_as_they_say(instances, kind):
    chance, shape = np.random.default_rng(instances), (instances, 20_000)
    noise = {
        "normal": chance.normal(size=shape),
        "unequal spreads": chance.normal(size=shape) * chance.lognormal(0, 0.7, shape),
        "often tied": chance.normal(size=shape) * (chance.random(shape) < 0.6),
    }[kind]
    low, high = statistics.student_interval(0.3 + noise, 0.05)
    assert 0.945 < np.mean((low <= 0.3) & (high >= 0.3)) < 0.985


@pytest.mark.parametrize("hits", [0, 1, 7, 12])
def test_the_interval_of_a_share_is_the_exact_binomial_one(hits):
    found = statistics.share_interval(np.array([hits / 12]), 12, 0.05)[:, 0]
    assert found == pytest.approx(tuple(stats.binomtest(hits, 12).proportion_ci()), abs=1e-9)


@pytest.mark.parametrize("seeds", [1, 5])
@pytest.mark.parametrize(("easy", "hard"), [(0.1, 0.1), (0.05, 0.5), (2, 2), (5, 0.2)])
def test_the_interval_of_a_share_holds_though_instances_differ(seeds, easy, hard):
    chance = np.random.default_rng(seeds)
    shares = chance.binomial(seeds, chance.beta(easy, hard, (10, 5000))).mean(axis=0) / seeds
    low, high = statistics.share_interval(shares, 10, 0.05)
    truth = easy / (easy + hard)
    assert np.mean((low <= truth) & (truth <= high)) >= 0.95
