"""Compiles each kernel once per machine, and never while a run is being timed."""

import gc
import hashlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path

import fsrun_kernels
from fsrun.problem.instance import Instance
from fsrun.solvers.shops.translation import lanes_for
from fsrun.solvers.variants import Variant
from fsrun.system.locks import LockHeldError, locked
from fsrun.system.machine import cache_root
from fsrun.system.signals import no_lost_interrupt
from fsrun_kernels.tables import LaneType, lane_type

START, SHOP_START = "start", "shop-start"
_FORMAT = 2  # of the cache's files
KernelNeed = tuple[str, LaneType]
OnCompile = Callable[[], object] | None

_loaded: set[KernelNeed] = set()


def likely_kernels(instances: Iterable[Instance], variants: Sequence[Variant]) -> set[KernelNeed]:
    """What to compile ahead. A search's lanes depend on its start's Cmax, which is guessed here."""
    of_each_kind = {type(v.search): v for v in variants if v.search}.values()
    needs: set[KernelNeed] = set()
    for instance in instances if any(variant.start for variant in variants) else ():
        needs.add(start_kernel(instance))
        for method in filter(None, (v.method_for(instance.model) for v in of_each_kind)):
            lanes = method.lanes(instance, instance.lower_bound * 9 // 8)
            needs.update((kernel, lanes) for kernel in method.kernels(instance))
    return needs


@lru_cache(maxsize=1)  # each of an instance's tasks asks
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


def load_kernel(name: str, lanes: LaneType, on_compile: OnCompile = None) -> None:
    """Make a kernel ready to run. `on_compile` is called first if that will take long."""
    _load(_start_of(name), lanes, on_compile, wait=True)  # the searches call some of its functions
    _load(name, lanes, on_compile, wait=True)


def load_kernels(needs: Collection[KernelNeed], on_compile: OnCompile = None) -> None:
    """Processes that do this at the same time share the compiling between them."""
    if any(map(_is_missing, needs)):
        with _collector_paused():
            compile_unclaimed(needs, on_compile)
    for name, lanes in sorted(needs, key=str):
        load_kernel(name, lanes, on_compile)


def compile_unclaimed(needs: Collection[KernelNeed], on_compile: OnCompile = None) -> None:
    """Pass over the kernels that another process is busy with."""
    starts = {(name, lanes) for name, lanes in needs if name == _start_of(name)}
    for need in *sorted(starts, key=str), *sorted(set(needs) - starts, key=str):
        if need in starts or _is_missing(need):
            with suppress(LockHeldError):
                _load(*need, on_compile, wait=False)


def never_compiled(needs: Iterable[KernelNeed]) -> set[KernelNeed]:
    """Not even for another CPU. That can be told without numba, which is slow to import."""

    def has_receipt(need: KernelNeed) -> bool:
        try:
            return any(cache_root().glob(f"{kernel_hash()}-*/{_receipt(*need)}"))
        except OSError:
            return False

    return {need for need in needs if need not in _loaded and not has_receipt(need)}


def _start_of(name: str) -> str:
    return SHOP_START if name.startswith("shop-") else START


def _is_missing(need: KernelNeed) -> bool:
    receipt = _cache_folder() / _receipt(*need)
    return need not in _loaded and not os.path.exists(receipt)  # noqa: PTH110 - Path's raises in a closed folder


def _receipt(name: str, lanes: LaneType) -> str:
    return f"{name}-{lanes.__name__}.compiled"


def _load(name: str, lanes: LaneType, on_compile: OnCompile, *, wait: bool) -> None:
    if (name, lanes) in _loaded:
        return
    from fsrun.solvers.kernel_cache import keep_in  # numba is slow to import

    package = "fsrun_kernels" if _start_of(name) == START else "fsrun_kernels.shops"
    functions, run_on_a_toy = import_module(f"{package}.warm_up").KERNELS[name]
    folder = _cache_folder()
    if on_compile and _is_missing((name, lanes)):
        on_compile()
    with no_lost_interrupt(), ExitStack() as stack:
        # Without a cache that can be written, every process compiles for itself.
        with suppress(OSError):
            # Two processes that fill one function's cache at once can cross its entries.
            stack.enter_context(locked(folder / f"{name}.lock", wait=wait))
            for function in functions:
                keep_in(folder, function)
        run_on_a_toy(lanes)
        with suppress(OSError):
            (folder / _receipt(name, lanes)).touch()
    _loaded.add((name, lanes))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """numba makes so many objects that the search for garbage takes a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
            gc.collect()  # now, and not while a run is being timed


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
