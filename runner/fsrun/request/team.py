"""Checks a request for several workers on one instance."""

from numbers import Integral

from fsrun.errors import InputError
from fsrun.notices import counted, warn
from fsrun.solvers.auto import Auto
from fsrun.solvers.budget import Budget
from fsrun.solvers.exact import Exact
from fsrun.solvers.variants import Variant
from fsrun.system.machine import usable_cpus

_MOST_WORKERS = 1024


def check_team(workers: int, variant: Variant, budget: Budget) -> None:
    if not isinstance(workers, Integral) or not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"workers must be a whole number from 1 to {_MOST_WORKERS}, not {workers}")
    if workers == 1:
        return
    if not isinstance(variant.search, Auto):
        is_exact = isinstance(variant.search, Exact)
        other = "`fsrun prove`" if is_exact else "`fsrun sweep` with several seeds"
        raise InputError(f"only auto can use several workers; for {variant.name}, use {other}")
    if budget.clock == "cpu":
        raise InputError("several workers share one time limit on the wall clock, not the CPU's")
    if workers > (cpus := usable_cpus()):
        warn(f"{workers} workers share {counted(cpus, 'CPU')}, so {cpus} would do better.")
