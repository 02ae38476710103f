"""Runs one task, checks its result and makes its row."""

import platform
import traceback
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fsrun.errors import RunError
from fsrun.problem import catalogue, checker
from fsrun.results.rows import Row, published_columns
from fsrun.solvers.compilation import kernel_hash
from fsrun.solvers.solve import Solver
from fsrun.solvers.variants import Variant


def run_task(solver: Solver, variant: Variant) -> Row:
    instance, solution = solver.instance, solver.solve(variant)
    cmax = checker.makespan(instance, solution.permutation)
    if cmax != solution.cmax:
        raise RunError(
            f"{variant.name} claims Cmax {solution.cmax} on {instance.name}, "
            f"but its permutation gives {cmax}"
        )
    return {
        **_identity(solver, variant),
        "cmax": cmax,
        "permutation": solution.permutation,
        "start_cmax": solution.start_cmax,
        "lower_bound": instance.lower_bound,
        "optimal": cmax == instance.lower_bound,
        **published_columns(cmax, catalogue.look_up(instance.fingerprint)),
        "start_seconds": solution.start_seconds,
        "search_seconds": solution.search_seconds,
        "cpu_seconds": solution.cpu_seconds,
        "iterations": solution.iterations,
        "trace_seconds": [seconds for seconds, _ in solution.trace],
        "trace_cmax": [value for _, value in solution.trace],
        **_provenance(),
    }


def failure_row(solver: Solver, variant: Variant, error: Exception) -> Row:
    return {
        **_identity(solver, variant),
        "error": f"{type(error).__name__}: {error}",
        "traceback": "".join(traceback.format_exception(error)),
        **_provenance(),
    }


def _identity(solver: Solver, variant: Variant) -> Row:
    instance = solver.instance
    return {
        "instance": instance.name,
        "fingerprint": instance.fingerprint,
        "n": instance.n,
        "m": instance.m,
        "variant": variant.name,
        "seed": solver.seed,
        "budget": solver.budget.label,
    }


def _provenance() -> Row:
    return _installation() | {"finished_at": datetime.now(UTC)}


@cache
def _installation() -> Row:
    return {
        "fsrun_version": version("fsrun"),
        "kernel_hash": kernel_hash(),
        "host": platform.node(),
        "cpu": cpu_name(),
    }


def cpu_name() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
