"""The part of a Gantt chart with a row for each machine."""

import textwrap
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle
from numpy.typing import NDArray

from fsrun.analysis.report.figure import short
from fsrun.analysis.report.gantt_plan import MOST_VECTORS, Plan
from fsrun.analysis.traces import Floats
from fsrun.problem.instance import machine_label

_BAR, _THIN_BAR = 0.7, 0.36
_USUAL = "#b5cfe3", "#dbe7f1"  # two shades, by turns
_CRITICAL = "#f0a060", "#f8cba3"
_LATE = "#eea9a4", "#f8d4d1"
_SETUP, _BLOCKED = "#7a8591", "#e3a526"
_MOST_BARS, _PIXELS = 30_000, 2000
_MOST_LABELLED_MACHINES, _LETTER_INCHES = 40, 0.062
_SHORTEST_BEGINNING = 2  # letters of a name


def draw_machines(axes: Axes, plan: Plan) -> list[Artist]:
    """Returns the keys to what it drew."""
    instance, table = plan.instance, plan.timetable
    starts, ends = plan.on_axis(table.starts), plan.on_axis(table.ends)
    keys: list[Artist] = []
    is_marked = np.zeros(ends.shape, bool)
    if plan.critical_path:
        is_marked[tuple(np.transpose(plan.critical_path))] = True
        _frame_blocks(axes, starts, ends, plan.critical_path)
        keys += Patch(color=_CRITICAL[0], label="critical path"), Patch(fill=False, label="block")
    elif plan.is_late.any():
        is_marked[plan.is_late] = True
        keys.append(Patch(color=_LATE[0], label="late job"))
    marks = _CRITICAL if plan.critical_path else _LATE
    axes.add_collection(_operations(starts, ends, is_marked, marks), autolim=False)
    for label, colour, lefts, rights in (
        ("setup", _SETUP, plan.on_axis(table.starts - table.setups), starts),
        ("blocked", _BLOCKED, ends, plan.on_axis(table.leaves)),
    ):
        if (rights > lefts).any():
            axes.add_collection(_delays(lefts, rights, colour), autolim=False)
            keys.append(Patch(color=colour, label=label))
    ticks = range(0, instance.m, instance.m // 60 + 1)
    axes.set_yticks(ticks, [short(machine_label(instance, machine)) for machine in ticks])
    axes.set(ylim=(instance.m - 0.5, -0.5), ylabel="machine")
    axes.grid(False, axis="y")
    return keys


def _frame_blocks(axes: Axes, starts: Floats, ends: Floats, path: list[tuple[int, int]]) -> None:
    for machine, steps in groupby(path, key=lambda step: step[1]):
        first, *rest = (position for position, _ in steps)
        if rest:
            corner = starts[first, machine], machine - _BAR / 2
            length = ends[rest[-1], machine] - starts[first, machine]
            axes.add_patch(Rectangle(corner, length, _BAR, fill=False, lw=1.3, zorder=2))


def name_bars(axes: Axes, plan: Plan, inches: float) -> None:
    """Those that are long enough, on axes of this width."""
    if plan.instance.m > _MOST_LABELLED_MACHINES:
        return
    starts, ends = plan.on_axis(plan.timetable.starts), plan.on_axis(plan.timetable.ends)
    letters = ((ends - starts) / plan.horizon * inches / _LETTER_INCHES - 0.3).astype(int)
    jobs = plan.job_names
    for position, machine in np.argwhere(letters > 0):
        if name := _fitted(jobs[position], letters[position, machine], jobs):
            middle = (starts[position, machine] + ends[position, machine]) / 2, machine + 0.03
            style: dict[str, Any] = {"size": 7, "linespacing": 0.95, "in_layout": False}
            axes.text(*middle, name, ha="center", va="center", **style)


def _fitted(name: str, letters: int, names: list[str]) -> str:
    """On one line or two, or else cut short if that still tells it from the others."""
    lines = textwrap.wrap(name, letters, break_long_words=False)
    if len(lines) <= 2 and all(len(line) <= letters for line in lines):
        return "\n".join(lines)
    if letters <= _SHORTEST_BEGINNING:
        return ""
    beginning = name[: letters - 1].rstrip()
    return f"{beginning}…" if sum(other.startswith(beginning) for other in names) == 1 else ""


def _operations(
    starts: Floats, ends: Floats, is_marked: NDArray[np.bool_], marks: tuple[str, str]
) -> PolyCollection:
    begins_bar = np.ones(ends.shape, bool)
    if ends.size > _MOST_BARS:  # operations and gaps far below a pixel become one bar
        is_gap = starts[1:] - ends[:-1] > ends[-1, -1] / _PIXELS
        begins_bar[1:] = is_gap | (is_marked[1:] != is_marked[:-1])
    machines, firsts = np.nonzero(begins_bar.T)
    lasts = (np.roll(firsts, -1) - 1) % len(ends)
    shades = firsts % 2 * (ends.size <= _MOST_BARS)
    colours = np.array([_USUAL, marks])[is_marked[firsts, machines].astype(int), shades]
    return _bars(starts[firsts, machines], ends[lasts, machines], machines, _BAR, list(colours))


def _delays(lefts: Floats, rights: Floats, colour: str) -> PolyCollection:
    """Of too many, an even sample."""
    machines, positions = np.nonzero((rights > lefts).T)
    sample = slice(None, None, len(machines) // _MOST_BARS + 1)
    at = positions[sample], machines[sample]
    return _bars(lefts[at], rights[at], machines[sample], _THIN_BAR, [colour])


def _bars(
    left: Floats, right: Floats, rows: NDArray[Any], height: float, colours: list[str]
) -> PolyCollection:
    top, bottom = rows - height / 2, rows + height / 2
    corners = np.transpose([(left, top), (right, top), (right, bottom), (left, bottom)], (2, 0, 1))
    is_dense = len(corners) > MOST_VECTORS
    return PolyCollection(list(corners), facecolors=colours, linewidths=0, rasterized=is_dense)
