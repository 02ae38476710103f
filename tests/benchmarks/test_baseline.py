"""The baseline must do the same work as fsrun, or its times would mean nothing."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.baseline import COMPILER, Baseline
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import select_variants
from fsrun.solvers.solve import Solver
from support.examples import taillard

pytestmark = pytest.mark.skipif(not COMPILER, reason="needs a C compiler")


@pytest.mark.parametrize(
    ("name", "variants"),
    [
        *((name, "starts,thesis") for name in ("ta003", "ta022", "ta045")),
        ("ta082", "1?dp*"),
        ("ta111", "v3"),
    ],
)
def test_baseline_and_fsrun_give_the_same_permutations(name, variants):
    baseline, instance, starts = Baseline(), taillard(name), {}
    solver = Solver(instance, 0, Budget())
    for variant in select_variants(variants.split(",")):
        if variant.start not in starts:
            starts[variant.start] = baseline.build(instance, variant.start)
        expected = starts[variant.start]
        if variant.search:
            expected = baseline.search(instance, variant.search, expected.answer)
        assert solver.solve(variant).permutation == expected.answer, variant.name


def test_the_benchmark_runs():
    script = Path(__file__).with_name("speed.py")
    command = [sys.executable, script, "--instances", "ta001", "--variants", "11e"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.splitlines()[-1].split()[0] == "20x5"


def test_the_comparison_of_checkouts_runs():
    script = Path(__file__).with_name("tabu_speed.py")
    command = [sys.executable, script, script.parents[2], "--instances=ta001", "--variants=11e,v3"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.splitlines()[-1].split()[0] == "20x5"
