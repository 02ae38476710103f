"""Compiles kernels into the cache on other cores, as numba itself can use only one."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from fsrun.solvers.compilation import (
    KernelNeed,
    OnCompile,
    compile_unclaimed,
    load_kernels,
    never_compiled,
)
from fsrun.system.machine import THREADS_VARIABLE, usable_cpus


def load_on_all_cores(needs: Collection[KernelNeed], on_compile: OnCompile = None) -> None:
    """For a process that has the machine to itself. Nothing is compiling once this returns."""
    with compiling_aside(needs, but_for=1):
        load_kernels(needs, on_compile)


@contextmanager
def compiling_aside(needs: Collection[KernelNeed], but_for: int = 0) -> Iterator[None]:
    """Start a process for each missing kernel, `but_for` so many, as far as there are cores.

    They end with the block. If they fail, `load_kernels` does their work.
    """
    processes = min(len(never_compiled(needs)) - but_for, usable_cpus() - 1)
    words = [f"{name}:{lanes.__name__}" for name, lanes in needs]
    with ExitStack() as stack:
        for _ in range(processes):
            with suppress(OSError):
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, *words],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {THREADS_VARIABLE: "1"},
                )
                stack.enter_context(process)
                stack.callback(process.kill)
        yield


def _end_with_the_caller() -> None:
    os.read(sys.stdin.fileno(), 1)  # only the caller holds this pipe open
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_caller, daemon=True).start()
    gc.disable()
    pairs = (word.split(":") for word in sys.argv[1:])
    compile_unclaimed([(name, getattr(np, lanes)) for name, lanes in pairs])
    os._exit(0)  # Python would take a while to clear numba's objects away
