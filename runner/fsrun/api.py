"""The Python interface. Import its names from `fsrun` itself."""

import math
import os
import signal
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import TYPE_CHECKING

from fsrun import catalogue
from fsrun.engine.tasks import run_task
from fsrun.errors import InputError, RunError
from fsrun.notices import counted, warn
from fsrun.problem.instance import Instance
from fsrun.problem.timetable import lateness
from fsrun.reading.choices import Choices
from fsrun.request import inputs
from fsrun.request.applying import check_applies
from fsrun.request.axes import Varied
from fsrun.request.inputs import InstanceLike, as_list
from fsrun.request.literals import (
    ClockName,
    Dates,
    Hidden,
    Layout,
    ObjectiveName,
    Rows,
    ShopName,
    Unit,
)
from fsrun.request.selection import expand_home
from fsrun.request.targets import check_target
from fsrun.request.team import check_team
from fsrun.request.terms import parse_terms
from fsrun.request.variants import VariantLike, one_variant
from fsrun.results.fairness import warn_if_late
from fsrun.results.rows import Row, describe_failure, in_own_unit
from fsrun.solvers.compilation import likely_kernels
from fsrun.solvers.own.blindness import warn_if_blind
from fsrun.solvers.own.program import Allowance
from fsrun.solvers.solve import Solver
from fsrun.solvers.spare_cores import load_on_all_cores
from fsrun.tuning.function import Tuned, tune

if TYPE_CHECKING:
    import pyarrow as pa

__all__ = ["Allowance", "InputError", "Instance", "Result", "RunError", "Tuned"]
__all__ += ["load_results", "read_instances", "solve", "sweep", "tune"]

