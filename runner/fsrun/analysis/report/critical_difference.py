"""Mean ranks, and the groups of variants that the tests do not tell apart."""

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.families import family_of
from fsrun.analysis.report.figure import LEADERS, WIDTH, Chart, extra_width, new_axes, short
from fsrun.analysis.tables import Column, Table


def critical_difference_chart(comparison: Comparison) -> Chart:
    instances, variants = comparison.distances.shape
    ranks, names = statistics.mean_ranks(comparison.distances), comparison.ranking.names
    shown = np.argsort(ranks, kind="stable")[:LEADERS].tolist()
    cliques = _cliques(comparison.p_values[np.ix_(shown, shown)] > comparison.alpha)
    distance = statistics.nemenyi_distance(instances, variants, comparison.alpha)
    half, low = (len(shown) + 1) // 2, np.floor(ranks[shown[0]])
    high = max(np.ceil(ranks[shown[-1]]), low + 1)
    first_row, margin = 0.5 * len(cliques) + 1, (high - low) * 0.02
    figure, axes = new_axes(1.1 + 0.2 * (first_row + half), WIDTH + 2 * extra_width(names))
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
