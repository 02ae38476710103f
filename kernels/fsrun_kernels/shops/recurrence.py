"""How a job passes a machine, for numbers and for vectors alike.

A front says when each machine is free. After the last machine it has one more, which always is.
"""

from typing import Any

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import maximum
from fsrun_kernels.shops.shop import Rules


@inlined
def awaited(rules: Rules, machine: int) -> int:
    """The machine that a job must wait for, to get past this one."""
    return machine + rules.is_blocking


@inlined
def departure(rules: Rules, arrival: Any, ready: Any, work: Any) -> Any:
    """When a job leaves a machine, if the awaited one is free and set up at `ready`.

    A job's first arrival is the later of its release and the first machine's being free.
    """
    if rules.is_blocking:
        return maximum(arrival + work, ready)
    return maximum(arrival, ready) + work
