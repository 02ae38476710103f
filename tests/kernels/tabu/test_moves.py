import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.jit import kernel
from fsrun_kernels.schedule import arrange, new_schedule
from fsrun_kernels.tables import LANE_LIMITS, lanes_in_vector, new_table
from fsrun_kernels.tabu.direction import RATING, REACHED, TARGET
from fsrun_kernels.tabu.far_moves import cmax_after
from fsrun_kernels.tabu.rules import Reach, TabuRules
from fsrun_kernels.tabu.search import TabuSearch
from support import twin
from support.shops import random_shop, shops


@kernel
def evaluate(schedule, row, source, target):
    return cmax_after(schedule.forward, schedule.mirror.heads, row, source, target)


def rated_moves(walk):
    """{(source, target): (rating, whether that is exact)}, in the forward side's positions."""
    positions, rated = range(len(walk.schedule.forward.order)), {}
    for direction, places in zip(walk.directions, (positions, positions[::-1]), strict=True):
        for source, column in zip(positions, direction.moves.T.tolist(), strict=False):
            if column[RATING] != walk.no_move:
                is_exact = column[REACHED] == column[TARGET]
                rated[places[source], places[column[TARGET]]] = column[RATING], is_exact
    return rated


def shortfalls_of_bounds(shop, reach, steps):
    """Checks the ratings by which each step chose its move."""
    load_kernel("tabu", shop.lanes)
    search = TabuSearch(shop.times, shop.lanes, np.array(shop.order), TabuRules(3, 3, 0, reach, 0))
    rows, shortfalls = shop.rows, []
    for step in range(1, steps + 1):
        order = search._walk.schedule.forward.order.tolist()
        search.advance(step, 1e9)
        rated, moves = rated_moves(search._walk), set(twin.moves(rows, order, reach))
        assert rated.keys() <= moves
        # A far move is struck out once its bound has proved too low.
        assert all(abs(s - t) > lanes_in_vector(shop.lanes) // 2 for s, t in moves - rated.keys())
        for (source, target), (rating, is_exact) in rated.items():
            cmax = twin.cmax(rows, twin.moved(order, source, target))
            assert rating == cmax if is_exact else rating <= cmax
            shortfalls += [] if is_exact else [cmax - rating]
    return shortfalls


@settings(max_examples=50)
@given(shops(jobs=[2, 3, 9, 17, 32, 33, 34, 66], machines=[1, 2, 3, 5, 9]), st.sampled_from(Reach))
def test_ratings_are_exact_or_lower_bounds(shop, reach):
    shortfalls_of_bounds(shop, reach, steps=4)


@pytest.mark.parametrize("lanes", LANE_LIMITS)
@pytest.mark.parametrize("time_range", [(0, 1), (0, 3), (1, 99)])
def test_most_bounds_are_the_cmax_itself(lanes, time_range):
    shop = random_shop(3 * lanes_in_vector(lanes) + 30, 6, lanes, 1, time_range, at_limit=True)
    shortfalls = shortfalls_of_bounds(shop, Reach.NEIGHBOUR, steps=2)
    assert shortfalls.count(0) > len(shortfalls) / 2


@given(shops(jobs=[2, 9, 17, 33, 34, 35, 66, 100]), st.data())
def test_the_cmax_after_one_move(shop, data):
    ends = st.sets(st.integers(0, len(shop.order) - 1), min_size=2, max_size=2)
    source, target = sorted(data.draw(ends))
    expected = twin.cmax(shop.rows, twin.moved(shop.order, source, target))
    schedule, row = new_schedule(shop.times, shop.lanes), new_table(1, len(shop.order), shop.lanes)
    arrange(schedule, np.array(shop.order, np.int32))
    assert evaluate(schedule, row, source, target) == expected
