"""What is minimised, and under which rules."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

NEVER = 2**62
"""The due date of a job that has none."""
START = -1
"""Stands before the first job."""


class Shop(StrEnum):
    PLAIN = "plain"
    BLOCKING = "blocking"
    NO_WAIT = "no-wait"


class Objective(StrEnum):
    MAKESPAN = "makespan"
    FLOWTIME = "flowtime"
    TARDINESS = "tardiness"
    WEIGHTED_FLOWTIME = "weighted-flowtime"
    WEIGHTED_TARDINESS = "weighted-tardiness"

    @property
    def is_sum(self) -> bool:
        return self is not Objective.MAKESPAN

    @property
    def is_weighted(self) -> bool:
        return self in (Objective.WEIGHTED_FLOWTIME, Objective.WEIGHTED_TARDINESS)

    @property
    def counts_lateness(self) -> bool:
        """Then it needs due dates, and its best value may be 0."""
        return self in (Objective.TARDINESS, Objective.WEIGHTED_TARDINESS)

    @property
    def noun(self) -> str:
        return self.replace("-", " ").replace("flowtime", "flow time")

    @property
    def heading(self) -> str:
        """What a value is called in a table."""
        return self.noun.capitalize() if self.is_sum else "Cmax"


class Setups(NamedTuple):
    """Jobs of one family share a row and a column."""

    table: NDArray[np.integer[Any]]  # [machine, from, to]; a single matrix serves all machines
    row_of: Numbers  # by job, and then for START
    column_of: Numbers  # by job

    def between(self, before: int, job: int, machines: int) -> list[int]:
        """On each machine."""
        times: list[int] = self.table[:, self.row_of[before], self.column_of[job]].tolist()
        return times * (machines // len(times))


@dataclass(frozen=True, eq=False)
class Model:
    """Its times are scaled as the instance's are, and count from the start of the plan."""

    shop: Shop = Shop.PLAIN
    objective: Objective = Objective.MAKESPAN
    setups: Setups | None = field(default=None, repr=False)
    release: Numbers | None = field(default=None, repr=False)
    # Infinite for a job without one. Whole if the objective counts them; else they are only shown.
    due: NDArray[np.float64] | None = field(default=None, repr=False)
    weight: Numbers | None = field(default=None, repr=False)  # only if the objective counts them
    weight_decimals: int = 0
    plan_start: datetime | None = None

    @property
    def is_classic(self) -> bool:
        """The plain makespan, with no setups and no release dates."""
        has_extras = self.setups is not None or self.release is not None
        return self.shop is Shop.PLAIN and self.objective is Objective.MAKESPAN and not has_extras

    @property
    def label(self) -> str:
        """Names the problem, as in "blocking flow time with release dates". It is stored."""
        rule = "" if self.shop is Shop.PLAIN else f"{self.shop} "
        has = {"setups": self.setups is not None, "release dates": self.release is not None}
        extras = " and ".join(extra for extra, is_there in has.items() if is_there)
        return f"{rule}{self.objective.noun}" + (f" with {extras}" if extras else "")

    def earliest_starts(self, jobs: int) -> Numbers:
        return np.zeros(jobs, np.int64) if self.release is None else np.maximum(self.release, 0)

    def origins(self, jobs: int) -> Numbers:
        """A sum counts each job's time past its origin: its due date, or else its release."""
        if self.objective.counts_lateness and self.due is not None:
            return np.minimum(self.due, NEVER).astype(np.int64)
        return np.zeros(jobs, np.int64) if self.release is None else self.release

    def weights(self, jobs: int) -> Numbers:
        return np.ones(jobs, np.int64) if self.weight is None else self.weight

    def defining_numbers(self, jobs: int) -> list[NDArray[np.integer[Any]]]:
        """All that a value depends on, beside the times and the label."""
        numbers = [*(self.setups or ()), self.earliest_starts(jobs)]
        if self.objective.is_sum:
            numbers += [self.origins(jobs), self.weights(jobs), np.array([self.weight_decimals])]
        return numbers


CLASSIC = Model()
