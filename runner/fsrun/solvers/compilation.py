"""Compiles each kernel once per machine, and never while a run is being timed."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from filelock import FileLock

import fsrun_kernels
from fsrun.problem.instance import Instance
from fsrun.solvers.variants import Variant
from fsrun_kernels.rules import TabuRules
from fsrun_kernels.tables import LaneType, lane_type

CACHE_VARIABLE = "FSRUN_CACHE_DIR"


@dataclass(frozen=True)
class KernelNeed:
    lanes: LaneType
    searches: bool


_loaded: set[KernelNeed] = set()


def kernel_need(instance: Instance, variants: list[Variant]) -> KernelNeed:
    return KernelNeed(lane_type(instance.times), any(variant.search for variant in variants))


def cache_root() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("fsrun")).absolute()


@cache
def kernel_hash() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(fsrun_kernels.__file__).parent.glob("*.py")):
        digest.update(source.name.encode() + source.read_bytes())
    return digest.hexdigest()[:16]


def load_kernels(need: KernelNeed, on_compile: Callable[[], object] = lambda: None) -> None:
    """Make the kernels ready to run. `on_compile` is called first if that will take long."""
    if need in _loaded:
        return
    folder = _cache_folder()
    parts = ["start", "search"] if need.searches else ["start"]
    receipts = [folder / f"{need.lanes.__name__}-{part}.compiled" for part in parts]
    if not all(map(os.path.exists, receipts)):  # Path.exists would raise in a closed folder
        on_compile()
    with ExitStack() as stack:
        # Without a cache that can be written, every process compiles for itself.
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # Two processes that fill one numba cache at once can cross its entries.
            stack.enter_context(FileLock(folder / "lock"))
            _enable_caching(folder)
        _run_on_a_toy(need)
        with suppress(OSError):
            for receipt in receipts:
                receipt.touch()
    _loaded.add(need)


@cache
def _cache_folder() -> Path:
    """Named after all that the code depends on: numba itself misses edits to a kernel's callees."""
    import numba
    from numba.core.registry import cpu_target

    target = cpu_target.target_context.codegen().magic_tuple()
    settings = (numba.__version__, numba.config.BOUNDSCHECK, target, fsrun_kernels.__file__)
    return (
        cache_root() / f"{kernel_hash()}-{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}"
    )


@cache
def _enable_caching(folder: Path) -> None:
    from fsrun_kernels import insertion, schedule, tabu

    kernels: list[Any] = [schedule.arrange, insertion.insert_jobs, tabu.search]
    with _numba_cache_in(folder):
        for kernel in kernels:
            kernel.enable_caching()


@contextmanager
def _numba_cache_in(folder: Path) -> Iterator[None]:
    """Only for the moment, so that other numba code in this process keeps its own cache."""
    from numba import config

    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        config.CACHE_DIR = usual


def _run_on_a_toy(need: KernelNeed) -> None:
    from fsrun_kernels.neh import neh_improvements
    from fsrun_kernels.tabu import TabuSearch

    times = np.ones((2, 2), np.int64)
    [(_, order)] = neh_improvements(times, need.lanes)
    list(neh_improvements(times, need.lanes, deadline=0))  # running out of time has its own kernel
    if need.searches:
        TabuSearch(times, need.lanes, order, TabuRules(1, 1, 0, 0, 0)).advance(1, 1)
