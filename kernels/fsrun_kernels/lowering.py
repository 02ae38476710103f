"""Writes a function's LLVM code without copying its tuples and arrays at each use.

A search's state has hundreds of fields, and LLVM would be long in optimising the copies away.
"""

from collections import Counter
from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

_COMPOUND = (types.BaseTuple, types.Array)


def _names_assigned(block: Any) -> list[str]:
    return [assignment.target.name for assignment in block.find_insts(ir.Assign)]


class _Lower(Lower):
    def init(self) -> None:
        super().init()
        assignments = Counter(n for block in self.blocks.values() for n in _names_assigned(block))
        # What is set once, before any branch, needs no place in memory.
        self._fixed = {
            name: None
            for name in _names_assigned(self.blocks[self.firstblk])
            if assignments[name] == 1 and isinstance(self.typeof(name), _COMPOUND)
        }

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._fixed:
            self._fixed[name] = value
        else:
            super().storevar(value, name, argidx)

    def loadvar(self, name: str) -> Any:
        return self._fixed[name] if name in self._fixed else super().loadvar(name)

    def delvar(self, name: str) -> None:
        """Without reference counts there is nothing to release."""


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "fsrun_lowering"
    lowering_class = _Lower
