"""A sweep's tasks in bulk, as they are planned and as they pass from one scheduler to another."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.engine.messages import Starts


class Task(NamedTuple):
    variant: int  # its index in the sweep
    seconds: float  # estimated; a start counts towards the first task that uses it


@dataclass(frozen=True, eq=False)
class Group:
    """The same variants on some seeds of one instance. All are indices in the sweep."""

    instance: int
    tasks: tuple[Task, ...]  # in the order in which they should begin
    seeds: NDArray[np.intp]
    starts: Starts = field(default_factory=dict)  # only a group of one seed has any

    @cached_property
    def seconds_per_seed(self) -> float:
        return sum(task.seconds for task in self.tasks)

    @cached_property
    def longest(self) -> float:
        return max(task.seconds for task in self.tasks)


def seconds_of(groups: Iterable[Group]) -> float:
    return sum(group.seconds_per_seed * len(group.seeds) for group in groups)


def largest_first(groups: Iterable[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: -group.seconds_per_seed)


def numbers_of(groups: Iterable[Group], shape: tuple[int, ...]) -> NDArray[np.intp]:
    """Their tasks' places in a flattened array over [instance, seed, variant]."""
    _, seeds, variants = shape
    numbers = (
        np.add.outer((g.instance * seeds + g.seeds) * variants, [t.variant for t in g.tasks])
        for g in groups
    )
    return np.concatenate([np.empty(0, np.intp), *numbers], axis=None)


def split(groups: list[Group], seconds: float) -> tuple[list[Group], list[Group]]:
    """A share of roughly so many seconds, and the rest.

    The share has large and small groups as the whole has, so wrong estimates hit both alike.
    """
    if seconds >= (whole := seconds_of(groups)):
        return groups, []
    share, rest, due, given = [], [], 0.0, 0.0
    for group in groups:
        each, seeds = group.seconds_per_seed, len(group.seeds)
        due += each * seeds * seconds / whole
        count = max(min(round((due - given) / each), int((seconds - given) / each), seeds), 0)
        given += count * each
        share += _on_seeds(group, slice(count))
        rest += _on_seeds(group, slice(count, None))
    # To part the tasks of one seed is the last resort, as both sides must then build its starts.
    if given < seconds / 2:
        last = rest.pop()
        taken, kept = cut(last.tasks, seconds - given)
        share.append(replace(last, tasks=taken, seeds=last.seeds[:1]))
        rest += _on_seeds(last, slice(1, None))
        rest += [replace(last, tasks=kept, seeds=last.seeds[:1])] if kept else []
    return share, rest


def cut(tasks: tuple[Task, ...], seconds: float) -> tuple[tuple[Task, ...], tuple[Task, ...]]:
    """The fewest last tasks that take so many seconds, or else all, and the others."""
    place = len(tasks)
    while place and seconds > 0:
        place -= 1
        seconds -= tasks[place].seconds
    return tasks[place:], tasks[:place]


def _on_seeds(group: Group, which: slice) -> list[Group]:
    seeds = group.seeds[which]
    if len(seeds) == len(group.seeds):
        return [group]
    return [replace(group, seeds=seeds)] if len(seeds) else []
