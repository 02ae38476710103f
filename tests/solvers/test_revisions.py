"""A built-in solver's results may change only together with its revision."""

import hashlib

import pytest

from fsrun.solvers.names import NAMES, STARTS, THESIS, parse_variant
from support.examples import generated, solved

# When a test here fails, raise the solver's `revision` and add its new digest. Change no old one.
DIGESTS = {
    "ig": {1: "7c2339fb04cd"},
    "beam": {1: "9a6b72162e74"},
    "auto": {1: "cd10ba23d6c4", 2: "eb752e41d756"},
    "exact": {1: "80401f46b90d"},
}
SIZES = [(12, 4), (20, 20), (50, 10), (100, 5), (120, 20)]


def digest_of(name):
    runs = [
        solved(generated(*size), name, seed, iterations=iterations)
        for size in SIZES
        for seed, iterations in ((0, 10**6 if name == "exact" else None), (1, 60))
    ]
    results = [(run["permutation"], run["lower_bound"], run["iterations"]) for run in runs]
    return hashlib.sha256(repr(results).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", [n for n in NAMES if n not in (*STARTS, *THESIS, "tabu")])
def test_results_are_those_of_the_revision(name):
    revision = parse_variant(name).search.revision
    assert list(DIGESTS[name]) == list(range(1, revision + 1))
    assert digest_of(name) == DIGESTS[name][revision]


def test_the_thesis_never_runs_again():
    assert {parse_variant(name).solver_hash for name in (*THESIS, *STARTS, "tabu")} == {None}
