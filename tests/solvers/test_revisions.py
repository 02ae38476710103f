"""A built-in solver's results may change only together with its revision."""

import hashlib

import pytest

from fsrun.solvers.names import NAMES, STARTS, THESIS, parse_variant
from support.examples import generated, solved
from support.random_problems import PROBLEMS, random_problem

# When a test here fails, raise the solver's `revision` and add its new digest. Change no old one.
DIGESTS = {
    "ig": {1: "7c2339fb04cd"},
    "beam": {1: "9a6b72162e74"},
    "auto": {1: "cd10ba23d6c4", 2: "eb752e41d756", 3: "e52e4ee551bb"},
    "exact": {1: "80401f46b90d", 2: "1eabe77cbab1"},
}
ON_OTHER_PROBLEMS = {
    "neh": {1: "8e502a67e373"},
    "ig": {1: "6f011655a3b6"},
    "beam": {1: "832bb1a35e02"},
    "auto": {2: "4680b9f90887", 3: "4680b9f90887"},
}
SIZES = [(12, 4), (20, 20), (50, 10), (100, 5), (120, 20)]


def digest_of(name):
    runs = [
        solved(generated(*size), name, seed, iterations=iterations)
        for size in SIZES
        for seed, iterations in ((0, 10**6 if name == "exact" else None), (1, 60))
    ]
    return digest(runs)


def digest(runs):
    results = [(run["permutation"], run["lower_bound"], run["iterations"]) for run in runs]
    return hashlib.sha256(repr(results).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", [n for n in NAMES if n not in (*STARTS, *THESIS, "tabu")])
def test_results_are_those_of_the_revision(name):
    revision = parse_variant(name).search.revision
    assert list(DIGESTS[name]) == list(range(1, revision + 1))
    assert digest_of(name) == DIGESTS[name][revision]


@pytest.mark.parametrize("name", ON_OTHER_PROBLEMS)
def test_so_are_those_on_the_other_problems(name):
    search = parse_variant(name).search
    runs = [solved(random_problem(problem, 34, 4, 1), name) for problem in PROBLEMS[3::6]]
    assert digest(runs) == ON_OTHER_PROBLEMS[name][search.revision if search else 1]


def test_the_thesis_never_runs_again():
    assert {parse_variant(name).solver_hash for name in (*THESIS, *STARTS, "tabu")} == {None}
