"""Looks for an order below a lower bound that a run claims, as a run keeps no proof of it."""

import time
from collections.abc import Iterator, Sequence
from itertools import permutations

from fsrun.problem.checker import score
from fsrun.problem.instance import Instance

_MOST_JOBS_TO_ENUMERATE = 8


def value_below(bound: int, instance: Instance, best: Sequence[int], deadline: float) -> int | None:
    """Tries every order of a few jobs, and else every move of one job in the best order."""
    is_small = instance.n <= _MOST_JOBS_TO_ENUMERATE
    if not is_small and score(instance, best).value > bound:
        return None  # one move is unlikely to close a gap, and then to go below it
    for order in permutations(best) if is_small else _neighbours(list(best)):
        if time.monotonic() > deadline:
            break
        if (value := score(instance, order).value) < bound:
            return value
    return None


def _neighbours(order: list[int]) -> Iterator[list[int]]:
    for source, job in enumerate(order):
        rest = order[:source] + order[source + 1 :]
        for target in range(len(order)):
            yield [*rest[:target], job, *rest[target:]]
