"""A schedule as a Gantt chart, with its critical path and blocks."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle

from fsrun.analysis.report.figure import Chart, new_axes, short, styled
from fsrun.analysis.tables import Table, from_rows
from fsrun.problem.instance import Instance, job_label, machine_label
from fsrun.problem.timetable import critical_path, end_times
from fsrun.problem.units import as_number, as_text

_WIDTH, _BAR = 9.0, 0.7
_USUAL, _CRITICAL = ("#b5cfe3", "#dbe7f1"), ("#f0a060", "#f8cba3")  # two shades, by turns
_MOST_VECTORS, _MOST_BARS = 3000, 30_000
_LETTER_INCHES = 0.065


@styled()
def gantt_chart(instance: Instance, permutation: Sequence[int], by: str) -> Chart:
    whole_ends = end_times(instance.times, permutation)
    whole_starts = whole_ends - instance.times[list(permutation)]
    starts, ends = (times / 10.0**instance.decimals for times in (whole_starts, whole_ends))
    path = critical_path(whole_ends)
    is_critical = np.zeros(ends.shape, bool)
    is_critical[tuple(np.transpose(path))] = True

    figure, axes = new_axes(min(1.3 + 0.32 * instance.m, 11), _WIDTH)
    axes.add_collection(_bars(starts, ends, is_critical))
    for machine, steps in groupby(path, key=lambda step: step[1]):
        first, *rest = (position for position, _ in steps)
        if rest:
            begin, end = starts[first, machine], ends[rest[-1], machine]
            axes.add_patch(
                Rectangle((begin, machine - _BAR / 2), end - begin, _BAR, fill=False, lw=1.3)
            )
    span = ends[-1, -1] or 1
    jobs = [short(job_label(instance, job)) for job in permutation]
    room = (ends - starts) / span * (_WIDTH - 1) / _LETTER_INCHES
    fits = room >= np.array([len(job) + 0.3 for job in jobs])[:, None]
    for position, machine in np.argwhere(fits) if instance.m <= 40 else ():
        middle = (starts[position, machine] + ends[position, machine]) / 2
        axes.text(
            middle,
            machine + 0.03,
            jobs[position],
            ha="center",
            va="center",
            size=7,
            in_layout=False,
        )

    ticks = range(0, instance.m, instance.m // 60 + 1)
    axes.set_yticks(ticks, [short(machine_label(instance, machine)) for machine in ticks])
    axes.set(xlim=(0, span * 1.005), ylim=(instance.m - 0.5, -0.5), xlabel="time", ylabel="machine")
    axes.grid(False, axis="y")
    cmax = as_text(int(whole_ends[-1, -1]), instance.decimals)
    axes.set_title(f"{short(instance.name)}: Cmax {cmax}, by {short(by)}", loc="left", size=10)
    keys = [
        Patch(color=_CRITICAL[0], label="critical path"),
        Patch(fill=False, lw=1.3, label="block"),
    ]
    figure.legend(handles=keys, loc="outside lower right", ncols=2, fontsize=8)

    rows = [
        [
            job_label(instance, permutation[position]),
            machine_label(instance, machine),
            *(
                as_number(int(t[position, machine]), instance.decimals)
                for t in (whole_starts, whole_ends)
            ),
            "yes" if is_critical[position, machine] else "no",
        ]
        for position, machine in (np.ndindex(ends.shape) if ends.size <= 2 * _MOST_BARS else path)
    ]
    headings = [
        ("job", None),
        ("machine", None),
        ("start", instance.decimals),
        ("end", instance.decimals),
        ("critical", None),
    ]
    caption = (
        "Any delay on the critical path delays the end. "
        "A block is two or more of its jobs in a row on one machine."
    )
    return Chart(
        figure,
        Table("gantt", f"The best schedule of {instance.name}", from_rows(headings, rows), caption),
    )


def _bars(starts: np.ndarray, ends: np.ndarray, is_critical: np.ndarray) -> PolyCollection:
    begins_bar = np.ones(ends.shape, bool)
    if ends.size > _MOST_BARS:  # operations and gaps far below a pixel become one bar
        is_gap = starts[1:] - ends[:-1] > ends[-1, -1] / 2000
        begins_bar[1:] = is_gap | (is_critical[1:] != is_critical[:-1])
    machines, firsts = np.nonzero(begins_bar.T)
    lasts = (np.roll(firsts, -1) - 1) % len(ends)
    left, right = starts[firsts, machines], ends[lasts, machines]
    top, bottom = machines - _BAR / 2, machines + _BAR / 2
    corners = np.transpose([(left, top), (right, top), (right, bottom), (left, bottom)], (2, 0, 1))
    shades = firsts % 2 * (ends.size <= _MOST_BARS)
    colours = np.array([_USUAL, _CRITICAL])[is_critical[firsts, machines].astype(int), shades]
    return PolyCollection(
        list(corners),
        facecolors=list(colours),
        linewidths=0,
        rasterized=len(corners) > _MOST_VECTORS,
    )
