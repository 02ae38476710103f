"""How much memory a beam may take."""

from typing import Any

from fsrun.solvers.parameters import number, parameter
from fsrun.system.machine import usable_cpus, usable_memory

_DEFAULT_MEGABYTES = 2000


def memory_parameter() -> Any:
    meaning = (
        f"MB for the beam; 0 means {_DEFAULT_MEGABYTES}, or half a CPU's share if that is less"
    )
    return parameter(0, meaning, number(int, 0, 10**7))


def beam_bytes(megabytes: int) -> int:
    usual = min(_DEFAULT_MEGABYTES * 10**6, usable_memory() // (2 * usable_cpus()))
    return megabytes * 10**6 or usual
