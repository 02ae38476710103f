"""A Gantt chart's axis of time: in the instance's unit, or by the calendar."""

from datetime import datetime, time, timedelta

import numpy as np
from matplotlib.axes import Axes

from fsrun.analysis.report.gantt_plan import Plan
from fsrun.problem.units import SECONDS_IN
from fsrun.results.schedules import on_calendar

_MOST_TIMES, _MOST_DAYS = 11, 8  # ticks
_STEPS = (
    *(timedelta(seconds=count) for count in (1, 2, 5, 10, 15, 30)),
    *(timedelta(minutes=count) for count in (1, 2, 5, 10, 15, 30)),
    *(timedelta(hours=count) for count in (1, 2, 3, 6, 12, 24, 48)),
    *(timedelta(weeks=2**doublings) for doublings in range(20)),
)


def label_time(axes: Axes, plan: Plan) -> None:
    instance, unit = plan.instance, plan.instance.unit
    span = np.array([0, plan.horizon * 10**instance.decimals])
    start, end = on_calendar(instance, span) or (None, None)
    if not (unit and start and end):
        axes.set_xlabel(f"time ({unit})" if unit else "time")
        return
    ticks = _ticks(start, end)
    places = [(tick - start).total_seconds() / SECONDS_IN[unit] for tick in ticks]
    axes.set_xticks(places, _labels(ticks))
    axes.set_xlabel(f"from {_day(start)} {start:%Y, %H:%M}")


def _ticks(start: datetime, end: datetime) -> list[datetime]:
    """Evenly spaced from a Monday's midnight. Matplotlib's own start anew with each month."""

    def leaves_room(step: timedelta) -> bool:
        return (end - start) / step < (_MOST_DAYS if step.days else _MOST_TIMES)

    step = next(filter(leaves_room, _STEPS))
    monday = datetime.combine(start.date(), time()) - timedelta(days=start.weekday())
    first, last = -((monday - start) // step), (end - monday) // step
    return [monday + count * step for count in range(first, last + 1)]


def _labels(ticks: list[datetime]) -> list[str]:
    """A second line gives the day, or else the year, wherever that changes."""
    if any(tick.time() != time() for tick in ticks):
        clock = "%H:%M:%S" if any(tick.second for tick in ticks) else "%H:%M"
        lines = [(f"{tick:{clock}}", _day(tick)) for tick in ticks]
    else:
        lines = [(_day(tick), str(tick.year)) for tick in ticks]
    befores = ["", *(coarse for _, coarse in lines)]
    return [
        fine if coarse == before else f"{fine}\n{coarse}"
        for (fine, coarse), before in zip(lines, befores, strict=False)
    ]


def _day(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"
