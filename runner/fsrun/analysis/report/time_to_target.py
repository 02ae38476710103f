"""Success rates and time-to-target curves. A run that misses stays in every share."""

from typing import NamedTuple

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.report.curve_charts import (
    CHOICE,
    TIME_FACTOR,
    curve_columns,
    draw_curves,
    featured,
)
from fsrun.analysis.report.figure import Chart, log_axis
from fsrun.analysis.tables import Column, Table, confidence
from fsrun.analysis.targets import TargetTimes
from fsrun.analysis.traces import Floats

_POINTS = 400
_EARLIEST = 1e-6  # a given solution may be at the target from the start


class Attempts(NamedTuple):
    """One variant's compared runs."""

    reached: Floats  # infinite for a miss
    spent: Floats  # until it reached the target or ended
    limits: Floats
    weights: Floats  # they add up to 1, with an equal part for each instance

    def share_by(self, moments: Floats) -> Floats:
        order = np.argsort(self.reached)
        shares = np.append(0, self.weights[order].cumsum())
        return np.asarray(shares[np.searchsorted(self.reached[order], moments, "right")])

    @property
    def success(self) -> float:
        return float(self.weights[np.isfinite(self.reached)].sum())

    @property
    def median(self) -> float | None:
        """The moment by which half have succeeded, if they ever do."""
        moments = np.unique(self.reached[np.isfinite(self.reached)])
        return next(iter(moments[self.share_by(moments).round(9) >= 0.5].tolist()), None)

    @property
    def expected(self) -> float | None:
        """The time spent for each success."""
        return float(self.weights @ self.spent) / self.success if self.success else None


def attempts_of(comparison: Comparison, times: TargetTimes, variant: str) -> Attempts:
    study = comparison.study
    index = study.variants.index(variant)
    counted = comparison.ranking.measures.attempted[:, :, index]
    instance, runs = counted.nonzero()[0], counted.sum(axis=1)
    reached, limits = times.reached[:, :, index][counted], times.limits[instance]
    lengths = study.floats("cpu_seconds") if study.limit.clock == "cpu" else study.seconds
    lengths = np.where(study.failed, np.inf, lengths)  # a failure's is not stored
    ended = np.minimum(lengths[:, :, index][counted], limits)
    weights = 1 / (runs[instance] * np.count_nonzero(runs))
    return Attempts(reached, np.where(np.isfinite(reached), reached, ended), limits, weights)


def success_table(comparison: Comparison, times: TargetTimes) -> Table:
    names = comparison.ranking.names
    instances = int(comparison.ranking.measures.attempted.any(axis=(1, 2)).sum())
    attempts = [attempts_of(comparison, times, name) for name in names]
    shares = np.array([each.success for each in attempts])
    trials, unit = (instances, "instances") if instances > 1 else (len(attempts[0].spent), "runs")
    low, high = 100 * statistics.share_interval(shares, trials, comparison.alpha)
    columns = [
        Column("variant", names),
        Column("reached", [int(np.isfinite(each.reached).sum()) for each in attempts], 0, 2),
        Column("missed", [int(np.isinf(each.reached).sum()) for each in attempts], 0, 1),
        Column("success %", (100 * shares).tolist(), 1),
        Column("from", low.tolist(), 1),
        Column("to", high.tolist(), 1),
        Column("median s", [each.median for each in attempts], 4),
        Column("ERT s", [each.expected for each in attempts], 4, drop_order=3),
    ]
    note = (
        f"success: the share of runs that reach the target, with its {confidence(comparison.alpha)}"
        f" interval over the {unit}. median: the time by which half of all runs have reached it; "
        "empty if fewer ever do. ERT: the time of all runs, misses included, for each success."
    )
    return Table("success", "Success rates", columns, note)


def time_to_target_chart(comparison: Comparison, times: TargetTimes) -> Chart:
    attempts = {name: attempts_of(comparison, times, name) for name in featured(comparison)}
    title, label = "seconds", "seconds"
    if factor := comparison.study.limit.time_factor:  # so that all sizes end together
        title, label = "T", TIME_FACTOR
        attempts = {
            name: each._replace(reached=factor * (each.reached / each.limits))
            for name, each in attempts.items()
        }
    last = factor or max(float(each.limits.max()) for each in attempts.values())
    first = min(last / 5, *(float(each.reached.min()) for each in attempts.values()))
    moments = np.geomspace(max(0.7 * first, _EARLIEST), max(last, 10 * _EARLIEST), _POINTS)
    curves = {name: 100 * each.share_by(moments) for name, each in attempts.items()}
    figure, axes = draw_curves(moments, curves)
    log_axis(axes, label)
    axes.set(ylabel="runs that have reached the target, %", ylim=(-2, 102))
    if times.is_timed:
        axes.axvline(last, color="#888888", linewidth=0.8, dashes=(2, 2))
        axes.annotate(
            "limit", (last, 102), (0, 2), textcoords="offset points", ha="center", color="#595959"
        )
    caption = (
        "Higher and further left is better. Runs that miss are counted, so a curve ends at its "
        f"variant's success rate. {CHOICE}"
    )
    columns = curve_columns(title, moments, curves)
    return Chart(figure, Table("time-to-target", "Time to target", columns, caption))
