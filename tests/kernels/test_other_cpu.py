import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

# The same run checks every index, which the kernels otherwise take on trust.
AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "", "NUMBA_BOUNDSCHECK": "1"}
ON_X86 = pytest.mark.skipif(
    platform.machine() != "x86_64", reason="there is no AVX-512 to turn off"
)
PYTEST = ("-m", "pytest", "-q", "-n0", "-p", "no:cacheprovider")
# These hold all the other kernels, inlined.
ALGORITHMS = ("lanes", "neh", "tabu", "greedy", "anneal", "beam", "exact")
SHOW_ASSEMBLY = """
import numpy
from fsrun_kernels.schedule import arrange, new_schedule
arrange(new_schedule(numpy.ones((1, 1), int), numpy.uint16), numpy.zeros(1, numpy.int32))
print(arrange.inspect_asm(arrange.signatures[0]))
"""


def python_for_avx2(*arguments):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, env=os.environ | AVX2, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@ON_X86
@pytest.mark.system
def test_kernels_match_their_twins_without_avx512():
    assembly = python_for_avx2("-c", SHOW_ASSEMBLY)
    assert "ymm" in assembly
    assert "zmm" not in assembly
    tests = [next(Path(__file__).parent.rglob(f"test_{name}.py")) for name in ALGORITHMS]
    assert " passed" in python_for_avx2(*PYTEST, *tests)


@ON_X86
@pytest.mark.system
def test_so_do_those_of_the_other_problems_and_their_results_are_the_same():
    tests = Path(__file__).parents[1]
    files = tests / "kernels/shops/test_shops.py", tests / "solvers/test_revisions.py"
    assert " passed" in python_for_avx2(*PYTEST, *files, "-k", "shops or other_problems")
