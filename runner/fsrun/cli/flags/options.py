"""Flags that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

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

if TYPE_CHECKING:
    from fsrun.problem.posing import Terms
    from fsrun.reading.choices import Choices
    from fsrun.solvers.budget import Budget

_BUDGET = Group(
    "Budget (at most one limit; with none, a variant does its own fixed work)", sort_key=1
)


@Parameter(name="*", group=_BUDGET)
@dataclass(frozen=True, kw_only=True)
class Limits:
    """The flags for a `Budget`, which is slow to import.

    Args:
        iterations: Iterations a run.
        time_limit: Seconds a run, its start included; or such as `5s` or `2m`.
        time_factor: T, for a limit of n·m/2·T milliseconds.
        clock: What a time limit counts. By default, `wall`.
    """

    iterations: int | None = None
    time_limit: str | None = None
    time_factor: float | None = None
    clock: ClockName | None = None

    def as_budget(self) -> "Budget":
        from fsrun.request.inputs import parse_budget

        return parse_budget(**vars(self))


FIXED_WORK = Limits()

Target = Annotated[
    str | None,
    Parameter(
        group=_BUDGET,
        help="Stop a run sooner: at `best` (the best published value), at a per cent above that "
        "such as `0.5%`, or at a number.",
    ),
]
NoWarmUp = Annotated[
    bool, Parameter(help="Do not run your own solver on a toy first, to keep compiling untimed.")
]
StartFrom = Annotated[
    Path | None,
    Parameter(help="Solutions to search from: a table, a results folder or a bare permutation."),
]
Bounds = Annotated[Path | None, Parameter(help="A table of bounds that is newer than fsrun's.")]
Vary = Annotated[
    list[str] | None,
    Parameter(
        help="A parameter and its values, as in `d=2,4,6` or `d=1..8`. Give it once for each.",
        json_list=False,
    ),
]
SolverTimeout = Annotated[
    str | None,
    Parameter(
        help="Seconds until your own solver fails, if there is no time limit. By default, 600."
    ),
]
Address = Annotated[str | None, Parameter(help="HOST:PORT of a Ray cluster's head, to run there.")]
TokenFile = Annotated[
    Path | None,
    Parameter(help="The cluster's token. By default, the one in fsrun's config folder."),
]
Cpus = Annotated[int | None, Parameter(help="How many CPUs to offer. By default, all.")]
Solvers = Annotated[Path | None, Parameter(help="A sweep file that defines your own solvers.")]


@Parameter(name="*", group=Group("How to read instance files (where it does not show)", sort_key=2))
@dataclass(frozen=True, kw_only=True)
class Reading:
    """The flags for `Choices`, which is slow to import.

    Args:
        rows: What a row stands for.
        machines: Their columns or rows, in the order of the route: `Saw,Drill`, `C:F`, `3,1,2`.
            `Setup+Run` adds two up.
        jobs: Their rows or columns, written likewise.
        names: The column with the jobs' names.
        cells: The range to read, such as `B2:F20` or `Plan!B:F`.
        unit: Of numbers that have none. With `s`, 1:30 is minutes and seconds.
        hidden: What to do with a spreadsheet's hidden rows and columns.
        layout: Where a file fits several.
        setups: The sheet, or another file, that has the setup times; or `none`.
        dates: How to read a date such as 04/01/2027.
    """

    rows: Rows | None = None
    machines: str | None = None
    jobs: str | None = None
    names: str | None = None
    cells: str | None = None
    unit: Unit | None = None
    hidden: Hidden | None = None
    layout: Layout | None = None
    setups: str | None = None
    dates: Dates | None = None

    def as_choices(self) -> "Choices":
        from fsrun.reading.choices import Choices

        return Choices(**vars(self))


AS_FOUND = Reading()

_PROBLEM = Group("The problem", sort_key=0)
Ignore = Annotated[
    str | None, Parameter(help="What to leave out of a file: `setups`, `release` or both.")
]


@Parameter(name="*", group=_PROBLEM)
@dataclass(frozen=True, kw_only=True)
class Problem:
    """The flags for `Terms`, which is slow to import.

    Args:
        objective: What to minimise. By default, `makespan`.
        shop: With `blocking` there are no buffers, and with `no-wait` a job never waits between
            machines. By default, `plain`.
        plan_start: When time 0 is, as in `2027-01-04 06:00`, for a file with calendar dates.
    """

    objective: ObjectiveName | None = None
    shop: ShopName | None = None
    plan_start: str | None = None
    ignore: Ignore = None

    def as_terms(self) -> "Terms":
        from fsrun.request.terms import parse_terms

        return parse_terms(**vars(self))


USUAL = Problem()
