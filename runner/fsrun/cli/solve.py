"""`fsrun solve`."""

import json
from datetime import datetime
from functools import cache
from pathlib import Path

from fsrun.cli.inputs import check_seed, given_starts, split_list
from fsrun.cli.terminal import counted, note, say
from fsrun.engine.tasks import checked_row, run_task
from fsrun.errors import InputError
from fsrun.problem import catalogue
from fsrun.problem.selection import select_instances
from fsrun.results.rows import Row
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.run import Run
from fsrun.solvers.solve import Solver
from fsrun.solvers.variants import Variant


def run_solve(
    names: str, variant_name: str, seed: int, budget: Budget, start_from: Path | None, as_json: bool
) -> None:
    variant, seed = parse_variant(variant_name), check_seed(seed)
    if start_from and not variant.search:
        raise InputError(
            f"{variant.name} cannot start from a solution; --start-from needs a search"
        )
    instances = select_instances(split_list(names, "instances"))
    given = given_starts(start_from, instances)
    say_once = cache(lambda: note("Compiling (first run only)…"))
    for index, instance in enumerate(instances):
        solver = Solver(
            instance, seed, budget, given.get(instance.fingerprint), on_compile=say_once
        )
        row, was_interrupted = _solve(solver, variant)
        if as_json:
            print(json.dumps(row, default=datetime.isoformat), flush=True)
        else:
            if index:
                say()
            _print_result(row)
        if was_interrupted:
            note("Interrupted; that is the best solution so far.")
            raise KeyboardInterrupt


def _solve(solver: Solver, variant: Variant) -> tuple[Row, bool]:
    """The result, and whether Ctrl-C cut it short."""
    bounds, best = catalogue.look_up(solver.instance.fingerprint), None

    def remember(run: Run) -> None:
        nonlocal best
        if not best or run.cmax < best.cmax:
            best = run.solution()

    try:
        return run_task(solver, variant, bounds, remember), False
    except KeyboardInterrupt:
        if not best:
            raise
        return checked_row(solver, variant, bounds, best), True


def _print_result(row: Row) -> None:
    cmax, seconds = row["cmax"], row["start_seconds"] + row["search_seconds"]
    bounds = ["optimal" if row["optimal"] else f"lower bound {row['lower_bound']}"]
    if row["ub_best"] is not None:
        bounds.append(f"best published {row['ub_best']}, {row['rpd']:+.2f}%")
    work = f"{seconds:.3f} s"
    if row["iterations"]:
        work += f", {counted(row['iterations'], 'iteration')} from Cmax {row['start_cmax']}"
    say(f"Instance  {row['instance']}: {counted(row['n'], 'job')} × {counted(row['m'], 'machine')}")
    say(f"Variant   {row['variant']}, seed {row['seed']}: {work}")
    if row["started_from"]:
        say(f"Start     {row['started_from']}")
    say(f"Cmax      {cmax} ({'; '.join(bounds)})")
    say(f"Order     {' '.join(str(job + 1) for job in row['permutation'])}")
