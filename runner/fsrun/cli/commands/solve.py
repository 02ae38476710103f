"""`fsrun solve`."""

import glob
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

from fsrun import catalogue
from fsrun.cli.commands.schedule_files import ScheduleFiles
from fsrun.cli.commands.solve_printout import hint_at_due_dates, print_result
from fsrun.cli.status import DONE, FAILED, INTERRUPTED
from fsrun.cli.views.terminal import note, say
from fsrun.engine.tasks import checked_row, run_task
from fsrun.errors import InputError
from fsrun.problem.instance import Instance
from fsrun.problem.posing import Terms
from fsrun.reading.choices import Choices
from fsrun.request.applying import check_applies
from fsrun.request.config import read_config
from fsrun.request.inputs import check_seed, given_starts, instance_words, posed_instances
from fsrun.request.selection import benchmarks_of, expand_home
from fsrun.request.targets import check_target
from fsrun.request.team import check_team
from fsrun.request.variants import check_takes_start, one_variant
from fsrun.results.fairness import warn_if_late
from fsrun.results.rows import Row, in_own_unit
from fsrun.solvers.budget import Budget
from fsrun.solvers.compilation import likely_kernels
from fsrun.solvers.own.blindness import warn_if_blind
from fsrun.solvers.own.program import SolverError
from fsrun.solvers.run import Run
from fsrun.solvers.solve import Solver
from fsrun.solvers.spare_cores import load_on_all_cores
from fsrun.solvers.variants import Variant


@dataclass(frozen=True, kw_only=True)
class SolveSettings:
    instances: Sequence[str]
    variant: str
    seed: int
    workers: int
    budget: Budget
    start_from: Path | None
    as_json: bool
    schedule: Path | None
    gantt: Path | None
    choices: Choices
    terms: Terms
    config: Path | None
    solver_timeout: float | None
    warm_up: bool


def run_solve(settings: SolveSettings) -> int:
    if not settings.instances:
        raise InputError("name an instance, as in `fsrun solve ta001` or `fsrun solve plan.xlsx`")
    words = [word for text in settings.instances for word in instance_words(text)]
    seed, budget = check_seed(settings.seed), settings.budget
    _, solvers = read_config(settings.config)
    variant = one_variant(
        settings.variant, budget, solvers, settings.solver_timeout, settings.warm_up
    )
    check_team(settings.workers, variant, budget)
    if settings.start_from:
        check_takes_start(variant, "--start-from")
    instances = posed_instances(words, choices=settings.choices, terms=settings.terms)
    check_applies(variant, instances)
    check_target(budget, instances)
    warn_if_blind([variant], instances)
    given = given_starts(settings.start_from, instances)
    files = ScheduleFiles(settings.schedule, settings.gantt)
    files.check(instances, _input_files(words, settings))

    say_once = cache(lambda: note("Compiling (first run only)…"))
    load_on_all_cores(likely_kernels(instances, [variant]), say_once)
    solved: list[tuple[Instance, list[int]]] = []
    status = DONE
    for instance in instances:
        start = given.get(instance.fingerprint)
        solver = Solver(
            instance,
            seed,
            budget,
            start,
            on_compile=say_once,
            on_output=_pass_on,
            workers=settings.workers,
        )
        try:
            row, was_interrupted = _solve(solver, variant)
        except SolverError as error:
            _pass_on(error.details)
            note(f"error: {variant.name} on {instance.name}: {error}")
            status = FAILED
            continue
        if settings.as_json:
            print(json.dumps(in_own_unit(row), default=datetime.isoformat), flush=True)
        else:
            if solved:
                say()
            print_result(instance, row)
        warn_if_late(row, budget.seconds(instance.n, instance.m))
        solved.append((instance, row["permutation"]))
        if was_interrupted:
            note("Interrupted; that is the best solution so far.")
            status = INTERRUPTED
            break
    hint_at_due_dates(solved)
    files.write(solved, variant.name)
    return status


def _input_files(words: list[str], settings: SolveSettings) -> Iterator[Path | None]:
    """All that may be one, so that the schedule overwrites none."""
    named = [*words, settings.choices.setups or ""]
    for word in *named, *(word.rpartition("#")[0] for word in named):
        yield (path := expand_home(word))
        if word and not benchmarks_of(word):
            patterns = str(path), str(Path(glob.escape(str(path)), "*"))  # a glob, or a folder
            yield from (Path(file) for pattern in patterns for file in glob.glob(pattern))  # noqa: PTH207 - Path's raises on odd patterns
    yield from (settings.start_from, settings.config)


def _pass_on(output: str) -> None:
    for line in output.splitlines():
        note(line)


def _solve(solver: Solver, variant: Variant) -> tuple[Row, bool]:
    """The result, and whether Ctrl-C cut it short."""
    bounds, best = catalogue.look_up(solver.instance.fingerprint), None

    def remember(run: Run) -> None:
        nonlocal best
        if not best or run.value < best.value or run.lower_bound > best.lower_bound:
            best = run.solution()

    try:
        return run_task(solver, variant, bounds, remember), False
    except KeyboardInterrupt:
        if not best:
            raise
        return checked_row(solver, variant, bounds, best), True
