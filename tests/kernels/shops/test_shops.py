"""Each kernel against its plain twin, for every rule and width of lanes."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.jit import kernel
from fsrun_kernels.shops import annealing, moves
from fsrun_kernels.shops.assignment import Assignment
from fsrun_kernels.shops.beam import BeamPass
from fsrun_kernels.shops.greedy import IteratedGreedy
from fsrun_kernels.shops.neh import neh
from fsrun_kernels.shops.scanning import NO_SLOT, Scan, best_partner, best_slot
from fsrun_kernels.shops.shop import Costs, Guide, Shop, finish_ceiling
from fsrun_kernels.shops.sweeping import CMAX, FIRST, TARGET
from fsrun_kernels.shops.tour import TourAnnealing
from fsrun_kernels.tables import lanes_in_vector
from support import shop_twin as twin

ANY_SHOP = st.booleans().flatmap(twin.shops)
SEEDS = st.integers(0, 2**32)


@settings(max_examples=60)
@given(ANY_SHOP)
def test_neh(case):
    shop, lanes, priority = case
    load_kernel("shop-start", lanes)
    value, order = neh(shop, lanes, priority, lambda: False)
    assert order.tolist() == twin.neh(shop, priority.tolist())
    assert value == twin.value(shop, order)


def test_a_late_neh_keeps_its_priority():
    shop, priority = twin.random_shop(9, 3, "blocking", True, True, 0), np.arange(9)[::-1]
    load_kernel("shop-start", np.uint16)
    value, order = neh(shop, np.uint16, priority.astype(np.int32), lambda: True)
    assert (value, order.tolist()) == (twin.value(shop, priority), priority.tolist())


@settings(max_examples=80)
@given(twin.shops(is_sum=False), st.integers(1, 4), SEEDS)
def test_a_sweep_finds_each_blocks_best_other_place(case, length, seed):
    shop, lanes, start = case
    load_kernel("shop-annealing", lanes)
    length, search = min(length, len(start) - 1), moves.new_search(shop, lanes, seed, 4)
    moves.restart(search, start)
    for _ in range(2):  # the second meets the setups that the first has copied
        order, habits = search.line.order[0, 1:-1].tolist(), annealing.Habits(length, 1.0)
        search.state[["work", "tries"]] = 0
        annealing.anneal(search, habits, 0.0, 1, 1.0)
        offers = search.blocks.offers[[FIRST, CMAX, TARGET], : search.state[0]["tries"]].T.tolist()
        for first, cmax, target in [offer for offer in offers if offer[0]][::3]:
            slots = set(range(len(order) - length + 1)) - {first - 1}
            values = {s: twin.value(shop, twin.moved(order, first - 1, length, s)) for s in slots}
            assert cmax == values[target - 1 - length * (target > first)] == min(values.values())


@kernel
def scanned(line, trials, scan, is_swap):
    return best_partner(line, trials, scan) if is_swap else best_slot(line, trials, scan)


@settings(max_examples=300)
@given(twin.shops(is_sum=True, jobs=(3, 9, 17, 41, 70)), st.integers(0, 3), st.booleans(), SEEDS)
def test_a_scan_finds_the_best_place_or_partner(case, length, must_gain, seed):
    (shop, lanes, start), random = case, np.random.default_rng(seed)
    load_kernel("shop-start", lanes)
    search, order, jobs = moves.new_search(shop, lanes, 0), start.tolist(), len(start)
    now, is_swap, length = moves.restart(search, start), length == 0, min(max(length, 1), jobs - 1)
    index = int(random.integers(jobs - 2 if is_swap else jobs - length + 1))
    first_slot = int(random.integers(index + 2 if is_swap else 0, jobs - length + 1))
    slots = range(first_slot, min(first_slot + lanes_in_vector(lanes), jobs - length + 1))
    values = {
        slot: twin.value(shop, changed)
        for slot in slots
        for changed in [
            twin.swapped(order, index, slot) if is_swap else twin.moved(order, index, length, slot)
        ]
        if slot != index
    }
    # Just above the best is the hardest test of the bound that drops lanes.
    to_beat = now if must_gain else min(values.values(), default=0) + 1
    scan = Scan(index + 1, length, first_slot, float(to_beat), 0, 0.0)
    best = min(reversed(values), key=values.get, default=NO_SLOT)
    expected = (best, values[best]) if values.get(best, to_beat) < to_beat else (NO_SLOT, to_beat)
    assert scanned(search.line, search.trials, scan, is_swap)[:2] == expected


@settings(max_examples=40)
@given(ANY_SHOP, st.integers(1, 5), SEEDS)
def test_iterated_greedy_knows_the_value_of_its_best(case, removals, seed):
    shop, lanes, start = case
    load_kernel("shop-greedy", lanes)
    search = IteratedGreedy(shop, lanes, start, (removals, 5.0), seed)
    while search.iterations < 5:
        search.advance(1, 5)
    value, order = search.best
    assert sorted(order) == sorted(start)
    assert value == twin.value(shop, order) <= twin.value(shop, start)


@settings(max_examples=60)
@given(ANY_SHOP, st.sampled_from([0, 0.01, 10]), SEEDS)
def test_annealing_knows_the_value_of_its_best(case, heat, seed):
    shop, lanes, start = case
    load_kernel("shop-annealing", lanes)
    search = annealing.Annealing(shop, lanes, annealing.Habits(4, 0.5, 0.3, 0.3), seed)
    search.restart(start)
    search.advance(heat * float(shop.times.max()), 200_000, 60)
    value, order = search.best
    assert sorted(order) == sorted(start)
    assert value == twin.value(shop, order) <= twin.value(shop, start)


@pytest.mark.parametrize("rule", ["plain", "blocking", "setups", "families"])
@pytest.mark.parametrize("is_sum", [False, True])
@pytest.mark.parametrize(
    ("lanes", "jobs", "width"), [(np.uint16, 35, 3), (np.uint32, 19, 1), (np.int64, 19, 64)]
)
def test_beam(rule, is_sum, lanes, jobs, width):
    load_kernel("shop-beam", lanes)
    shop, random = twin.random_shop(jobs, 3, rule, is_sum, is_sum, width), np.random.default_rng(0)
    # With these ranges, the kernel's rough weights and pending costs are exact, and so are floats.
    pending = np.append([0, 2**16 - 2], random.integers(0, 200, jobs - 2)) / 64
    if is_sum:
        shop = shop._replace(costs=Costs(shop.costs.due.clip(0), np.full(jobs, 2**16 - 2)))
    guide = Guide(
        np.array([1.0, 2.0, 0.5]),
        2.0**14 if is_sum else 1.0,
        pending * 2**14 if is_sum else pending,
    )
    beam = BeamPass(shop, lanes, width)
    while not beam.has_ended:
        beam.advance(guide, 0)
    value, order = beam.best()
    assert value == twin.value(shop, order) == twin.beam(shop, guide, width)
    assert not beam.was_exhaustive


@settings(max_examples=40)
@given(st.booleans().flatmap(lambda is_sum: twin.shops(is_sum, jobs=(1, 2, 5))))
def test_only_a_beam_that_holds_all_orders_is_exhaustive(case):
    shop, lanes, start = case
    load_kernel("shop-beam", lanes)
    values = [twin.value(shop, order) for order in permutations(start)]
    guide = Guide(np.ones(shop.times.shape[1]), 1.0, np.zeros(len(start)))
    for width in (max(len(values) - 1, 1), len(values)):
        beam = BeamPass(shop, lanes, width)
        while not beam.has_ended:
            beam.advance(guide, 1)
        assert beam.was_exhaustive == (width == len(values))
    assert beam.best()[0] == min(values)


@given(twin.shops(is_sum=False, jobs=(1, 2, 4, 5)))
def test_no_order_passes_the_ceiling(case):
    shop, _, start = case
    assert max(twin.value(shop, order) for order in permutations(start)) <= finish_ceiling(shop)


def test_blocking_can_reach_the_ceiling():
    shop = Shop(np.array([[9, 9, 9], [0, 0, 9]]), is_blocking=True)
    assert twin.value(shop, [0, 1]) == finish_ceiling(shop) == 36


@given(st.integers(2, 30), st.sampled_from([2, 100, 10**15]), SEEDS)
def test_the_assignment_bounds_rise_to_its_optimum(nodes, longest, seed):
    load_kernel("shop-tour", np.uint16)
    arcs = np.random.default_rng(seed).integers(0, longest // nodes + 2, (nodes, nodes))
    optimum = arcs[linear_sum_assignment(np.where(np.eye(nodes), np.inf, arcs))].sum()
    assignment = Assignment(arcs)
    while not assignment.has_ended:
        assert assignment.reduced()[1] <= optimum
        assignment.advance()
    reduced, bound = assignment.reduced()
    assert (bound, reduced.min()) == (optimum, 0)


@settings(max_examples=40)
@given(st.integers(1, 7), SEEDS)
def test_a_small_tour_anneals_to_its_optimum(jobs, seed):
    load_kernel("shop-tour", np.uint16)
    arcs = np.random.default_rng(seed).integers(0, 99, (jobs + 1, jobs + 1))
    others = np.array([np.delete(np.arange(jobs + 1), node) for node in range(jobs + 1)])

    def length(order):
        return sum(arcs[arc] for arc in pairwise([jobs, *order, jobs]))

    search = TourAnnealing(arcs, others, seed)
    search.restart(np.arange(jobs, dtype=np.int32))
    search.advance(30, 200_000, 60)
    value, order = search.best
    assert value == length(order) == min(map(length, permutations(range(jobs))))
