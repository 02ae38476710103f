"""Quality against time, with the Pareto front."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from fsrun.analysis.comparison import Comparison
from fsrun.analysis.families import FAMILIES, MODERN, OWN, family_of
from fsrun.analysis.report.figure import LEADERS, Chart, log_axis, new_axes, short
from fsrun.analysis.tables import Column, Table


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
        if len(names) <= LEADERS or family_of(name) in (MODERN, OWN)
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


def _label_points(axes: Axes, points: dict[str, tuple[float, float]], marks: np.ndarray) -> None:
    """A name that would cover a mark or an earlier name is left out."""
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    taken: list[Bbox] = []
    pixels = axes.transData.transform(marks)
    for name, point in points.items():
        for offset, side in (((7, 4), "left"), ((-7, -11), "right")):
            label = axes.annotate(
                short(name), point, offset, textcoords="offset points", ha=side, size=8
            )
            box = label.get_window_extent()
            covers = box.count_overlaps(taken) or box.padded(2).count_contains(pixels)
            if not covers and box.x0 > axes.bbox.x0:
                taken.append(box)
                break
            label.remove()
