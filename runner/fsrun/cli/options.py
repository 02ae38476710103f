"""Flags that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

_BUDGET = Group("Budget (at most one; with none, a variant does its own fixed work)", sort_key=1)
Iterations = Annotated[int | None, Parameter(group=_BUDGET, help="Iterations a run.")]
TimeLimit = Annotated[
    float | None, Parameter(group=_BUDGET, help="Seconds a run, its start included.")
]
TimeFactor = Annotated[
    float | None, Parameter(group=_BUDGET, help="T, for a limit of n·m/2·T milliseconds.")
]
StartFrom = Annotated[
    Path | None,
    Parameter(help="Solutions to search from: a table, a results folder or a bare permutation."),
]
Bounds = Annotated[Path | None, Parameter(help="A table of bounds that is newer than fsrun's.")]
Rows = Annotated[
    Literal["jobs", "machines"] | None,
    Parameter(help="What the rows of an instance file are, where it does not show."),
]
SolverTimeout = Annotated[
    float | None,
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
