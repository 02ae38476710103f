"""numba's compiler, spared the work that kernels do not need. A first run waits for all of it.

This reaches into numba, which is why its version is capped.
"""

from typing import Any

from llvmlite import binding
from numba import _dynfunc, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.typed_passes import NativeLowering

from fsrun_kernels.lowering import LeanLowering

# Kernels have no with-blocks, closures or expressions on whole arrays for these passes to find.
_IDLE_PASSES = {"with_lifting", "inline_closure_likes", "nopython_rewrites"}


class _Code(JITCodeLibrary):
    """A kernel's LLVM code, with that of all its helpers."""

    def _optimize_functions(self, module: Any) -> None:
        """Unlike numba, this passes over those that are only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                builder = self._codegen._pass_builder()
                builder.getFunctionPassManager().run(function, builder)

    def _optimize_final_module(self) -> None:
        tuning = binding.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization, tuning.slp_vectorization = True, False
        # Unrolled loops would triple the code, and they gain nothing where lanes do the work.
        tuning.loop_unrolling = tuning.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _HelperCode(_Code):
    """Is left unfinished. The kernel that takes it in is optimised and assembled as a whole."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(Compiler):
    _code_class = _Code

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (LeanLowering if step is NativeLowering else step, description)
            for step, description in pipeline.passes
            if step.name() not in _IDLE_PASSES
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self._code_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _HelperCompiler(KernelCompiler):
    _code_class = _HelperCode

    def compile_extra(self, function: Any) -> Any:
        self.state.targetctx = self.state.targetctx.subtarget(get_executable=_stand_in)
        return super().compile_extra(function)


def _stand_in(code: _HelperCode, descriptor: Any, environment: Any) -> Any:
    """numba knows each compiled function by a Python one, even if that is never called."""
    module, name, no_address = descriptor.lookup_module(), descriptor.qualname, 0
    return _dynfunc.make_function(module, name, "", no_address, environment, (code,))


class Inlined(CPUDispatcher):
    """A function that only compiled code can call."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        options = {"nopython": True, "forceinline": True, "no_cpython_wrapper": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=_HelperCompiler)

    def __call__(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"only a kernel can call {self.__name__}")

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """numba would compile it anew for each constant argument. LLVM folds those anyway."""
        plain_keywords = {name: types.unliteral(kind) for name, kind in keywords.items()}
        return super().get_call_template(tuple(map(types.unliteral, arguments)), plain_keywords)
