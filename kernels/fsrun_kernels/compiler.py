"""numba's compiler, spared the work that a function does not need if it is only ever inlined.

This reaches into numba, which is why its version is capped.
"""

from typing import Any

from numba import _dynfunc, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _Unfinished(JITCodeLibrary):
    """Stays as LLVM's code. The kernel that takes it in is optimised and assembled as a whole."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _stand_in(library: _Unfinished, descriptor: Any, environment: Any) -> Any:
    """numba knows each compiled function by a Python one, even if that is never called."""
    module, name, no_address = descriptor.lookup_module(), descriptor.qualname, 0
    return _dynfunc.make_function(module, name, "", no_address, environment, (library,))


class _InlineCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _Unfinished(context.codegen(), function.__qualname__)
        self.state.targetctx = context.subtarget(get_executable=_stand_in)
        return super().compile_extra(function)


class Inlined(CPUDispatcher):
    """A function that only compiled code can call."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        options = {"nopython": True, "forceinline": True, "no_cpython_wrapper": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=_InlineCompiler)

    def __call__(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"only a kernel can call {self.__name__}")

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """numba would compile it anew for each constant argument. LLVM folds those anyway."""
        plain_keywords = {name: types.unliteral(kind) for name, kind in keywords.items()}
        return super().get_call_template(tuple(map(types.unliteral, arguments)), plain_keywords)
