"""What a cell can stand for."""

from enum import Enum
from typing import Literal

Rows = Literal["jobs", "machines"]
"""What a table has a row for, and so also a side of a shop."""
SIDES: tuple[Rows, Rows] = ("jobs", "machines")


class Role(Enum):
    TIMES = "times"
    NAMES = "names"
    TITLES = "titles"
    SIZE = "the size"
    MACHINES = "machines"
    STEPS = "steps"
    UNITS = "units"

    DUE = "due dates"
    WEIGHT = "weights"
    RELEASE = "release dates"
    SETUP = "setups"
    FAMILY = "families"

    TOTAL = "totals"
    QUANTITY = "quantities"
    PRICE = "prices"
    PRIORITY = "priorities"
    DATE = "dates"
    CODE = "codes"
    CAPACITY = "capacities"
    MEASURE = "measures"
    RESULT = "results"
    BOUNDS = "a seed or bounds"
    HEADING = "a heading"
    NOTE = "notes"
    UNUSED = "figures that do not count"
    UNCHOSEN = "not chosen"
    UNKNOWN = "other numbers"


USED = (Role.TIMES, Role.NAMES, Role.TITLES, Role.SIZE, Role.MACHINES, Role.STEPS, Role.UNITS)
FOR_EACH_JOB = (Role.DUE, Role.WEIGHT, Role.RELEASE)
FIGURES_OR_FAMILY = (*FOR_EACH_JOB, Role.FAMILY)
KEPT = (*FIGURES_OR_FAMILY, Role.SETUP)
"""These stay with the instance. All that are neither used nor kept are left out."""
OF_JOBS = (*FOR_EACH_JOB, Role.QUANTITY, Role.PRIORITY, Role.DATE)
"""Jobs have these, and machines do not."""
SYMBOLS = {"d": Role.DUE, "w": Role.WEIGHT, "r": Role.RELEASE}


def other_side(rows: Rows) -> Rows:
    return "machines" if rows == "jobs" else "jobs"


def noun(side: Rows) -> str:
    """In the singular."""
    return side.removesuffix("s")
