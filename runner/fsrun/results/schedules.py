"""Schedules as tables: one with a row for each operation, and one with a row for each job."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsrun.problem.instance import Instance, job_label, machine_label
from fsrun.problem.model import Shop
from fsrun.problem.timetable import lateness, timetable
from fsrun.problem.units import SECONDS_IN, as_text

Cell = str | int | Decimal | datetime | None
Columns = dict[str, list[Cell]]
"""By title."""
_Times = dict[str, NDArray[Any]]

_DURATIONS = ("setup", "blocked", "flow_time", "late_by")  # the other times are moments
_DUE_DECIMALS = 6  # beyond the instance's; a due date that is only shown need not be whole


def operations(instance: Instance, permutation: Sequence[int]) -> Columns:
    table, model = timetable(instance, permutation), instance.model
    times: _Times = {"start": table.starts, "end": table.ends}
    if model.setups:
        times |= {"setup": table.setups, "setup_start": table.starts - table.setups}
    if model.shop is Shop.BLOCKING:
        times |= {"blocked": table.leaves - table.ends, "leave": table.leaves}
    times |= {title: of.repeat(instance.m) for title, of in _dates(instance, permutation).items()}
    labels = {
        title: [cell for cell in cells for _ in range(instance.m)]
        for title, cells in _job_labels(instance, permutation).items()
    }
    machines: list[Cell] = [machine_label(instance, machine) for machine in range(instance.m)]
    columns = labels | {"machine": machines * instance.n} | _timed(instance, times)
    is_plain = list(times) == ["start", "end"]
    return columns if is_plain else columns | _unit(instance, table.ends.size)


def jobs(instance: Instance, permutation: Sequence[int]) -> Columns:
    table, model = timetable(instance, permutation), instance.model
    dates, ends = _dates(instance, permutation), table.ends[:, -1]
    times = {"start": table.starts[:, 0], "end": ends, "flow_time": ends - dates.get("release", 0)}
    columns = _job_labels(instance, permutation) | _timed(instance, times | dates)
    if model.weight is not None:
        columns["weight"] = _numbers(model.weight[list(permutation)], model.weight_decimals)
    return columns | _unit(instance, instance.n)


def as_rows(tables: Sequence[Columns]) -> Iterator[Sequence[Cell]]:
    """A header, and the tables one below the other. Each may have columns that others lack."""
    titles = list(dict.fromkeys(title for table in tables for title in table))
    yield titles
    for table in tables:
        columns: Iterable[Iterable[Cell]] = (table.get(title, repeat(None)) for title in titles)
        yield from zip(*columns, strict=False)


def on_calendar(instance: Instance, times: NDArray[Any]) -> list[datetime | None] | None:
    """To the second, as work goes on round the clock. None without a plan start and a unit."""
    if not (instance.model.plan_start and instance.unit):
        return None
    start = instance.model.plan_start.replace(tzinfo=None, microsecond=0)
    seconds = np.round(times.ravel() * (SECONDS_IN[instance.unit] / 10**instance.decimals))
    first, last = ((end - start).total_seconds() for end in (datetime.min, datetime.max))
    fits = (first < seconds) & (seconds < last)
    moments = np.datetime64(start, "s") + np.where(fits, seconds, np.nan).astype("timedelta64[s]")
    return list(moments.tolist())


def _job_labels(instance: Instance, permutation: Sequence[int]) -> Columns:
    return {
        "instance": [instance.name] * instance.n,
        "position": list(range(1, instance.n + 1)),
        "job": [job_label(instance, job) for job in permutation],
    }


def _dates(instance: Instance, permutation: Sequence[int]) -> _Times:
    """By position."""
    model, order, dates = instance.model, list(permutation), _Times()
    if model.release is not None:
        dates["release"] = model.release[order]
    if model.due is not None and (late_by := lateness(instance, permutation)) is not None:
        dates |= {"due": model.due[order], "late_by": late_by}
    return dates


def _timed(instance: Instance, times: _Times) -> Columns:
    """In the instance's unit, and then the moments among them as dates."""
    columns = {title: _numbers(each, instance.decimals) for title, each in times.items()}
    for title, each in times.items():
        if title not in _DURATIONS and (moments := on_calendar(instance, each)):
            columns[f"{title}_at"] = list(moments)
    return columns


def _unit(instance: Instance, rows: int) -> Columns:
    """It may be finer than the file's, to hold the setups and dates."""
    return {"unit": [instance.unit] * rows} if instance.unit else {}


def _numbers(scaled: NDArray[Any], decimals: int) -> list[Cell]:
    numbers = scaled.ravel().tolist()
    if scaled.dtype.kind == "i" and not decimals:
        return list(numbers)
    return [_exact(number, decimals) for number in numbers]


def _exact(scaled: float, decimals: int) -> Decimal | None:
    if scaled == np.inf:
        return None
    if scaled == int(scaled):
        return Decimal(as_text(int(scaled), decimals))
    return Decimal(f"{scaled:.{_DUE_DECIMALS}f}").scaleb(-decimals).normalize()
