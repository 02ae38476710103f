"""Whether the winner beats the defaults, on the runs that the search never saw."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.tables import p_in_words
from fsrun.engine.tuning.costs import as_percent
from fsrun.engine.tuning.history import History, Trial
from fsrun.errors import RunError
from fsrun.notices import counted, listed, warn
from fsrun.results.fairness import Flaw, flaws_in_words

_ALPHA = 0.05
_STRAY_RUNS = 1  # that a busy machine may spoil without making the test unfair


class Verdict(NamedTuple):
    winner: Trial
    lines: list[str]
    is_significant: bool = False
    gain: float | None = None  # per cent of the defaults' value; None if there was no comparison
    p: float | None = None


def verdict_of(history: History) -> Verdict:
    """Of a tuning that has run to its end."""
    verdict = _judge(history)
    if not (absent := history.question.stand_ins):
        return verdict
    caveat = (
        f"The solver has no default for {listed(list(absent))}, so {history.defaults.name} is "
        "only a stand-in that fsrun chose."
    )
    return verdict._replace(lines=[verdict.lines[0], caveat, *verdict.lines[1:]])


def warn_if_test_is_spent(history: History) -> None:
    """Before the runs, if earlier winners have raised the bar past what the test can show."""
    count, earlier = len(history.question.test.instances), len(history.contenders)
    needed = _instances_needed(earlier + 1)
    # A test that is too small even for one winner has had its warning.
    if not history.winner and _instances_needed(1) <= count < needed:
        warn(
            f"This test has already met {counted(earlier, 'winner')}, so another cannot be "
            f"significant on its {count} instances; for that, choose another --out, and give "
            "--test-instances new ones."
        )


def _judge(history: History) -> Verdict:
    winner, defaults = history.winner, history.defaults
    if not winner:
        raise RunError(f"every setting failed, such as {defaults.error}")
    if winner is defaults:
        who = _rival(history).capitalize()
        return Verdict(winner, [f"{who}, {winner.name}, won: no setting did better."])
    heading = f"Winner: {winner.name}"
    if winner.test_error:
        failed = f"It is not shown to be better, as it failed a test run: {winner.test_error}"
        return Verdict(winner, [heading, failed])
    if error := defaults.error or defaults.test_error:
        failed = f"It could not be compared with {_rival(history)}, which failed: {error}"
        return Verdict(winner, [heading, failed, *_on_parameters_left_out(history)])
    verdict = _compare(history, winner)
    return verdict._replace(lines=[heading, *verdict.lines])


def unfairness(history: History) -> list[str]:
    trials = history.trials.values()
    flawed = ((flaw, trial.name) for trial in trials for flaw in trial.flaws.values())
    return flaws_in_words(flawed, history.search_runs + history.test_runs)


def _compare(history: History, winner: Trial) -> Verdict:
    test, defaults = history.question.test, history.defaults
    by_run = history.differences(winner, defaults, history.question.test_blocks)
    # Runs on one instance are not independent, so each instance counts once.
    differences = np.reshape(by_run, (-1, len(test.seeds))).mean(axis=1).round(9)
    # Each further winner that meets the same test is another chance of a fluke.
    alpha = _ALPHA / len(history.contenders)
    gain, p = -as_percent(fmean(differences)), statistics.wilcoxon(differences)
    wins, losses = int((differences < 0).sum()), int((differences > 0).sum())
    count, needed = len(differences), _instances_needed(len(history.contenders))

    unseen = f"{counted(count, 'unseen instance')} × {counted(len(test.seeds), 'seed')}"
    lines = [
        f"Test against {defaults.name}, on {unseen}: "
        f"better on {wins:,}, worse on {losses:,}, equal on {count - wins - losses:,}."
    ]
    if count < needed:
        lines.append(
            f"Mean gain: {gain:z.3f}%. Significance needs {needed} test instances or more."
        )
    else:
        ends = statistics.student_interval(differences[:, None], alpha)[:, 0]
        high, low = (-as_percent(end) for end in ends)
        interval = f"{100 * (1 - alpha):.3g}% interval {low:z.3f}% to {high:z.3f}%"
        lines.append(f"Mean gain: {gain:z.3f}% ({interval}; Wilcoxon {p_in_words(p)}).")
    if len(history.contenders) > 1:
        lines.append(
            f"{len(history.contenders)} winners have met this test, so p must be below {alpha:.3g}."
        )

    for_winner = _advantages(history, winner, defaults)
    for_defaults = _advantages(history, defaults, winner)
    if unfair := for_winner + for_defaults:
        lines.append(f"The test was unfair: {'; '.join(unfair)}.")
    # The mean and the ranks must point the same way.
    is_ahead = gain > 0 and statistics.leans_lower(differences)
    is_behind = gain < 0 and statistics.leans_lower(-differences)
    # A lead that was won against the odds still counts.
    is_better = p < alpha and is_ahead and not for_winner
    is_worse = p < alpha and is_behind and not for_defaults
    rival, keep = _rival(history), "the stand-in" if history.question.stand_ins else "them"
    not_better = f"The winner is not significantly better than {rival}."
    whether = f"whether the winner is better than {rival}"
    if is_better:
        lines.append(f"The winner is significantly better than {rival}.")
    elif is_worse:
        lines.append(f"{not_better} It is significantly worse, so keep {keep}.")
    elif unfair:
        lines.append(f"So it cannot tell {whether}.")
    elif count < needed:
        lines.append(f"There are too few test instances to tell {whether}.")
    elif 0 < wins + losses < needed:  # the test passes over ties
        lines.append(f"The two differ on too few instances to tell {whether}; it takes {needed}.")
    else:
        lines.append(f"{not_better} You may as well keep {keep}.")
    return Verdict(winner, lines, is_better, gain, p)


def _on_parameters_left_out(history: History) -> list[str]:
    """A function with **kwargs may need a parameter, although its signature does not say so."""
    question = history.question
    names = [each.name for each in question.dimensions if each.name not in question.default_setting]
    if not (names and history.defaults.error):
        return []
    return [f"They ran without {listed(names)}; name in the solver's signature what it needs."]


def _rival(history: History) -> str:
    return "the stand-in" if history.question.stand_ins else "the defaults"


def _instances_needed(contenders: int) -> int:
    return statistics.pairs_needed(contenders, _ALPHA)


def _advantages(history: History, trial: Trial, rival: Trial) -> list[str]:
    """In words, how the test's runs gave it more time than its rival."""
    blocks, found = history.question.test_blocks, []
    for whose, flaw, what in (
        (trial, Flaw.OVERRAN, "overran the time limit"),
        (rival, Flaw.STARVED, "got too little CPU time"),
    ):
        if (count := sum(whose.flaws.get(block) is flaw for block in blocks)) > _STRAY_RUNS:
            found.append(f"{whose.name} {what} in {count:,} of {counted(len(blocks), 'run')}")
    return found
