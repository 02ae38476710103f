"""Figures of the variants' means and ranks."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import FuncFormatter, NullFormatter
from matplotlib.transforms import Bbox

from fsrun.analysis import statistics
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.families import FAMILIES, family_of
from fsrun.analysis.report.figure import Chart, new_axes, short
from fsrun.analysis.report.standings import size_table
from fsrun.analysis.tables import Column, Table

_LEADERS, _MOST_ROWS, _MOST_LABELLED_SIZES = 12, 100, 16
_ROW_INCHES = 0.2


def leaders_chart(comparison: Comparison) -> Chart:
    names, means = comparison.ranking.names[:_LEADERS], comparison.distances.mean(axis=0)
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
        f"Means with {100 * (1 - comparison.alpha):g}% bootstrap intervals over the instances. "
        "Overlapping intervals can hide a steady lead, which the paired tests below find."
    )
    return Chart(figure, Table("leaders", "The leaders", columns, caption))


def heat_map(comparison: Comparison) -> Chart:
    table = size_table(comparison)
    names, sizes = table.columns[0].cells[:_MOST_ROWS], table.columns[1:]
    values = np.array([size.values[:_MOST_ROWS] for size in sizes], float).T
    figure, axes = new_axes(
        0.8 + _ROW_INCHES * len(names), min(max(2.5 + 0.6 * len(sizes), 4), 7.5)
    )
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


def pareto_chart(comparison: Comparison) -> Chart:
    standings, names = comparison.ranking.standings, comparison.ranking.names
    seconds = np.array([max(standing.means["seconds"], 1e-7) for standing in standings])
    means = np.array([standing.means["rpd"] for standing in standings]).round(9)
    front: list[int] = []
    for place in np.lexsort((means, seconds)).tolist():
        if not front or means[place] < means[front[-1]]:
            front.append(place)
    figure, axes = new_axes(4.2)
    axes.step(seconds[front], means[front], where="post", color="#444444", linewidth=0.8)
    for family in reversed(FAMILIES):
        if members := [place for place, name in enumerate(names) if family_of(name) is family]:
            size = 11 if family.marker == "*" else 5.5
            axes.plot(
                seconds[members],
                means[members],
                family.marker,
                color=family.colour,
                ms=size,
                alpha=0.85,
                label=family.name,
            )
    log_axis(axes, "mean seconds a run")
    axes.set_ylabel(f"mean {comparison.ranking.distance}, %")
    axes.margins(0.12, 0.08)
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles[::-1], labels[::-1], loc="outside lower center", ncols=4, fontsize=8)
    notable = [
        p
        for p, name in enumerate(names)
        if len(names) <= _LEADERS or family_of(name) in (FAMILIES[0], FAMILIES[-1])
    ]
    _label_points(
        axes,
        {names[p]: (seconds[p], means[p]) for p in [*notable, *front[::-1]]},
        np.c_[seconds, means],
    )
    columns = [
        Column("variant", names),
        Column("seconds", seconds.tolist(), 4),
        Column("mean", means.tolist(), 3),
        Column("on the front", ["yes" if place in front else "no" for place in range(len(names))]),
    ]
    caption = "The line is the Pareto front: no variant is both faster and better than one on it."
    return Chart(figure, Table("pareto", "Quality against time", columns, caption))


def log_axis(axes: Axes, label: str) -> None:
    """With plain numbers, as matplotlib's own need its maths, which is off."""
    axes.set(xscale="log", xlabel=label)
    plain, (low, high) = FuncFormatter(lambda value, _: f"{value:g}"), axes.dataLim.intervalx
    axes.xaxis.set_major_formatter(plain)
    axes.xaxis.set_minor_formatter(plain if high < 6 * low else NullFormatter())


def _label_points(axes: Axes, points: dict[str, tuple[float, float]], marks: np.ndarray) -> None:
    """A name that would cover a mark or an earlier name is left out."""
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    taken: list[Bbox] = []
    pixels = axes.transData.transform(marks)
    for name, point in points.items():
        for offset, side in (((8, 1), "left"), ((-7, -11), "right")):
            label = axes.annotate(
                short(name), point, offset, textcoords="offset points", ha=side, size=8
            )
            box = label.get_window_extent()
            covers = box.count_overlaps(taken) or box.padded(2).count_contains(pixels)
            if not covers and box.x0 > axes.bbox.x0:
                taken.append(box)
                break
            label.remove()


def critical_difference_chart(comparison: Comparison) -> Chart:
    instances, variants = comparison.distances.shape
    ranks, names = statistics.mean_ranks(comparison.distances), comparison.ranking.names
    shown = np.argsort(ranks, kind="stable")[:_LEADERS].tolist()
    cliques = _cliques(comparison.p_values[np.ix_(shown, shown)] > comparison.alpha)
    distance = statistics.nemenyi_distance(instances, variants, comparison.alpha)
    half, low = (len(shown) + 1) // 2, np.floor(ranks[shown[0]])
    high = max(np.ceil(ranks[shown[-1]]), low + 1)
    first_row, margin = 0.5 * len(cliques) + 1, (high - low) * 0.02
    figure, axes = new_axes(1.1 + 0.2 * (first_row + half))
    for position, place in enumerate(shown):
        is_left = position < half
        row = first_row + (position if is_left else len(shown) - 1 - position)
        end = low - margin if is_left else high + margin
        axes.plot(
            [ranks[place]] * 2 + [end],
            [0, row, row],
            color=family_of(names[place]).colour,
            lw=1.2,
            clip_on=False,
        )
        label, offset = f"{short(names[place])} ({ranks[place]:.1f})", (-4 if is_left else 4, 0)
        side = "right" if is_left else "left"
        axes.annotate(
            label,
            (end, row),
            offset,
            textcoords="offset points",
            ha=side,
            va="center",
            annotation_clip=False,
        )
    for row, (first, last) in enumerate(cliques, 1):
        ends = [ranks[shown[first]] - margin / 3, ranks[shown[last]] + margin / 3]
        axes.plot(ends, [0.5 * row] * 2, color="black", lw=3, solid_capstyle="round", clip_on=False)
    axes.set(xlim=(low, high), ylim=(first_row + half - 0.5, 0), yticks=[])
    axes.set_title(
        f"mean rank among {variants} variants (Nemenyi's critical difference: {distance:.1f})",
        size=9,
    )
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.grid(False)
    groups = [
        " ".join(str(g) for g, (a, b) in enumerate(cliques, 1) if place in shown[a : b + 1])
        for place in range(variants)
    ]
    columns = [
        Column("variant", names),
        Column("mean rank", ranks.tolist(), 2),
        Column("bars", groups),
    ]
    caption = (
        f"The {len(shown)} best mean ranks. A bar joins variants that Wilcoxon's test with Holm's "
        "correction does not tell apart."
    )
    return Chart(figure, Table("critical-difference", "Critical differences", columns, caption))


def _cliques(are_alike: np.ndarray) -> list[tuple[int, int]]:
    """The longest runs of neighbours that are all alike, as (first, last)."""
    cliques: list[tuple[int, int]] = []
    for first in range(len(are_alike)):
        last = first
        while last + 1 < len(are_alike) and are_alike[first : last + 1, last + 1].all():
            last += 1
        if last > max(first, cliques[-1][1] if cliques else 0):
            cliques.append((first, last))
    return cliques
