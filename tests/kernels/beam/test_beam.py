import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.beam.nodes import mirrored_times
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.beam.search import BeamPass, widest_beam
from fsrun_kernels.jit import kernel
from fsrun_kernels.shortlist import cut, new_shortlist
from fsrun_kernels.tables import LANE_LIMITS
from support import beam_twin, twin
from support.examples import taillard
from support.shops import Shop, random_shop, shops


def new_pass(shop, window, to_beat, width, idle_weight, aim=()):
    load_kernel("beam", shop.lanes)
    times = mirrored_times(shop.times, shop.lanes)
    return BeamPass(
        times, np.array(shop.order), window, BeamRules(to_beat, width, idle_weight, *aim)
    )


def finished_pass(shop, window, to_beat, width, idle_weight, slice_seconds=1e9, aim=()):
    beam = new_pass(shop, window, to_beat, width, idle_weight, aim)
    while not beam.has_ended:
        assert not beam.was_exhaustive
        beam.advance(slice_seconds)
    order = beam.order.tolist()
    assert sorted(order) == sorted(shop.order)
    assert order[: window.start] == shop.order[: window.start]
    assert order[window.stop :] == shop.order[window.stop :]
    assert beam.cmax == (twin.cmax(shop.rows, order) if beam.cmax < to_beat else to_beat)
    return beam


@settings(max_examples=200)
@given(shops(jobs=[1, 2, 5, 6, 9, 40], machines=[1, 2, 3, 9]), st.data())
def test_a_proof_is_never_wrong(shop, data):
    size = data.draw(st.integers(1, min(len(shop.order), 5)))
    first = data.draw(st.integers(0, len(shop.order) - size))
    before, inside, after = np.split(shop.order, [first, first + size])
    optimum = min(twin.cmax(shop.rows, [*before, *jobs, *after]) for jobs in permutations(inside))
    to_beat = min(
        twin.cmax(shop.rows, shop.order) + data.draw(st.integers(0, 1)), LANE_LIMITS[shop.lanes]
    )
    width, weight = data.draw(st.sampled_from([1, 2, 5, 120])), data.draw(st.sampled_from([0, 1]))

    aim = data.draw(st.sampled_from([0, optimum])), data.draw(st.integers(0, 1))

    beam = finished_pass(shop, range(first, first + size), to_beat, width, weight, aim=aim)
    assert beam.was_exhaustive or width < 120
    assert beam.cmax == optimum if beam.was_exhaustive else beam.cmax >= optimum


@pytest.mark.parametrize("lanes", LANE_LIMITS)
@pytest.mark.parametrize("idle_weight", [0, 0.02, 1])
@pytest.mark.parametrize(
    ("jobs", "machines", "window", "width"),
    [(9, 5, range(9), 7), (17, 9, range(17), 2), (35, 4, range(35), 1), (24, 6, range(3, 21), 3)],
)
def test_a_pass_matches_its_twin(lanes, idle_weight, jobs, machines, window, width):
    # Times of many values, as the twin breaks ties in another order.
    shop = random_shop(jobs, machines, lanes, seed=jobs, time_range=(1, 999))
    to_beat = twin.cmax(shop.rows, shop.order)
    beam = finished_pass(shop, window, to_beat, width, idle_weight)
    expected = beam_twin.beam_pass(shop.rows, shop.order, window, to_beat, width, idle_weight)
    assert (beam.cmax, beam.was_exhaustive) == expected


@settings(max_examples=40)
@given(shops(jobs=[31, 32, 33, 70], machines=[2, 9, 33]), st.sampled_from([1, 3, 40]))
def test_slices_and_lane_limits_change_nothing(shop, width):
    arguments = range(len(shop.order)), twin.cmax(shop.rows, shop.order), width, 1
    whole, sliced = (finished_pass(shop, *arguments, seconds) for seconds in (1e9, 0))
    assert whole.order.tolist() == sliced.order.tolist()


def test_walpha_gives_the_figures_of_an_independent_implementation():
    shop, found = Shop(taillard("ta051").times, np.uint16, list(range(50))), [4168]
    for width in (2, 4, 8, 16, 32):
        found.append(finished_pass(shop, range(50), found[-1], width, 1).cmax)
    assert found[1:] == [4082, 4038, 3993, 3936, 3913]


@pytest.mark.parametrize(("jobs", "machines"), [(5, 1), (50, 20), (800, 60)])
def test_the_widest_beam_fits_its_memory(jobs, machines):
    shop, memory = random_shop(jobs, machines, np.uint16, seed=1), 20 * 10**6
    new_pass(shop, range(jobs), 1, 1, 1)
    tracemalloc.start()
    new_pass(shop, range(jobs), 1, widest_beam(jobs, machines, np.uint16, memory), 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert memory / 2 < peak <= memory


@kernel
def cut_shortlist(shortlist, count, width):
    return cut(shortlist, count, width)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=60), st.data())
def test_a_shortlist_keeps_the_best_and_the_earliest(keys, data):
    width = data.draw(st.integers(1, len(keys)))
    shortlist = new_shortlist(width)
    shortlist.keys[: len(keys)], shortlist.items[: len(keys)] = keys, range(len(keys))
    worst = cut_shortlist(shortlist, len(keys), width)
    best = sorted(sorted(range(len(keys)), key=keys.__getitem__)[:width])
    assert (shortlist.items[:width].tolist(), worst) == (best, sorted(keys)[width - 1])
