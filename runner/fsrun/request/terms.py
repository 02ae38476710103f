"""From the user's words for a problem to its terms."""

import re
from collections.abc import Iterable
from datetime import date, datetime

from fsrun.errors import InputError
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import IGNORABLE, Terms


def parse_terms(
    objective: str | None = None,
    shop: str | None = None,
    plan_start: str | date | None = None,
    ignore: str | Iterable[str] | None = None,
) -> Terms:
    """None stands for the usual choice."""
    for name, word, allowed in (("objective", objective, Objective), ("shop", shop, Shop)):
        if word is not None:
            _check_among(name, word, list(allowed))
    return Terms(
        objective=Objective(objective or Objective.MAKESPAN),
        shop=Shop(shop or Shop.PLAIN),
        plan_start=None if plan_start is None else _moment(plan_start),
        ignore=frozenset(() if ignore is None else _ignored(ignore)),
    )


def _check_among(name: str, word: object, allowed: list[str]) -> None:
    if not isinstance(word, str) or word not in allowed:
        raise InputError(f"{name} must be {', '.join(allowed[:-1])} or {allowed[-1]}, not {word!r}")


def _moment(given: str | date) -> datetime:
    text = re.sub(r"[ T](\d):", r" 0\1:", str(given).strip())
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise InputError(
            f"bad plan start {str(given)!r}; write it as 2027-01-04 or '2027-01-04 06:00'"
        ) from error
    if moment.tzinfo:
        raise InputError("give the plan start without a time zone, as the file's dates have none")
    return moment


def _ignored(words: str | Iterable[str]) -> list[str]:
    if isinstance(words, str):
        words = filter(None, map(str.strip, words.split(",")))
    listed = list(words) if isinstance(words, Iterable) else [words]
    for word in listed:
        _check_among("what to ignore", word, list(IGNORABLE))
    return listed
