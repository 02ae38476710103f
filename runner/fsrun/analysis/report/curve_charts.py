"""Figures with a curve for each of a few variants."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsrun.analysis.comparison import Comparison
from fsrun.analysis.families import FAMILIES, OWN, STARTS, Family, family_of
from fsrun.analysis.measures import cushions, percent_above
from fsrun.analysis.report.figure import WIDTH, Chart, extra_width, log_axis, new_axes, short
from fsrun.analysis.tables import Column, Table
from fsrun.analysis.traces import Floats, Traces

_MOST_CURVES, _LEADERS, _POINTS = 9, 3, 150
_DASHES = (
    (),
    (4, 1.5),
    (1, 1.2),
    (5, 1.2, 1, 1.2),
    (8, 2),
    (2, 3),
    (5, 1, 1, 1, 1, 1),
    (1, 3),
    (9, 5),
)
TIME_FACTOR = "time factor T, for n·m/2·T milliseconds"
CHOICE = "It shows the leaders, your own solvers and each family's best."


def featured(comparison: Comparison) -> list[str]:
    names = comparison.ranking.names
    if len(names) <= _MOST_CURVES:
        return names
    own = [name for name in names if family_of(name) is OWN][:_LEADERS]
    best_of_family = {family_of(name): name for name in reversed(names)}
    chosen = dict.fromkeys(
        [*names[:_LEADERS], *own, *sorted(best_of_family.values(), key=names.index)]
    )
    return sorted(list(chosen)[:_MOST_CURVES], key=names.index)


def convergence(comparison: Comparison, variant: str) -> tuple[Floats, Floats]:
    """The moments, as time factors, at which the mean distance falls, and its values from then on.

    It begins when every run has a solution. Time factors put all sizes on one scale.
    """
    study, measures = comparison.study, comparison.ranking.measures
    index, used = study.variants.index(variant), measures.counted.any(axis=(1, 2))
    counted = measures.counted[used][:, :, index]
    traces = Traces.of(study.runs, study.rows[used][:, :, index][counted])
    instance = np.repeat(np.nonzero(counted)[0], traces.lengths)
    operations = np.array([described.n * described.m for described in measures.instances])
    factors = 2000 * traces.seconds / operations[instance]

    weights = 1 / (counted.sum(axis=1) * len(counted))[instance]
    reference, cushion = measures.reference[instance], cushions(measures.instances)[instance]
    shares = weights * percent_above(traces.values, reference, cushion)
    firsts, changes = traces.firsts, np.diff(shares, prepend=0)
    changes[firsts] = shares[firsts]
    order = np.argsort(factors, kind="stable")
    moments = np.maximum(factors[order], max(factors[firsts].max(), 1e-6))
    is_last_of_moment = np.append(np.diff(moments) > 0, True)
    return moments[is_last_of_moment], changes[order].cumsum()[is_last_of_moment]


def convergence_chart(comparison: Comparison) -> Chart:
    traces = {name: convergence(comparison, name) for name in featured(comparison)}
    first, last = min(t[0] for t, _ in traces.values()), max(t[-1] for t, _ in traces.values())
    moments = np.geomspace(first, 1.5 * last, _POINTS)
    curves = {
        name: np.append(values, np.nan)[np.searchsorted(times, moments * (1 + 1e-12), "right") - 1]
        for name, (times, values) in traces.items()
    }
    figure, axes = draw_curves(moments, curves)
    log_axis(axes, TIME_FACTOR)
    axes.set_ylabel(f"mean {comparison.ranking.distance} so far, %")
    caption = (
        f"A curve begins when every run has a solution, and stays level after they end. {CHOICE}"
    )
    return Chart(
        figure, Table("convergence", "Convergence", curve_columns("T", moments, curves), caption)
    )


def profile_chart(comparison: Comparison) -> Chart:
    relative = 100 + comparison.distances
    above_best = (100 * (relative / relative.min(axis=1, keepdims=True) - 1)).round(9)
    gaps = {
        name: above_best[:, comparison.ranking.names.index(name)] for name in featured(comparison)
    }
    margins = np.unique([0, *np.concatenate(list(gaps.values()))])
    margins = np.append(margins, 1.03 * margins[-1] or 1)
    curves = {
        name: 100 * np.searchsorted(np.sort(gap), margins, "right") / len(gap)
        for name, gap in gaps.items()
    }
    figure, axes = draw_curves(margins, curves)
    is_excess = comparison.study.problem.objective.counts_lateness
    axes.set(
        xlabel=f"{'excess' if is_excess else 'margin'} above the instance's best variant, %",
        ylabel="instances within it, %",
        ylim=(-2, 102),
    )
    caption = (
        f"Higher is better. At the left edge stands the share on which a variant is best. {CHOICE}"
    )
    return Chart(
        figure,
        Table(
            "profile", "Performance profile", curve_columns("margin %", margins, curves), caption
        ),
    )


def draw_curves(
    across: Floats, curves: dict[str, Floats], colours: Sequence[str] = ()
) -> tuple[Figure, Axes]:
    """Without colours, the curves are of variants, and take their families'."""
    figure, axes = new_axes(3.8, WIDTH + extra_width(list(curves)))
    seen, lines = Counter[Family](), []
    for (name, curve), colour in zip(
        curves.items(), colours or _colours(list(curves)), strict=False
    ):
        family = family_of(name)
        lines += axes.step(across, curve, where="post", color=colour, dashes=_DASHES[seen[family]])
        seen[family] += 1
    # Given apart, as matplotlib would hide a name that begins with an underscore.
    figure.legend(lines, list(map(short, curves)), loc="outside right upper", fontsize=8)
    return figure, axes


def _colours(names: list[str]) -> list[str]:
    """The family's. A solver's further settings borrow those of absent families, to stand out."""
    families = list(map(family_of, names))
    taken = {*families, STARTS, OWN}
    spare = (family.colour for family in reversed(FAMILIES) if family not in taken)
    solvers = [name.partition("[")[0] for name in names]
    return [
        next(spare, family.colour) if solver in solvers[:place] else family.colour
        for place, (solver, family) in enumerate(zip(solvers, families, strict=True))
    ]


def curve_columns(title: str, across: Floats, curves: dict[str, Floats]) -> list[Column]:
    named = [(title, across), *curves.items()]
    return [Column(name, values.tolist(), 4) for name, values in named]
