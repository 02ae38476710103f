"""A benchmark runner and solver for the permutation flow shop.

The names in `__all__`, the `fsrun` command and its result files are the public interface. All
submodules are private.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fsrun.api import (
        Allowance,
        InputError,
        Instance,
        Result,
        RunError,
        Tuned,
        load_results,
        read_instances,
        solve,
        sweep,
        tune,
    )
else:

    def __getattr__(name: str) -> object:
        """Imports late, so that the command starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'fsrun' has no attribute {name!r}")
        from fsrun import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Allowance",
    "InputError",
    "Instance",
    "Result",
    "RunError",
    "Tuned",
    "load_results",
    "read_instances",
    "solve",
    "sweep",
    "tune",
]
