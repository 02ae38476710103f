"""Timed runs that did not have the same chance as the others."""

from collections import Counter
from collections.abc import Iterable
from enum import IntEnum
from typing import Any

from fsrun.notices import counted, listed, warn
from fsrun.results.rows import Row, has_reached_target

COLUMNS = ["start_seconds", "search_seconds", "cpu_seconds", "trace_seconds", "value", "target"]
CURE = "The same sweep with --rerun-unfair runs just those again."
_LEAST_CPU_SHARE = 0.8
_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.1, 0.05  # a solver may finish the step that it is in
_NOISE_SECONDS = 0.005


class Flaw(IntEnum):
    STARVED = 1
    OVERRAN = 2


_WHAT_HAPPENED = {
    Flaw.STARVED: f"got less than {_LEAST_CPU_SHARE:.0%} of the time limit as CPU time",
    Flaw.OVERRAN: "overran the time limit before answering",
}


def latest_answer(limit: Any) -> Any:
    """In seconds, for a number or for an array of them."""
    return limit * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS


def flaw_of(row: Row, limit: float) -> Flaw | None:
    """One that ended early, as NEH does, had all the time that it wanted."""
    if row["trace_seconds"][-1] > latest_answer(limit):
        return Flaw.OVERRAN
    if has_reached_target(row):
        return None
    least = _LEAST_CPU_SHARE * limit
    ran_to_the_end = row["start_seconds"] + row["search_seconds"] >= (least + limit) / 2
    return Flaw.STARVED if ran_to_the_end and row["cpu_seconds"] < least - _NOISE_SECONDS else None


def flaws_in_words(flawed: Iterable[tuple[Flaw, str]], runs: int) -> list[str]:
    """From each flawed run's flaw and variant, out of so many runs. Empty if there is none."""
    counts, lines = Counter(flawed), []
    for flaw, what in _WHAT_HAPPENED.items():
        if own := {name: count for (kind, name), count in counts.most_common() if kind == flaw}:
            which = listed([f"{count:,} of {name}" for name, count in own.items()])
            lines.append(
                f"Unfair: {sum(own.values()):,} of {counted(runs, 'run')} {what}: {which}."
            )
    return lines


def warn_if_late(row: Row, limit: float | None) -> None:
    if limit and flaw_of(row, limit) is Flaw.OVERRAN:
        answered = f"{row['trace_seconds'][-1]:.2f} s"
        warn(f"{row['variant']} overran its limit of {limit:g} s, and answered after {answered}.")
