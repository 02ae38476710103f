"""Whether the winner beats the defaults, on the runs that the search never saw."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from fsrun.analysis import statistics
from fsrun.engine.tuning.costs import as_percent
from fsrun.engine.tuning.history import History, Trial
from fsrun.errors import RunError
from fsrun.notices import counted
from fsrun.results.fairness import flaws_in_words

_ALPHA = 0.05


class Verdict(NamedTuple):
    winner: Trial
    lines: list[str]
    is_significant: bool = False
    gain: float | None = None  # per cent of the defaults' value; None if there was no comparison
    p: float | None = None


def verdict_of(history: History) -> Verdict:
    """Of a tuning that has run to its end."""
    winner, defaults = history.winner, history.defaults
    if not winner:
        raise RunError(f"every setting failed, such as {defaults.error}")
    if winner is defaults:
        return Verdict(winner, [f"The defaults, {winner.name}, won: no setting did better."])
    heading = f"Winner: {winner.name}"
    if winner.test_error:
        failed = f"It is not shown to be better, as it failed a test run: {winner.test_error}"
        return Verdict(winner, [heading, failed])
    if error := defaults.error or defaults.test_error:
        failed = f"It could not be compared with the defaults, which failed: {error}"
        return Verdict(winner, [heading, failed])
    verdict = _compare(history, winner)
    return verdict._replace(lines=[heading, *verdict.lines])


def unfairness(history: History) -> list[str]:
    trials = history.trials.values()
    flawed = ((flaw, trial.name) for trial in trials for flaw in trial.flaws.values())
    # The last line is a cure that only a sweep has.
    return flaws_in_words(flawed, history.search_runs + history.test_runs)[:-1]


def _compare(history: History, winner: Trial) -> Verdict:
    test, defaults = history.question.test, history.defaults
    by_run = history.differences(winner, defaults, history.question.test_blocks)
    # Runs on one instance are not independent, so each instance counts once.
    differences = np.reshape(by_run, (-1, len(test.seeds))).mean(axis=1).round(9)
    # Each further winner that meets the same test is another chance of a fluke.
    alpha = _ALPHA / len(history.contenders)
    gain, p = -as_percent(fmean(differences)), statistics.wilcoxon(differences)
    is_significant = p < alpha and gain > 0 and statistics.leans_lower(differences)
    is_worse = p < alpha and gain < 0 and statistics.leans_lower(-differences)

    wins, losses = int((differences < 0).sum()), int((differences > 0).sum())
    unseen = f"{counted(len(differences), 'unseen instance')} × {counted(len(test.seeds), 'seed')}"
    lines = [
        f"Test against {defaults.name}, on {unseen}: "
        f"better on {wins:,}, worse on {losses:,}, equal on {len(differences) - wins - losses:,}."
    ]
    shown_p = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    if len(differences) < (needed := statistics.instances_needed(2, alpha)):
        lines.append(
            f"Mean gain: {gain:z.3f}%. Significance needs {needed} test instances or more."
        )
    else:
        ends = statistics.student_interval(differences[:, None], alpha)[:, 0]
        high, low = (-as_percent(end) for end in ends)
        interval = f"{100 * (1 - alpha):.3g}% interval {low:z.3f}% to {high:z.3f}%"
        lines.append(f"Mean gain: {gain:z.3f}% ({interval}; Wilcoxon {shown_p}).")
    if len(history.contenders) > 1:
        lines.append(
            f"{len(history.contenders)} winners have met this test, so p must be below {alpha:.3g}."
        )
    if is_significant:
        lines.append("The winner is significantly better than the defaults.")
    else:
        advice = "It is significantly worse, so keep" if is_worse else "You may as well keep"
        lines.append(f"The winner is not significantly better than the defaults. {advice} them.")
    return Verdict(winner, lines, is_significant, gain, p)
