"""Finds the order of the jobs in what a command has written."""

import re

from fsrun.problem.instance import Instance
from fsrun.solvers.own.program import SolverError, value_of

DETAILS = 2000  # characters from the end of its output, which go with a failure

_JOB_LIST = re.compile(r"[\d\s,;\[\]()]*")
_JOBS_SHOWN = 12


def order_in(text: str, pattern: str, jobs: int) -> list[int]:
    """The last one in the text, counted from 0 or from 1. The pattern may be empty."""
    if pattern:
        compiled = re.compile(pattern, re.MULTILINE)
        lists = [match[min(compiled.groups, 1)] or "" for match in compiled.finditer(text)][-1:]
    else:
        lists = [part for part in (text, *text.splitlines()) if _JOB_LIST.fullmatch(part)]
    numbers = [[int(job[:18]) for job in re.findall(r"\d+", part)] for part in lists]
    if not any(numbers):
        cure = "matches `output`" if pattern else "holds only job numbers; set `output`"
        raise SolverError(f"printed no line that {cure}", text[-DETAILS:])
    whole = [listed for listed in numbers if len(listed) == jobs]
    listed = whole[-1] if whole else next(filter(None, reversed(numbers)))
    first = 0 if 0 in listed else 1
    if sorted(listed) != list(range(first, first + jobs)):
        shown = " ".join(map(str, listed[:_JOBS_SHOWN])) + " …" * (len(listed) > _JOBS_SHOWN)
        hint = "" if pattern or whole else "; `output` can say where the order is"
        raise SolverError(
            f"printed {shown}, not a permutation of {jobs} jobs{hint}", text[-DETAILS:]
        )
    return [job - first for job in listed]


def hit_in(text: str, pattern: str, instance: Instance, stop_at: int) -> list[int] | None:
    """The text's order, if it has one that reaches the target."""
    try:
        order = order_in(text, pattern, instance.n)
    except SolverError:  # it may be other talk, or half written
        return None
    return order if value_of(instance, order) <= stop_at else None
