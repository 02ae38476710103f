"""The parameters' effects, as a table and as a figure."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fsrun.analysis import statistics
from fsrun.analysis.effects import Effect, Effects
from fsrun.analysis.families import family_of
from fsrun.analysis.report.figure import WIDTH, Chart, short
from fsrun.analysis.tables import Cell, Column, PValues, Table, confidence
from fsrun.analysis.traces import Floats

_MOST_PANELS, _PANELS_IN_ROW = 12, 3
_MOST_CONTEXTS, _MOST_TICKS = 12, 12
_CHARACTERS_IN_ROW = 66  # of the ticks' labels, before they must slant


def effects_table(effects: Effects) -> Table:
    rows = [row for index in range(len(effects.found)) for row in _rows(effects, index)]
    solver, setting, mean, effect, low, high, p, verdict, instances, runs = zip(*rows, strict=True)
    columns = [
        Column("solver", solver, drop_order=len(set(solver)) == 1),
        Column("setting", setting),
        Column("mean %", mean, 3, drop_order=2),
        Column("effect", effect, 3),
        Column("from", low, 3),
        Column("to", high, 3),
        PValues("p", p, 3),
        Column("verdict", verdict),
        Column("instances", instances, 0, drop_order=3),
        Column("runs", runs, 0, drop_order=4),
    ]
    note = (
        f"effect: the change in points of {effects.score} from the default, or else from the first "
        f"value, with its {confidence(effects.alpha)} interval over the instances. Less is better. "
        "All values of a parameter are averaged over the same tasks and the same other settings. "
        "p: Wilcoxon's test, with Holm's correction over this table."
    )
    return Table(
        "effects", "Effects of the parameters", columns, " ".join([note, *effects.omissions()])
    )


def _rows(effects: Effects, index: int) -> list[list[Cell]]:
    effect = effects.found[index]
    changes = np.stack([*_changes(effect, effects.alpha), effects.p_values[index]], axis=1)
    changes[effect.baseline] = np.nan
    means, basis = effect.scores.mean(axis=0).tolist(), (len(effect.scores), effect.runs)
    return [
        [effect.solver, effect.spelt(i), means[i], *changes[i].tolist(), verdict, *basis]
        for i, verdict in enumerate(effects.verdicts(index))
    ]


def _changes(effect: Effect, alpha: float) -> tuple[Floats, Floats, Floats]:
    """Each level's mean difference from the baseline, and the ends of its interval."""
    low, high = statistics.student_interval(effect.differences, alpha)
    return effect.differences.mean(axis=0), low, high


def effects_chart(effects: Effects) -> Chart:
    count = min(len(effects.found), _MOST_PANELS)
    rows = math.ceil(count / _PANELS_IN_ROW)
    across = math.ceil(count / rows)
    figure = Figure((min(WIDTH, 1 + 3.6 * across), 0.3 + 2.4 * rows), layout="constrained")
    panels = figure.subplots(rows, across, sharey=True, squeeze=False)
    for index, axes in enumerate(panels.flat):
        if index < count:
            _draw_panel(axes, effects, index, _CHARACTERS_IN_ROW // across)
        else:
            axes.remove()
    for axes in panels[:, 0]:
        axes.set_ylabel(f"change in {effects.score}, points")
    caption = (
        f"Each value against the one marked with a square, with {confidence(effects.alpha)} "
        "intervals. Lower is better, and a filled point differs significantly. A grey line is one "
        "setting of the other parameters: if such lines part widely, the effect may depend on them."
    )
    table = effects_table(effects)
    return Chart(figure, table._replace(name="effects-chart", note=caption))


def _draw_panel(axes: Axes, effects: Effects, index: int, room: int) -> None:
    effect, colour = effects.found[index], family_of(effects.found[index].solver).colour
    (means, low, high), places = _changes(effect, effects.alpha), np.arange(len(effect.levels))
    axes.axhline(0, color="#888888", linewidth=0.8)
    if 1 < len(effect.by_context) <= _MOST_CONTEXTS:
        lines = effect.by_context - effect.by_context[:, [effect.baseline]]
        axes.plot(places, lines.T, color="#bbbbbb", linewidth=0.7, zorder=1.8)
    axes.vlines(places, low, high, colour, linewidth=2)
    axes.plot(effect.baseline, 0, "s", color="#444444", markersize=6)
    for level in effect.others:
        fill = colour if effects.p_values[index][level] <= effects.alpha else "white"
        axes.plot(level, means[level], "o", color=colour, markerfacecolor=fill, ms=7, mew=1.5)
    step = math.ceil(len(places) / _MOST_TICKS)
    labels = list(map(short, effect.levels[::step]))
    is_crowded = (max(map(len, labels)) + 1) * len(labels) > room
    axes.set_xticks(
        places[::step], labels, rotation=40 * is_crowded, ha="right" if is_crowded else "center"
    )
    axes.set_xlim(-0.5, len(places) - 0.5)
    axes.set_title(f"{short(effect.solver)}: {short(effect.parameter)}", loc="left", size=9.5)
    axes.grid(False, axis="x")
