"""The part of a Gantt chart with a row for each job, against its release and due date."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fsrun.analysis.report.gantt_plan import MOST_VECTORS, Plan
from fsrun.analysis.traces import Floats

_IN_SHOP, _PAST_DUE, _WAITING = "#9dbfda", "#d6453d", "#b9c0c7"
_DUE, _RELEASE, _LATE_NAME = "#22262a", "#2b8a57", "#a51c1c"
_MOST_NAMED = 40
_ROW_INCHES, _INCHES_FOR_ALL = 0.17, 3.5
_THICKEST, _POINTS_FOR_ALL = 6, 200


def height_for_jobs(jobs: int) -> float:
    return _ROW_INCHES * (jobs + 1) if jobs <= _MOST_NAMED else _INCHES_FOR_ALL


def draw_jobs(axes: Axes, plan: Plan) -> list[Artist]:
    """Returns the keys to what it drew."""
    model, table, jobs = plan.instance.model, plan.timetable, plan.instance.n
    starts, ends = plan.on_axis(table.starts[:, 0]), plan.on_axis(table.ends[:, -1])
    rows, thickness = np.arange(1, jobs + 1), float(np.clip(_POINTS_FOR_ALL / jobs, 0.5, _THICKEST))
    keys: list[Artist] = []

    def spans(lefts: Floats, rights: Floats, colour: str, width: float) -> None:
        shown = rights > lefts
        style: dict[str, Any] = {"color": colour, "lw": width, "rasterized": jobs > MOST_VECTORS}
        axes.hlines(rows[shown], lefts[shown], rights[shown], **style)

    def marks(moments: Floats, shown: Any, marker: str, colour: str, label: str) -> None:
        if not shown.any():
            return
        style: dict[str, Any] = {"marker": marker, "color": colour, "ls": "", "mew": 0}
        size, is_dense = max(thickness, 2), jobs > MOST_VECTORS
        axes.plot(moments[shown], rows[shown], ms=size, clip_on=False, rasterized=is_dense, **style)
        keys.append(Line2D([], [], ms=_THICKEST, label=label, **style))

    spans(starts, ends, _IN_SHOP, thickness)
    if model.release is not None:
        release = plan.on_axis(model.release[plan.permutation])
        spans(release, starts, _WAITING, thickness / 8)
        marks(release, release > 0, "o", _RELEASE, "release")
    if model.due is not None:
        due = plan.on_axis(model.due[plan.permutation])
        spans(np.maximum(due, starts), ends, _PAST_DUE, thickness)
        spans(due, starts, _PAST_DUE, thickness / 8)
        spans(ends, np.where(np.isfinite(due), due, 0), _WAITING, thickness / 8)
        if plan.is_late.any():
            keys.append(Patch(color=_PAST_DUE, label="past due"))
        at_edges = np.clip(due, 0, plan.horizon)
        marks(due, due == at_edges, "d", _DUE, "due")
        marks(at_edges, due < 0, "<", _DUE, "due earlier")
        marks(at_edges, np.isfinite(due) & (due > plan.horizon), ">", _DUE, "due later")
    _label_rows(axes, plan)
    return keys


def _label_rows(axes: Axes, plan: Plan) -> None:
    jobs = plan.instance.n
    axes.set(ylim=(jobs + 0.8, 0.2), ylabel="job" if jobs <= _MOST_NAMED else "position")
    axes.grid(False, axis="y")
    if jobs <= _MOST_NAMED:
        axes.set_yticks(range(1, jobs + 1), plan.job_names, size=8)
        for label, is_late in zip(axes.get_yticklabels(), plan.is_late, strict=True):
            label.set_color(_LATE_NAME if is_late else "black")
