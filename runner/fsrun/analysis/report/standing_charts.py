"""Figures of the variants' means."""

import numpy as np
from matplotlib.colors import PowerNorm

from fsrun.analysis.comparison import Comparison
from fsrun.analysis.families import family_of
from fsrun.analysis.report.figure import LEADERS, Chart, extra_width, new_axes, short
from fsrun.analysis.report.standings import size_table
from fsrun.analysis.tables import Column, Table, confidence

_MOST_ROWS, _MOST_LABELLED_SIZES = 100, 16
_ROW_INCHES = 0.2


def leaders_chart(comparison: Comparison) -> Chart:
    names, means = comparison.ranking.names[:LEADERS], comparison.distances.mean(axis=0)
    low, high = comparison.intervals
    figure, axes = new_axes(0.7 + 0.24 * len(names))
    for place, name in enumerate(names):
        family = family_of(name)
        axes.plot([low[place], high[place]], [place, place], color=family.colour, linewidth=2)
        axes.plot(means[place], place, family.marker, color=family.colour, markersize=8)
    axes.set_yticks(range(len(names)), list(map(short, names)))
    axes.set(xlabel=f"mean {comparison.ranking.distance}, %", ylim=(len(names) - 0.5, -0.5))
    columns = [Column("variant", comparison.ranking.names)]
    columns += [
        Column(t, v.tolist(), 3) for t, v in (("mean", means), ("low", low), ("high", high))
    ]
    caption = (
        f"Means with {confidence(comparison.alpha)} Student intervals over the instances. "
        "Overlapping intervals can hide a steady lead, which the paired tests below find."
    )
    return Chart(figure, Table("leaders", "The leaders", columns, caption))


def heat_map(comparison: Comparison) -> Chart:
    table = size_table(comparison)
    names, sizes = table.columns[0].cells[:_MOST_ROWS], table.columns[1:]
    values = np.array([size.values[:_MOST_ROWS] for size in sizes], float).T
    width = min(max(2.5 + 0.6 * len(sizes), 4), 7.5) + extra_width(names)
    figure, axes = new_axes(0.8 + _ROW_INCHES * len(names), width)
    scale = PowerNorm(0.6, values.min(), max(values.max(), values.min() + 1e-9))
    mesh = axes.pcolormesh(values, cmap="YlGnBu", norm=scale, edgecolors="white", linewidth=0.3)
    is_labelled = len(sizes) <= _MOST_LABELLED_SIZES
    for (row, column), value in np.ndenumerate(values) if is_labelled else ():
        colour = "white" if scale(value) > 0.6 else "black"
        axes.text(
            column + 0.5,
            row + 0.55,
            f"{value:z.2f}",
            ha="center",
            va="center",
            size=7,
            color=colour,
            in_layout=False,
        )
    if not is_labelled:
        figure.colorbar(mesh, shrink=min(15 / len(names), 1), anchor=(0, 1))
    step = len(sizes) // 50 + 1
    titles = [size.title for size in sizes]
    axes.set_xticks(
        np.arange(len(sizes))[::-step] + 0.5,
        titles[::-step],
        size=7,
        rotation=0 if is_labelled else 90,
    )
    axes.set_yticks(np.arange(len(names)) + 0.5, list(map(short, names)), size=8)
    axes.tick_params(labeltop=True, labelbottom=False, length=0, pad=4)
    axes.tick_params(axis="y", pad=13)
    axes.set(ylim=(len(names), 0), xlim=(0, len(sizes)), frame_on=False)
    axes.grid(False)
    beside = axes.get_yaxis_transform()
    for row, family in enumerate(map(family_of, names)):
        axes.plot(
            -0.015,
            row + 0.5,
            family.marker,
            color=family.colour,
            ms=5,
            transform=beside,
            clip_on=False,
        )
    caption = f"{table.title}. Lighter is better, and the leaders are at the top."
    return Chart(figure, Table("heat-map", "Variants by size", table.columns, caption))
