"""How the views name the problems that they show."""

from collections.abc import Iterable

from fsrun.problem.model import CLASSIC, Model


def value_heading(models: Iterable[Model]) -> str:
    headings = {model.objective.heading for model in models} or {CLASSIC.objective.heading}
    return headings.pop() if len(headings) == 1 else "value"


def for_problems(labels: Iterable[str]) -> str:
    """The end of a phrase, such as " for flow time". The plain makespan goes without saying."""
    problems = list(dict.fromkeys(labels))
    return "" if problems == [CLASSIC.label] else f" for {' and for '.join(problems)}"
