from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.jit import kernel
from fsrun_kernels.tables import LANE_LIMITS, lanes_in_vector
from fsrun_kernels.tabu import search as tabu
from fsrun_kernels.tabu.rules import Reach, TabuRules
from fsrun_kernels.tabu.search import TabuSearch
from fsrun_kernels.tabu.tabu_list import add_pair, is_tabu, new_tabu_list
from support import twin
from support.shops import Shop, random_shop, shops


@st.composite
def rule_sets(draw):
    tenure = draw(st.sampled_from([0, 1, 2, 3, 7, 8, 11, 40]))
    short = draw(st.integers(0, tenure)), draw(st.sampled_from([0, 25, 50, 100]))
    return TabuRules(tenure, *short, draw(st.sampled_from(Reach)), draw(st.integers(0, 3)))


def assert_walks_like_its_twin(shop, rules, iterations, slice_seconds=1e9):
    load_kernel("tabu", shop.lanes)
    search = TabuSearch(shop.times, shop.lanes, np.array(shop.order), rules)
    trace = [search.best_cmax]
    while not search.has_made(iterations):
        trace += [cmax for _, cmax in search.advance(iterations, slice_seconds)]

    walk = twin.tabu_walk(shop.rows, shop.order, rules, iterations)
    makespans = [twin.cmax(shop.rows, order) for order in walk]
    assert search._walk.schedule.forward.order.tolist() == walk[-1]
    assert search.best_order.tolist() == walk[makespans.index(min(makespans))]
    assert trace == list(dict.fromkeys(accumulate(makespans, min)))
    assert (search.best_cmax, search.iterations) == (min(makespans), iterations)


@given(shops(), rule_sets())
def test_first_steps_around_the_lane_counts(shop, rules):
    assert_walks_like_its_twin(shop, rules, iterations=8)


@given(
    shops(jobs=[1, 2, 3, 6, 9], machines=[1, 2, 3, 5]),
    rule_sets(),
    st.sampled_from([0, 49, 50, 210]),
    st.sampled_from([1e-9, 1e9]),
)
def test_long_walks_whole_or_in_slices(shop, rules, iterations, slice_seconds):
    assert_walks_like_its_twin(shop, rules, iterations, slice_seconds)


@pytest.mark.parametrize("lanes", LANE_LIMITS)
@pytest.mark.parametrize(("machines", "reach"), [(4, 0), (9, 1), (17, 2), (33, 1)])
def test_blocks_that_fill_several_vectors(lanes, machines, reach):
    shop = random_shop(170, machines, lanes, seed=machines, at_limit=True, bottleneck=True)
    longest = max(last - first for first, last, _ in twin.blocks(shop.rows, shop.order))
    assert longest > 2 * lanes_in_vector(lanes)
    assert_walks_like_its_twin(shop, TabuRules(5, 5, 0, reach, 0), iterations=2)


@pytest.mark.parametrize("reach", Reach)
@pytest.mark.parametrize("time_range", [(0, 0), (1, 1), (0, 1), (0, 3), (1, 99)])
def test_moves_that_have_only_bounds_win_and_tie_like_the_others(time_range, reach):
    # The widest lanes make a move far from nine positions on, which keeps the twin quick.
    shop = random_shop(36, 4, np.int64, seed=reach, time_range=time_range)
    assert_walks_like_its_twin(shop, TabuRules(7, 7, 0, reach, 0), iterations=40)


def test_within_one_block_a_backward_move_wins_a_tie():
    # The best moves take either end of the one block to the other, and both give a Cmax of 31.
    shop = Shop(np.array([[4, 9, 1], [3, 9, 3], [1, 9, 4]]), np.uint16, [0, 1, 2])
    assert_walks_like_its_twin(shop, TabuRules(0, 0, 0, 0, 0), iterations=1)


def test_a_full_trace_only_ends_the_slice(monkeypatch):
    monkeypatch.setattr(tabu, "_TRACE_ROOM", 2)
    assert_walks_like_its_twin(random_shop(20, 5, np.uint16, 3), TabuRules(7, 7, 0, 0, 0), 30)


@kernel
def ask_then_add(tabu_list, job, other, step, tenure):
    answer = is_tabu(tabu_list, job, other, max(step - tenure, 1))
    add_pair(tabu_list, job, other, step)
    return answer


@settings(max_examples=50)
@given(st.integers(0, 9), st.lists(st.permutations([0, 1, 2, 3, 1024]), min_size=30))
def test_tabu_list_tells_apart_pairs_with_one_hash(tenure, draws):
    tabu_list, made = new_tabu_list(2048, tenure), []
    for step, (job, other, *_) in enumerate(draws, 1):
        expected = {job, other} in made[max(len(made) - tenure, 0) :]
        assert ask_then_add(tabu_list, job, other, step, tenure) == expected
        made.append({job, other})
