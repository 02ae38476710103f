"""How a value stands against the published one, in words."""

from collections.abc import Iterable

from fsrun.catalogue import Entry
from fsrun.problem.model import CLASSIC, Model
from fsrun.problem.units import as_text


def value_heading(models: Iterable[Model]) -> str:
    headings = {model.objective.heading for model in models} or {CLASSIC.objective.heading}
    return headings.pop() if len(headings) == 1 else "value"


def for_problems(labels: Iterable[str]) -> str:
    """The end of a phrase, such as " for flow time". The plain makespan goes without saying."""
    problems = list(dict.fromkeys(labels))
    return "" if problems == [CLASSIC.label] else f" for {' and for '.join(problems)}"


def compare_with_published(
    value: int, bounds: Entry | None, decimals: int, is_proven: bool = False
) -> str:
    if not bounds:
        verdict = "no published value"
    elif value > bounds.ub_best:
        verdict = f"{as_text(value - bounds.ub_best, decimals)} above"
    elif value == bounds.ub_best:
        verdict = "equal"
    else:
        verdict = f"record by {as_text(bounds.ub_best - value, decimals)}"
        if bounds.ub_unconfirmed and value >= bounds.ub_unconfirmed:
            verdict += f" (unconfirmed: {bounds.ub_unconfirmed})"
    return f"{verdict}, optimal" if is_proven else verdict
