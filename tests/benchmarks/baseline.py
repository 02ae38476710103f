"""Compiles baseline.c and calls it."""

import ctypes
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from time import thread_time
from typing import NamedTuple

import numpy as np

from fsrun.solvers.budget import Budget

COMPILER = shutil.which(os.environ.get("CC", "cc"))
# Unaligned, the inner loop's speed depends on where it happens to land.
FLAGS = ["-O3", "-march=native", "-falign-loops=64"]


class Timed(NamedTuple):
    answer: list[int]
    seconds: float


class Baseline:
    def __init__(self):
        with tempfile.TemporaryDirectory() as folder:
            source, library = Path(__file__).with_suffix(".c"), Path(folder, "baseline.so")
            subprocess.run(
                [COMPILER, *FLAGS, "-shared", "-fPIC", source, "-o", library], check=True
            )
            self._library = ctypes.CDLL(str(library))

    def build(self, instance, start):
        """The start for seed 0."""
        settings = start.tie_break, start.tie_orders or 1
        return _call(self._library.build_start, instance, [0] * instance.n, settings)

    def search(self, instance, tabu, permutation):
        settings = tabu.iterations_for(instance.n, Budget()), *tabu.rules(instance.n, instance.m)
        return _call(self._library.tabu_search, instance, permutation, settings)

    def reinsert_all(self, instance, permutation):
        """For each position, the least Cmax with its job at another one."""
        return _call(self._library.reinsert_all, instance, permutation, ())


def _call(function, instance, permutation, settings):
    times, order = instance.times.astype(np.intc, order="C"), np.array(permutation, np.intc)
    addresses = [ctypes.c_void_p(array.ctypes.data) for array in (times, order)]
    arguments = instance.n, instance.m, *addresses, *map(int, settings)
    began = thread_time()
    function(*arguments)
    seconds = thread_time() - began
    return Timed(order.tolist(), seconds)
