"""What the parts of a Gantt chart draw."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.analysis.report.figure import short
from fsrun.analysis.traces import Floats
from fsrun.problem.instance import Instance, job_label
from fsrun.problem.timetable import Timetable, critical_path, lateness, timetable

MOST_VECTORS = 3000  # shapes of one kind; more are drawn as pixels

_ROOM_FOR_DUE_DATES = 1.25  # times the makespan; later ones would squeeze the work


class Plan(NamedTuple):
    instance: Instance
    permutation: list[int]
    timetable: Timetable
    is_late: NDArray[np.bool_]  # by position
    critical_path: list[tuple[int, int]]  # empty unless the problem is the classic one
    horizon: float  # where the axis ends

    @property
    def has_dates(self) -> bool:
        return self.instance.model.due is not None or self.instance.model.release is not None

    @property
    def job_names(self) -> list[str]:
        return [short(job_label(self.instance, job)) for job in self.permutation]

    def on_axis(self, times: NDArray[Any]) -> Floats:
        return np.asarray(times / 10.0**self.instance.decimals)


def plan_of(instance: Instance, permutation: Sequence[int]) -> Plan:
    table, late_by = timetable(instance, permutation), lateness(instance, permutation)
    is_late = np.zeros(instance.n, bool) if late_by is None else late_by > 0
    path = critical_path(table.ends) if instance.model.is_classic else []
    last = 1.005 * float(table.ends[-1, -1])
    if (due := instance.model.due) is not None:
        last = 1.01 * due[due <= _ROOM_FOR_DUE_DATES * last].max(initial=last)
    horizon = last / 10**instance.decimals or 1
    return Plan(instance, list(permutation), table, is_late, path, horizon)
