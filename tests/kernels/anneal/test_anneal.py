import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.anneal.search import Annealing
from fsrun_kernels.anneal.shifts import Scoring, best_later_shifts, new_shifter
from fsrun_kernels.chance import new_chance
from fsrun_kernels.jit import kernel
from fsrun_kernels.lanes import store
from fsrun_kernels.schedule import arrange, new_schedule
from fsrun_kernels.tables import LANE_LIMITS, lanes_in_vector, makespan_ceiling, new_table
from support import twin
from support.shops import random_shop, shops


def annealed(shop, temperature, vectors, seed=0, slice_seconds=1e9):
    load_kernel("anneal", shop.lanes)
    search = Annealing(shop.times, shop.lanes, np.array(shop.order), seed)
    mean = shop.times.mean()
    search.steer(temperature * mean, 0.8 * mean, shop.times.shape[1] / 4)
    while search.vectors < vectors:
        search.advance(slice_seconds, vectors=vectors)
    return search


def assert_exact(shop, search):
    assert sorted(search.best_order.tolist()) == sorted(shop.order)
    start = twin.cmax(shop.rows, shop.order)
    assert twin.cmax(shop.rows, search.best_order) == search.best_cmax <= start


@given(shops(), st.sampled_from([0, 0.05, 1e30]), st.integers(0, 2**63 - 1))
def test_results_are_exact_and_do_not_depend_on_the_slices(shop, temperature, seed):
    whole, sliced = (annealed(shop, temperature, 30_000, seed, seconds) for seconds in (1e9, 0))
    assert_exact(shop, whole)
    assert whole.best_order.tolist() == sliced.best_order.tolist()
    assert whole.vectors == sliced.vectors


@pytest.mark.parametrize("lanes", [np.uint16, np.uint32])
def test_lanes_that_only_just_hold_the_start_never_overflow(lanes):
    shop = random_shop(90, 8, lanes, seed=5)
    good = annealed(shop, 0.04, 10**6)
    assert good.best_cmax < 0.93 * twin.cmax(shop.rows, shop.order)
    scale = LANE_LIMITS[lanes] // (good.best_cmax + 2 * int(shop.times.sum(axis=1).max()))
    tight = shop._replace(times=shop.times * scale, order=good.best_order.tolist())
    assert makespan_ceiling(tight.times) > LANE_LIMITS[lanes]
    search = annealed(tight, 1e30, 10**6)
    assert_exact(tight, search)
    assert twin.cmax(tight.rows, search._search.schedule.forward.order) <= search._search.safe_cmax


@kernel
def _best_shifts(schedule, shifter, scoring, base, length, reach, out):
    side, mirror = schedule
    costs, distances = best_later_shifts(side, mirror, shifter, scoring, base, length, reach)
    store(out, 0, 0, costs)
    store(out, 1, 0, distances)


def rises(times, order, cut, floor):
    """By machine, how far the longest path that crosses the cut there is above the floor."""
    heads = twin.finishes(times, order[:cut])[-1]
    tails = twin.finishes([row[::-1] for row in times], order[cut:][::-1])[-1][::-1]
    return [max(head + tail - floor, 0) for head, tail in zip(heads, tails, strict=True)]


def cost_of(times, order, first, length, distance, scoring):
    block, cut = order[first : first + length], first + length + distance
    shifted = order[:first] + order[first + length : cut] + block + order[cut:]
    before, after = (rises(times, each, cut, scoring.floor) for each in (order, shifted))
    assert max(after) == max(twin.cmax(times, shifted) - scoring.floor, 0)
    return max(scoring.weight * max(after) + sum(after) - sum(before), 0)


@settings(max_examples=25)
@given(
    st.builds(
        random_shop,
        st.sampled_from([3, 17, 33, 45]),
        st.sampled_from([1, 2, 7]),
        st.sampled_from(list(LANE_LIMITS)),
        st.integers(0, 2**32),
    ),
    st.integers(1, 2),
    st.sampled_from([2, 6, 100]),
    st.data(),
)
def test_each_block_gets_the_shift_with_the_least_cost(shop, length, reach, data):
    (jobs, machines), width = shop.times.shape, lanes_in_vector(shop.lanes)
    base = data.draw(st.integers(0, max(jobs - width, 0)))
    schedule, out = new_schedule(shop.times, shop.lanes), new_table(2, 1, shop.lanes)
    cmax = arrange(schedule, np.array(shop.order, np.int32))
    scoring, shifter = (
        Scoring(max(cmax - 40, 0), 3, 10**4),
        new_shifter(jobs, machines, shop.lanes, new_chance(0)),
    )
    _best_shifts(schedule, shifter, scoring, base, length, reach, out)
    for lane, first in enumerate(range(base, min(base + width, jobs - length))):
        distances = range(1, min(reach, jobs - length - first) + 1)
        costs = [cost_of(shop.rows, shop.order, first, length, d, scoring) for d in distances]
        assert out[:, lane].tolist() == [min(costs), costs.index(min(costs)) + 1]
