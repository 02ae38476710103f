"""Runs one task, checks its result and makes its row."""

import math
import platform
import traceback
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version

from fsrun.catalogue import Entry
from fsrun.engine.messages import MOST_TRIES, Loss
from fsrun.errors import RunError
from fsrun.problem import checker
from fsrun.problem.instance import Instance, value_decimals
from fsrun.results.rows import Row, published_columns
from fsrun.solvers.budget import Budget, HuntBudget
from fsrun.solvers.compilation import kernel_hash
from fsrun.solvers.own.program import SolverError
from fsrun.solvers.run import Run, Solution, Watcher
from fsrun.solvers.solve import Solver
from fsrun.solvers.target import NO_TARGET
from fsrun.solvers.variants import Variant
from fsrun.system.machine import cpu_name

_LONGEST_TEXT = 20_000
_FIND_SECONDS = 0.25  # between a task's reports, as each costs a check and a write
_SILENT_SECONDS, _SILENT_SHARE = 5.0, 0.05  # the longer of these is the most that a stop forgets


def run_task(
    solver: Solver, variant: Variant, bounds: Entry | None, watcher: Watcher | None = None
) -> Row:
    stop_at = target_of(solver.instance, solver.budget, bounds)
    return checked_row(solver, variant, bounds, solver.solve(variant, watcher, stop_at))


def target_of(instance: Instance, budget: Budget, bounds: Entry | None) -> int:
    """The value at which a run stops."""
    if not budget.target:
        return NO_TARGET
    return budget.target.value(bounds.ub_best if bounds else None, value_decimals(instance))


def report_finds(
    solver: Solver,
    variant: Variant,
    bounds: Entry | None,
    below: int,
    send: Callable[[Row], object],
) -> Watcher:
    """A watcher that sends the run's best solution, checked, whenever it falls below the last.

    A hunt stores a task that is cut short, so its tasks also report as their time passes.
    """
    next_find_at = 0.0
    next_sign_at = _SILENT_SECONDS if isinstance(solver.budget, HuntBudget) else math.inf

    def watch(run: Run) -> None:
        nonlocal below, next_find_at, next_sign_at
        now = run.elapsed
        has_found = run.value < below and now >= next_find_at
        if has_found or now >= next_sign_at:
            send(checked_row(solver, variant, bounds, run.solution()))
            below, next_find_at = min(run.value, below), now + _FIND_SECONDS
            next_sign_at = max(next_sign_at, now + max(_SILENT_SECONDS, _SILENT_SHARE * now))

    return watch


def checked_row(solver: Solver, variant: Variant, bounds: Entry | None, solution: Solution) -> Row:
    instance, names = solver.instance, solver.instance.job_names
    objective = instance.model.objective
    cmax, value = checker.score(instance, solution.permutation)
    if value != solution.value:
        raise RunError(
            f"{variant.name} claims {objective.heading} {solution.value} on {instance.name}, "
            f"but its permutation gives {value}"
        )
    trace = [best for _, best in solution.trace]
    lower_bound = max(instance.lower_bound, solution.lower_bound)
    return {
        **_identity(solver, variant),
        "objective": str(objective),
        "shop": str(instance.model.shop),
        "value": value,
        "value_decimals": value_decimals(instance),
        "start_value": solution.start_value,
        "cmax": cmax,
        "permutation": solution.permutation,
        "job_order": [names[job] for job in solution.permutation] if names else None,
        "decimals": instance.decimals,
        "unit": instance.unit,
        "start_cmax": None if objective.is_sum else solution.start_value,
        "lower_bound": lower_bound,
        "optimal": value == lower_bound,
        "target": target_of(instance, solver.budget, bounds) if solver.budget.target else None,
        **published_columns(value, bounds),
        "start_seconds": solution.start_seconds,
        "search_seconds": solution.search_seconds,
        "cpu_seconds": solution.cpu_seconds,
        "iterations": solution.iterations,
        "trace_seconds": [seconds for seconds, _ in solution.trace],
        "trace_cmax": None if objective.is_sum else trace,
        "trace_value": trace,
        **provenance(),
    }


def failure_row(solver: Solver, variant: Variant, error: Exception) -> Row:
    if isinstance(error, SolverError):
        message, details = str(error), error.details
    else:
        message = f"{type(error).__name__}: {error}"
        details = "".join(traceback.format_exception(error))
    return {
        **_identity(solver, variant),
        "error": _storable(message),
        "traceback": _storable(details),
        **provenance(),
    }


def given_up_row(solver: Solver, variant: Variant, loss: Loss) -> Row:
    error = SolverError(f"its worker was lost in {MOST_TRIES} tries or more; at last {loss.reason}")
    return failure_row(solver, variant, error) | {"host": loss.node, "cpu": None}


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()[-_LONGEST_TEXT:]


def _identity(solver: Solver, variant: Variant) -> Row:
    instance, given = solver.instance, solver.given if variant.takes_start else None
    return {
        "instance": instance.name,
        "fingerprint": instance.fingerprint,
        "n": instance.n,
        "m": instance.m,
        "variant": variant.name,
        "seed": solver.seed,
        "budget": solver.budget.label,
        "start_hash": given and given.hash,
        "solver_hash": variant.solver_hash,
        "started_from": (given and given.credit) or None,
        "problem": instance.model.label,
    }


def provenance() -> Row:
    return _installation() | {"finished_at": datetime.now(UTC)}


@cache
def _installation() -> Row:
    return {
        "fsrun_version": version("fsrun"),
        "kernel_hash": kernel_hash(),
        "host": platform.node(),
        "cpu": cpu_name(),
    }
