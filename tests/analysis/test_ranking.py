import pytest

from fsrun import catalogue
from fsrun.analysis.improvements import Improvement, beaten_entries, new_improvements
from fsrun.analysis.ranking import rank_sweep
from fsrun.results.grid import Entrant, Grid
from support.examples import TOY, pretend_row, taillard

FIRST, SECOND = taillard("ta001"), taillard("ta002")  # best 1278 and 1359


def ranking_of(results, instances=(FIRST, SECOND)):
    grid = Grid(instances, [0], [Entrant(name) for name in "abc"], "default")
    grid.add(pretend_row(*result) for result in results)
    [ranking] = rank_sweep(grid)
    return ranking


def test_means_hits_and_shared_ranks():
    makespans = {"a": (1288, 1379), "b": (1278, 1369), "c": (1278, 1369)}
    ranking = ranking_of(
        (instance, variant, cmax)
        for variant, pair in makespans.items()
        for instance, cmax in zip((FIRST, SECOND), pair, strict=True)
    )
    places = [(s.variant, s.rank, s.hits) for s in ranking.standings]
    assert places == [("b", 1, 1), ("c", 1, 1), ("a", 3, 0)]
    assert ranking.standings[2].means["o_upper"] == 15
    assert ranking.standings[2].means["rpd"] == pytest.approx((1000 / 1278 + 2000 / 1359) / 2)


def test_an_unfinished_sweep_is_ranked_on_common_instances_only():
    ranking = ranking_of([(FIRST, "a", 1280), (SECOND, "a", 2000), (FIRST, "b", 1290)])
    assert [(s.variant, s.runs) for s in ranking.standings] == [("a", 1), ("b", 1)]
    assert (ranking.measures.comparable, ranking.measures.left_out) == (True, 1)


def test_variants_with_nothing_in_common_are_flagged():
    assert not ranking_of([(FIRST, "a", 1280), (SECOND, "b", 1400)]).measures.comparable


def test_without_published_bounds_the_sweeps_own_best_is_the_reference():
    ranking = ranking_of([(TOY, "a", 25), (TOY, "b", 20)], instances=[TOY])
    assert not ranking.measures.published
    assert [(s.variant, s.means["rpd"]) for s in ranking.standings] == [("b", 0), ("a", 25)]


def test_improvements_come_in_two_tiers_and_must_beat_earlier_ones():
    instance, best = taillard("ta051"), {}
    rows = [pretend_row(instance, "a", cmax) for cmax in (3875, 3870, 3872, 3870, 3846, 3845)]
    assert new_improvements([*rows, pretend_row(TOY, "a", 1)], best, catalogue.look_up) == [
        Improvement("ta051", "a", "3870", "3875"),
        Improvement("ta051", "a", "3846", "3875"),
        Improvement("ta051", "a", "3845", "3846", table="Brunner v9"),
    ]
    entry = catalogue.named("ta051")
    assert beaten_entries(best) == ([entry], [entry])
    assert beaten_entries({instance.fingerprint: 3846}) == ([entry], [])
