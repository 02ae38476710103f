"""A function given as an object: its hash follows what it says, and its chance the seed."""

import os
import subprocess
import sys

import pytest

from fsrun.solvers.own.function import from_object

SCRIPT = """
import dataclasses, enum, functools, random, re
from random import shuffle
import numba, numpy as np
from numpy.random import permutation

@numba.njit
def weight(time):
    return time * SIGN + np.random.random() * 99

class Kind(enum.Enum):
    LONG = 1

@dataclasses.dataclass
class Rule:
    kind: Kind = Kind.LONG
    names = {"saw", "drill", "paint", "sand"}

    @property
    def shift(self):
        return len(self.names)

@functools.cache
def depth(n):
    return n and depth(n - 1)

SIGN, TABLE, RULE = -1, np.arange(3), re.compile("x+")

def solve(times, seed, budget, rule=Rule()):
    if "x" in {"x", "y", "z", "w"} and RULE.match("x"):
        order = list(np.argsort([weight(int(t)) for t in times[:, 0]])[permutation(len(times))])
    shuffle(order)
    return np.roll(order, rule.shift + depth(2) + TABLE[1])
"""
REPORT = """
import fsrun
from fsrun.solvers.own.function import from_object
before = from_object(solve).hash
random.random(), weight(2), depth(5)
orders = [fsrun.solve("ta001", solve, seed=seed).permutation for seed in (1, 2, 1)] if RUN else []
assert from_object(solve).hash == before
print(before, orders[:1] == orders[2:], orders[:1] != orders[1:2], hash(tuple(sum(orders, []))))
"""
IN_A_KERNEL = """
import sys
from jupyter_client import KernelManager
manager = KernelManager(transport="ipc")
manager.start_kernel()
try:
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(120)
    for cell in sys.argv[1:]:
        reply = client.execute_interactive(cell, timeout=120)
        assert reply["content"]["status"] == "ok", reply
finally:
    manager.shutdown_kernel(now=True)
"""


def printed(*arguments, hash_seed=0, folder=None):
    environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def outcome(script, run=False, hash_seed=0):
    return printed("-c", f"{script}\nRUN = {run}\n{REPORT}", hash_seed=hash_seed)


def test_the_same_hash_and_results_in_every_process():
    first = outcome(SCRIPT, run=True)
    assert first[1:3] == ["True", "True"]
    assert outcome(f"\n# moved down\n{SCRIPT}", run=True, hash_seed=1) == first


def test_an_edit_to_anything_that_it_uses_changes_the_hash():
    edits = [
        ("* 99", "* 98"),
        ("= -1,", "= 1,"),
        ("arange(3)", "arange(1, 4)"),
        ('"sand"', '"cut"'),
    ]
    edits += [
        ("len(self.names)", "2"),
        ("n - 1", "n - 2 + 1"),
        ("LONG = 1", "LONG = 2"),
        ("x+", "x*"),
        ("", ""),
    ]
    program = "import sys; from fsrun.solvers.own.function import from_object\n"
    program += "for script in sys.argv[1:]: exec(script); print(from_object(solve).hash)"
    scripts = [SCRIPT.replace(*edit) for edit in edits]
    assert len(set(printed("-c", program, *scripts))) == len(edits)


@pytest.mark.system
def test_the_same_hash_in_a_notebook(short_folder):
    first, second = (
        printed(
            "-c", IN_A_KERNEL, *cells, f"RUN = True\n{REPORT}", hash_seed=seed, folder=short_folder
        )
        for seed, cells in enumerate([[SCRIPT], ["x = 1", SCRIPT, SCRIPT]])
    )
    assert (first, first[1:3]) == (second, ["True", "True"])


def test_a_module_that_is_imported_within_the_function_counts(tmp_path, monkeypatch):
    def solve(times, seed, budget):
        import late_helper

        return late_helper.ORDER

    monkeypatch.chdir(tmp_path)
    hashes = set()
    for order in ("0, 1", "1, 0"):
        (tmp_path / "late_helper.py").write_text(f"ORDER = {order}")
        hashes.add(from_object(solve).hash)
    assert len(hashes) == 2
