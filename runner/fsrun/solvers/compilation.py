"""Compiles each kernel once per machine, and never while a run is being timed."""

import hashlib
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from pathlib import Path

import fsrun_kernels
from fsrun.problem.instance import Instance
from fsrun.solvers.shops.needs import kernels_for
from fsrun.solvers.shops.translation import lanes_for
from fsrun.solvers.variants import Variant
from fsrun.system.locks import locked
from fsrun.system.machine import cache_root
from fsrun_kernels.tables import LaneType, lane_type

START, SHOP_START = "start", "shop-start"
_FORMAT = 2  # of the cache's files
KernelNeed = tuple[str, LaneType]

_loaded: set[KernelNeed] = set()


def likely_kernels(instances: Iterable[Instance], variants: Sequence[Variant]) -> set[KernelNeed]:
    """What to compile ahead. A search's lanes depend on its start's Cmax, which is guessed here."""
    of_each_kind = {type(v.search): v for v in variants if v.search}.values()
    needs: set[KernelNeed] = set()
    for instance in instances if any(variant.start for variant in variants) else ():
        needs.add(start_kernel(instance))
        for method in filter(None, (v.method_for(instance.model) for v in of_each_kind)):
            lanes = method.lanes(instance, instance.lower_bound * 9 // 8)
            needs.update((kernel, lanes) for kernel in kernels_for(method, instance))
    return needs


def start_kernel(instance: Instance) -> KernelNeed:
    if instance.model.is_classic:
        return START, lane_type(instance.times)
    return SHOP_START, lanes_for(instance)


@cache
def kernel_hash() -> str:
    digest, folder = hashlib.sha256(), Path(fsrun_kernels.__file__).parent
    for source in sorted(folder.rglob("*.py")):
        digest.update(source.relative_to(folder).as_posix().encode() + source.read_bytes())
    return digest.hexdigest()[:16]


def load_kernel(name: str, lanes: LaneType, on_compile: Callable[[], object] | None = None) -> None:
    """Make a kernel ready to run. `on_compile` is called first if that will take long."""
    if (name, lanes) in _loaded:
        return
    from fsrun.solvers.kernel_cache import keep_in  # numba is slow to import

    is_for_shops = name.startswith("shop-")
    warm_up = import_module(
        "fsrun_kernels.shops.warm_up" if is_for_shops else "fsrun_kernels.warm_up"
    )
    functions, run_on_a_toy = warm_up.KERNELS[name]
    start = SHOP_START if is_for_shops else START
    if name != start:  # the searches call some of its functions
        load_kernel(start, lanes, on_compile)
    folder = _cache_folder()
    receipt = folder / f"{name}-{lanes.__name__}.compiled"
    if on_compile and not os.path.exists(receipt):  # noqa: PTH110 - Path's raises in a closed folder
        on_compile()
    with ExitStack() as stack:
        # Without a cache that can be written, every process compiles for itself.
        with suppress(OSError):
            # Two processes that fill one function's cache at once can cross its entries.
            stack.enter_context(locked(folder / f"{name}.lock", wait=True))
            for function in functions:
                keep_in(folder, function)
        run_on_a_toy(lanes)
        with suppress(OSError):
            receipt.touch()
    _loaded.add((name, lanes))


@cache
def _cache_folder() -> Path:
    """Named after all that the code depends on: numba itself misses edits to a kernel's callees."""
    import numba
    from numba.core.registry import cpu_target

    target = cpu_target.target_context.codegen().magic_tuple()
    settings = (
        _FORMAT,
        numba.__version__,
        numba.config.BOUNDSCHECK,
        target,
        fsrun_kernels.__file__,
    )
    return (
        cache_root() / f"{kernel_hash()}-{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}"
    )
