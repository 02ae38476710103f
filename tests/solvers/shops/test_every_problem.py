"""`neh`, `ig`, `beam` and `auto` on every offered problem."""

from itertools import permutations

import numpy as np
import pytest

from fsrun.problem.checker import score
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.problem.model import CLASSIC, Model, Objective, Shop
from fsrun.problem.posing import Terms, pose
from fsrun.solvers import solve
from fsrun.solvers.compilation import likely_kernels, load_kernel
from fsrun.solvers.names import NAMES, parse_variant, select_variants
from fsrun.solvers.shops.auto import passes
from fsrun.solvers.shops.start import priority
from fsrun.solvers.variants import FOR_ALL_SHOPS
from fsrun_kernels.shops.warm_up import KERNELS
from support.examples import generated, solved
from support.random_problems import PROBLEMS, random_problem

EACH_PROBLEM = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda p: "-".join(map(str, p)))


def brute_force(instance):
    return min(score(instance, order).value for order in permutations(range(instance.n)))


@EACH_PROBLEM
def test_all_agree_with_brute_force(problem):
    for seed, (jobs, machines) in enumerate([(1, 2), (2, 1), (5, 4), (6, 2)]):
        instance = random_problem(problem, jobs, machines, seed)
        optimum = brute_force(instance)
        rows = {name: solved(instance, name) for name in ("neh", "auto")}
        rows |= {name: solved(instance, name, iterations=2047) for name in ("ig[d=3,t=9]", "beam")}
        assert all(row["lower_bound"] <= optimum <= row["value"] for row in rows.values())
        assert rows["ig[d=3,t=9]"]["value"] == optimum
        assert rows["beam"]["optimal"]
        assert rows["auto"]["optimal"]


@EACH_PROBLEM
def test_auto_beats_neh_and_repeats(problem):
    instance = random_problem(problem, 36, 4, 1)
    first, again = (solved(instance, "auto", iterations=2000) for _ in range(2))
    assert first["permutation"] == again["permutation"]
    assert first["value"] < first["start_value"] == solved(instance)["value"]


@pytest.mark.parametrize("problem", PROBLEMS[3::8], ids=str)
@pytest.mark.parametrize("name", FOR_ALL_SHOPS)
def test_values_near_the_largest_are_exact(problem, name):
    instance = random_problem(problem, 5, 3, 2, longest=10**15)
    row = solved(instance, name)  # which checks the solver's own value
    assert row["lower_bound"] <= brute_force(instance) <= row["value"]
    assert row["value"] > 2**48


@pytest.mark.parametrize("name", ["ig", "beam", "auto"])
def test_a_given_start_is_never_lost(name):
    instance = random_problem((Objective.TARDINESS, Shop.BLOCKING, None, True), 40, 5, 3)
    good = solved(instance, "auto", iterations=5000)
    given = Given(tuple(good["permutation"]), good["value"], "a test")
    assert solved(instance, name, given=given, iterations=1)["value"] <= good["value"]


def test_the_assignment_bound_holds_for_no_wait():
    problem = (Objective.MAKESPAN, Shop.NO_WAIT, None, False)
    for seed in range(10):
        instance = random_problem(problem, 7, 5, seed)
        row = solved(instance, "auto[memory=1]", iterations=3000)  # too little to try all orders
        assert instance.lower_bound < row["lower_bound"] <= row["value"] == brute_force(instance)


@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        (Objective.MAKESPAN, [1, 2, 0]),
        (Objective.FLOWTIME, [0, 2, 1]),
        (Objective.WEIGHTED_FLOWTIME, [1, 2, 0]),
        (Objective.TARDINESS, [2, 0, 1]),
    ],
)
def test_nehs_priority(objective, expected):
    figures = {"due": np.array([5, np.nan, 2]), "weight": np.array([0, 9, 1])}
    instance = Instance("x", np.array([[1, 1], [4, 4], [2, 2]]), **figures)
    assert priority(pose(instance, Terms(objective=objective))).tolist() == expected


def test_which_variants_apply():
    variants = [*select_variants(NAMES), parse_variant("beam[guide=gap]")]
    assert all(variant.applies_to(CLASSIC) for variant in variants)
    applying = [variant.name for variant in variants if variant.applies_to(Model(Shop.BLOCKING))]
    assert tuple(applying) == FOR_ALL_SHOPS


@pytest.mark.parametrize("problem", PROBLEMS[3::5], ids=str)
def test_read_only_figures_compile_nothing_anew(problem):
    """As they come from Ray. It would happen within the time limit."""
    instance = random_problem(problem, 12, 3, 0)
    model = instance.model
    for figures in (instance.times, model.release, model.due, model.weight, *(model.setups or ())):
        if figures is not None:
            figures.flags.writeable = False
    for name, lanes in likely_kernels([instance], select_variants(FOR_ALL_SHOPS)):
        load_kernel(name, lanes)
    functions = [function for listed, _ in KERNELS.values() for function in listed]
    before = [len(function.signatures) for function in functions]
    for name in FOR_ALL_SHOPS:
        solved(instance, name, iterations=3000 if name == "auto" else 3)
    assert [len(function.signatures) for function in functions] == before


def test_a_problem_compiles_only_its_own_kernels():
    def kernels(shop, variant):
        instance = random_problem((Objective.MAKESPAN, shop, None, False), 9, 3, 0)
        return {name for name, _ in likely_kernels([instance], [parse_variant(variant)])}

    assert kernels(Shop.PLAIN, "auto") == {"start", "beam", "greedy", "exact"}
    assert kernels(Shop.BLOCKING, "neh") == {"shop-start"}
    assert kernels(Shop.NO_WAIT, "auto") == {"shop-start", "shop-beam", "shop-tour"}


@pytest.mark.parametrize("objective", [Objective.MAKESPAN, Objective.FLOWTIME])
def test_neh_takes_jobs_as_they_are_released(objective):
    instance = Instance("x", np.array([[1, 1], [4, 4], [2, 2]]), release=np.array([7, 9, 0]))
    assert priority(pose(instance, Terms(objective=objective))).tolist() == [2, 0, 1]


@pytest.mark.parametrize(("jobs", "needs_beam"), [(10, True), (11, False)])
def test_a_tour_needs_the_beam_only_to_try_all_orders(monkeypatch, jobs, needs_beam):
    instance, loaded = pose(generated(jobs, 3), Terms(shop=Shop.NO_WAIT)), set()

    def load(name, *more):
        loaded.add(name)
        load_kernel(name, *more)

    monkeypatch.setattr(solve, "load_kernel", load)
    if not needs_beam:
        monkeypatch.delattr(passes, "Beams")
    assert solved(instance, "auto", iterations=50)["iterations"] > 0
    assert loaded == {name for name, _ in likely_kernels([instance], [parse_variant("auto")])}
    assert ("shop-beam" in loaded) == needs_beam