_Path = str | os.PathLike[str]
_Lines = str | Sequence[str | int] | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` found. Times are in the instance's own unit.

    Attributes:
        cmax: The makespan, recomputed from the permutation.
        permutation: The jobs in order, counted from 0.
        job_order: The same by name, if the jobs have names.
        lower_bound: No order has a smaller value.
        optimal: Whether `value` reaches `lower_bound`.
        seconds: The solver's time, without compiling.
        value: Of the objective, recomputed likewise.
        objective, shop: As they were asked for.
        late_jobs: Those that end after their due dates, in order and counted from 0. None if
            there are no due dates.
        unit: "s", "min", "h" or "d", if known. A file's dates may need a finer one than its own.
        target: The value at which it was to stop, if any. It was reached if `value` is no larger.
    """

    cmax: int | float
    permutation: list[int]
    job_order: list[str] | None
    lower_bound: int | float
    optimal: bool
    seconds: float
    # A Result that is made without these is of the plain makespan, and equals what `solve` gives.
    value: int | float = math.nan
    objective: str = "makespan"
    shop: str = "plain"
    late_jobs: list[int] | None = field(default=None, compare=False)
    unit: str | None = field(default=None, compare=False)
    target: int | float | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if math.isnan(self.value):
            object.__setattr__(self, "value", self.cmax)


def read_instances(
    source: _Path,
    *,
    rows: Rows | None = None,
    machines: _Lines = None,
    jobs: _Lines = None,
    names: str | None = None,
    cells: str | None = None,
    unit: Unit | None = None,
    hidden: Hidden | None = None,
    layout: Layout | None = None,
    setups: _Path | None = None,
    dates: Dates | None = None,
) -> list[Instance]:
    """Read a file, `FILE#3` or a folder, or look up names such as "ta001" or "50x20".

    What is in doubt gives a warning, which names the argument that settles it.

    Args:
        source: Anything that `fsrun sweep --instances` takes.
        rows: What a row of the file stands for, where the file does not show it.
        machines: Their columns or rows, in the order of the route: titles, column letters, numbers
            from 1, ranges such as "C:F", or sums such as "Setup+Run".
        jobs: Their rows or columns, likewise.
        names: The column with the jobs' names.
        cells: The range to read, such as "B2:F20" or "Plan!B:F".
        unit: Of numbers that have none. With "s", 1:30 is minutes and seconds.
        hidden: What to do with a spreadsheet's hidden rows and columns.
        layout: Where the file fits several.
        setups: The sheet, or another file, that has the setup times; or "none".
        dates: How to read a date such as 04/01/2027.
    """
    choices = Choices(
        rows=rows,
        machines=machines,
        jobs=jobs,
        names=names,
        cells=cells,
        unit=unit,
        hidden=hidden,
        layout=layout,
        setups=os.fspath(setups) if isinstance(setups, os.PathLike) else setups,
        dates=dates,
    )
    return inputs.named_instances(as_list(source), choices=choices)


def solve(
    instance: InstanceLike,
    variant: VariantLike = "auto",
    *,
    objective: ObjectiveName = "makespan",
    shop: ShopName = "plain",
    plan_start: str | date | None = None,
    ignore: str | Iterable[str] = (),
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | str | None = None,
    time_factor: float | None = None,
    clock: ClockName = "wall",
    target: str | float | None = None,
    warm_up: bool = True,
    workers: int = 1,
) -> Result:
    """Solve one instance, without Ray.

    Args:
        instance: An `Instance`, a name, a path, or a table of times as [job, machine].
        variant: A name, or a function of `(times, seed, budget)`.
        objective: What to minimise.
        shop: With "blocking" there are no buffers, and with "no-wait" a job never waits.
        plan_start: When time 0 is, for an instance with calendar dates.
        ignore: What to leave out of the instance: "setups", "release" or both.
        seed: For the random choices.
        iterations, time_limit, time_factor: At most one budget: iterations, seconds (or text such
            as "2m"), or T for n·m/2·T milliseconds. With none, the variant does its own fixed work.
        clock: What a time limit counts.
        target: Stop sooner, at this value: "best" for the best published one, a per cent above
            that such as "0.5%", or a number.
        warm_up: Whether a function first runs on a toy, so that its compiling is not timed.
        workers: How many cores `auto` uses together.
    """
    budget = inputs.parse_budget(iterations, time_limit, time_factor, clock).with_target(target)
    chosen = one_variant(variant, budget, warm_up=warm_up)
    check_team(workers, chosen, budget)
    terms = parse_terms(objective, shop, plan_start, ignore)
    words = instance if isinstance(instance, str) else [instance]
    instances = inputs.posed_instances(words, terms=terms)
    if len(instances) != 1:
        raise InputError(
            f"solve takes one instance, not {len(instances)}; write FILE#1 for a file's first"
        )
    check_applies(chosen, instances)
    check_target(budget, instances)
    warn_if_blind([chosen], instances)
    load_on_all_cores(likely_kernels(instances, [chosen]))
    solver = Solver(instances[0], inputs.check_seed(seed), budget, workers=workers)
    row = in_own_unit(run_task(solver, chosen, catalogue.look_up(solver.instance.fingerprint)))
    warn_if_late(row, budget.seconds(row["n"], row["m"]))
    return Result(
        **{each.name: row[each.name] for each in fields(Result) if each.name in row},
        seconds=row["start_seconds"] + row["search_seconds"],
        late_jobs=_late_jobs(solver.instance, row["permutation"]),
    )


def _late_jobs(instance: Instance, permutation: list[int]) -> list[int] | None:
    if (delays := lateness(instance, permutation)) is None:
        return None
    return [job for job, delay in zip(permutation, delays, strict=True) if delay]


def sweep(
    variants: VariantLike | Iterable[VariantLike] = "all",
    instances: InstanceLike | Iterable[InstanceLike] = "taillard",
    *,
    vary: Varied = (),
    objective: ObjectiveName = "makespan",
    shop: ShopName = "plain",
    plan_start: str | date | None = None,
    ignore: str | Iterable[str] = (),
    seeds: int | str | Iterable[int] = 0,
    iterations: int | None = None,
    time_limit: float | str | None = None,
    time_factor: float | None = None,
    clock: ClockName = "wall",
    target: str | float | None = None,
    warm_up: bool = True,
    rerun_unfair: bool = False,
    workers: int | None = None,
    out: _Path = "outputs/sweep",
    address: str | None = None,
) -> "pa.Table":
    """Run the tasks that `out` lacks, and return this sweep's rows as an Arrow table.

    It uses a Ray of its own in other processes, so a Ray in this one is not touched. Failed tasks
    give a warning. On KeyboardInterrupt the finished tasks are kept, and the same call resumes.

    Args:
        variants: Names, sets, globs and functions.
        instances: Names, sets, paths, `Instance`s and tables of times.
        vary: A grid of parameters, as `{"d": [2, 4, 6]}` or `["d=2,4,6", "t=0.4,0.7"]`. A variant
            runs with every combination of those that it has.
        objective, shop, plan_start, ignore: As for `solve`.
        seeds: One, several, or text such as "0-9".
        iterations, time_limit, time_factor, clock, target, warm_up: As for `solve`.
        rerun_unfair: Whether to run again the timed runs that got too little CPU time, or overran.
        workers: By default, one for each CPU.
        out: The results folder.
        address: A cluster to run on, as "HOST:PORT". Its token is found as the command finds it.
    """
    from fsrun.engine.driver import run_work  # these import pyarrow, which `solve` does without
    from fsrun.engine.messages import Update
    from fsrun.engine.sweep.resuming import resumed
    from fsrun.request.sweep import Settings, resolve
    from fsrun.system.signals import deferred_signals

    settings = Settings(
        variants=as_list(variants),
        instances=as_list(instances),
        vary=vary,
        seeds=inputs.seed_words(seeds),
        objective=objective,
        shop=shop,
        plan_start=plan_start,
        ignore=ignore,
        iterations=iterations,
        time_limit=time_limit,
        time_factor=time_factor,
        clock=clock,
        target=target,
        warm_up=warm_up,
        rerun_unfair=rerun_unfair,
        workers=workers,
        out=os.fspath(out),
        address=address,
    )
    request, failures = resolve(settings, None), list[Row]()
    with resumed(request.sweep, request.out) as (plan, grid, store):

        def on_update(update: Update) -> None:
            grid.add_stored(update.packed_runs)
            failures.extend(update.failures)

        if plan.tasks:
            with deferred_signals(signal.SIGINT) as should_stop:
                run_work(plan, request.workers, request.cluster, store, on_update, should_stop)
            if should_stop():
                raise KeyboardInterrupt
    if failures:
        warn(f"{counted(len(failures), 'task')} failed, such as {describe_failure(failures[0])}")
    if unfairness := grid.unfairness():
        warn(" ".join(unfairness))
    return grid.stored_rows(request.out)


def load_results(out: _Path = "outputs/sweep", *, failures: bool = False) -> "pa.Table":
    """All stored runs of a results folder, or else its failed attempts, as an Arrow table."""
    from fsrun.results.store import read_table

    return read_table(expand_home(os.fspath(out)), failures)
