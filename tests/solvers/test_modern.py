"""`ig`, `beam` and `auto`."""

from itertools import count, permutations

import numpy as np
import pytest

from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.solvers import greedy
from fsrun.solvers import run as run_module
from fsrun.solvers.beam import VECTOR_SECONDS
from fsrun.solvers.compilation import load_kernel
from fsrun_kernels.beam import search as beam_kernel
from fsrun_kernels.beam.nodes import mirrored_times
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.greedy.rules import GreedyRules
from fsrun_kernels.greedy.search import IteratedGreedy
from fsrun_kernels.splicing import Splicer
from support.examples import generated, solved, taillard

PROVERS = ["beam", "beam[guide=gap]", "auto"]


def brute_force(instance):
    orders = np.array(list(permutations(range(instance.n))))
    free_at = np.zeros((instance.m + 1, len(orders)), np.int64)
    for jobs in orders.T:
        for machine in range(instance.m):
            free_at[machine + 1] = (
                free_at[machine : machine + 2].max(0) + instance.times[jobs, machine]
            )
    return free_at[-1].min()


@pytest.fixture(scope="module")
def small_shops():
    random = np.random.default_rng(7)
    sizes = [(random.integers(4, 9), random.integers(2, 12)) for _ in range(60)]
    shops = [Instance("x", random.integers(0, random.choice([4, 99]), size)) for size in sizes]
    return [(shop, brute_force(shop)) for shop in shops]


def claims(rows_and_optima):
    """How many rows claim optimality, and how many are not optimal. None may be both."""
    assert all(row["lower_bound"] <= optimum for row, optimum in rows_and_optima)
    outcomes = [(row["optimal"], row["cmax"] > optimum) for row, optimum in rows_and_optima]
    assert (True, True) not in outcomes
    return tuple(map(sum, zip(*outcomes, strict=True)))


@pytest.mark.parametrize("variant", PROVERS)
def test_small_shops_are_solved_with_a_proof(small_shops, variant):
    rows = [(solved(shop, variant, iterations=10**6), optimum) for shop, optimum in small_shops]
    assert claims(rows) == (len(rows), 0)


@pytest.mark.parametrize("variant", PROVERS)
def test_no_false_proof_when_memory_runs_out(small_shops, variant, monkeypatch):
    monkeypatch.setattr(beam_kernel, "widest_beam", lambda *_: 2)
    rows = [(solved(shop, variant, iterations=300), optimum) for shop, optimum in small_shops]
    proofs, _ = claims(rows)
    assert 0 < proofs < len(rows)


@pytest.mark.parametrize("variant", PROVERS)
def test_no_false_proof_when_time_runs_out_within_a_pass(small_shops, variant, monkeypatch):
    """The clock ticks at each look, and a slice is one step, so every point of a pass gets hit."""
    advance, cut_short = beam_kernel.BeamPass.advance, set()

    def one_step(beam, _):
        beam._pass = beam._pass._replace(vectors_between_clocks=1)
        advance(beam, 0)
        (cut_short.discard if beam.has_ended else cut_short.add)(beam)

    solved(generated(5, 5), variant)
    monkeypatch.setattr(beam_kernel.BeamPass, "advance", one_step)
    monkeypatch.setattr(run_module, "perf_counter", count(step=1e-6).__next__)
    rows = [
        (solved(shop, variant, time_limit=ticks * 1e-6), optimum)
        for shop, optimum in small_shops
        for ticks in (5, 17, 40, 90, 400)
    ]
    proofs, misses = claims(rows)
    assert min(proofs, misses) > 10
    assert cut_short


@pytest.mark.parametrize(
    ("variant", "jobs", "iterations"),
    [
        ("ig", 70, None),
        ("beam", 70, None),
        ("auto", 70, None),
        ("auto", 50, 900),
        ("auto", 30, 9000),
    ],
)
def test_fixed_work_repeats_whatever_the_slices_and_the_name(
    variant, jobs, iterations, monkeypatch
):
    """`auto` has its portfolio alone, a single cooling, and a population."""
    instance = generated(jobs, 20)
    first = solved(instance, variant, seed=3, iterations=iterations)
    monkeypatch.setattr(run_module, "_SLICE_SECONDS", 1e-5)
    second = solved(Instance("ta001", instance.times), variant, seed=3, iterations=iterations)
    for column in ("permutation", "trace_cmax", "iterations"):
        assert first[column] == second[column]
    assert first["cmax"] < 0.98 * first["start_cmax"]


@pytest.mark.parametrize("variant", ["ig", "auto"])
def test_seeds_matter(variant):
    instance = generated(50, 20)
    assert len({tuple(solved(instance, variant, seed)["permutation"]) for seed in range(3)}) == 3


def test_auto_beats_the_thesis_and_proves_an_easy_optimum():
    assert solved(taillard("ta081"), "auto")["cmax"] < solved(taillard("ta081"), "11e")["cmax"]
    row = solved(taillard("ta001"), "auto", time_limit=1e6)
    assert (row["cmax"], row["optimal"], row["lower_bound"]) == (1278, True, 1278)


@pytest.mark.parametrize("variant", ["ig", "beam", "auto", "11e"])
def test_a_search_goes_on_from_a_given_start(variant):
    instance = taillard("ta051")
    good = solved(instance, "ig", iterations=2000)
    given = Given(tuple(good["permutation"]), good["cmax"], "a friend")
    row = solved(instance, variant, given=given, iterations=5)
    assert row["cmax"] <= row["start_cmax"] == good["cmax"]
    assert (row["started_from"], row["start_hash"]) == ("a friend", given.hash)


def test_auto_draws_on_the_relatives_of_its_start(monkeypatch):
    instance, splice, parents = generated(50, 20), Splicer.splice, set()
    start, other = (solved(instance, name) for name in ("ig", "neh"))
    relative = tuple(other["permutation"])

    def noted(splicer, front, back, cut):
        parents.update(tuple(order.tolist()) for order in (front, back))
        return splice(splicer, front, back, cut)

    monkeypatch.setattr(Splicer, "splice", noted)
    given = Given(tuple(start["permutation"]), start["cmax"], "", (relative,))
    assert solved(instance, "auto", given=given)["cmax"] <= start["cmax"]
    assert relative in parents


@pytest.mark.parametrize("variant", ["ig", "beam", "auto"])
def test_a_time_limit_ends_the_search_at_the_next_look_at_the_clock(variant, monkeypatch):
    instance = generated(800, 60)
    assert solved(instance, variant, time_limit=1e-9)["iterations"] == 0
    start = solved(instance)
    monkeypatch.setattr(run_module, "perf_counter", count(step=1e-3).__next__)
    monkeypatch.setattr(run_module, "_SLICE_SECONDS", 0)
    given = Given(tuple(start["permutation"]), start["cmax"], "")
    assert 0.5 <= solved(instance, variant, given=given, time_limit=0.5)["search_seconds"] < 0.515


def test_kernels_look_at_the_clock_within_a_millisecond_of_work():
    times, order = generated(800, 60).times, np.arange(800)
    for kernel in ("greedy", "beam"):
        load_kernel(kernel, np.uint32)
    search = IteratedGreedy(times, np.uint32, order, GreedyRules(2, 1), 0)
    rules = BeamRules(10**6, 1000, 1)
    beam = beam_kernel.BeamPass(mirrored_times(times, np.uint32), order, range(800), rules)
    for kernel, vector_seconds in [(search, greedy.VECTOR_SECONDS), (beam, VECTOR_SECONDS)]:
        kernel.advance(0)
        assert 0 < kernel.vectors * vector_seconds < 1e-3
