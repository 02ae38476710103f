"""The compile options, in one place."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from fsrun_kernels.compiler import Inlined, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts, which are atomic and slow.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compile_lazily = numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)
    return cast(Function, compile_lazily(function))


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, Inlined(function, _OPTIONS))
