"""What a sweep asks for, and which of its tasks are still to run."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError
from fsrun.notices import counted, tell
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.grid import Entrant, Grid
from fsrun.solvers.budget import Budget
from fsrun.solvers.compilation import KernelNeed, likely_kernels
from fsrun.solvers.effort import Effort
from fsrun.solvers.variants import Variant

MAX_TASKS = 20_000_000


@dataclass(frozen=True)
class Sweep:
    instances: list[Instance]
    seeds: list[int]
    variants: list[Variant]
    budget: Budget
    given: dict[str, Given] = field(default_factory=dict)  # starts for the searches, by fingerprint

    def __post_init__(self) -> None:
        if self.tasks > MAX_TASKS:
            raise InputError(f"{self.tasks:,} tasks is over the limit of {MAX_TASKS:,} a sweep")

    @property
    def tasks(self) -> int:
        return len(self.instances) * len(self.seeds) * len(self.variants)

    def empty_grid(self) -> Grid:
        entrants = [
            Entrant(v.name, v.own.hash if v.own else None, bool(v.search)) for v in self.variants
        ]
        start_hashes = {fingerprint: given.hash for fingerprint, given in self.given.items()}
        return Grid(self.instances, self.seeds, entrants, self.budget.label, start_hashes)

    def grid_from(self, folder: Path) -> Grid:
        grid = self.empty_grid()
        grid.load(folder)
        for name, runs in grid.outdated.items():
            tell(
                f"{name} has changed: {counted(runs, 'stored run')} of other versions do not count."
            )
        return grid


class Task(NamedTuple):
    variant: Variant
    seconds: float  # estimated; a start counts towards the first task that uses it


class Bundle(NamedTuple):
    """The tasks on one instance and seed. They share starts."""

    instance: Instance
    seed: int
    tasks: tuple[Task, ...]


@dataclass(frozen=True)
class Plan:
    bundles: list[Bundle]  # those with the longest tasks first
    budget: Budget
    given: dict[str, Given]
    instances: list[Instance]
    kernels: set[KernelNeed]
    tasks: int
    seconds: float  # estimated, on one core


def plan_missing(sweep: Sweep, done: NDArray[np.bool_]) -> Plan:
    """Plan the tasks that `done[instance, seed, variant]` does not have."""
    bundles = [
        bundle
        for instance, instance_done in zip(sweep.instances, done, strict=True)
        for bundle in _bundles(sweep, instance, instance_done)
    ]
    bundles.sort(key=lambda bundle: -bundle.tasks[0].seconds)
    unfinished = dict.fromkeys(bundle.instance for bundle in bundles)
    return Plan(
        bundles,
        sweep.budget,
        sweep.given,
        instances=list(unfinished),
        kernels=likely_kernels(unfinished, sweep.variants),
        tasks=sum(len(bundle.tasks) for bundle in bundles),
        seconds=sum(task.seconds for bundle in bundles for task in bundle.tasks),
    )


def _bundles(sweep: Sweep, instance: Instance, done: NDArray[np.bool_]) -> list[Bundle]:
    effort, is_given = Effort(instance, sweep.budget), instance.fingerprint in sweep.given

    @cache  # most seeds lack the same variants, and can share their tasks
    def tasks_without(finished: bytes) -> tuple[Task, ...]:
        missing = (v for v, skip in zip(sweep.variants, finished, strict=True) if not skip)
        tasks, built = [], set()
        for variant in sorted(missing, key=effort.seconds_after_start, reverse=True):
            start = 0.0
            if variant.start not in built and not (variant.search and is_given):
                start = effort.start_seconds(variant.start)
                built.add(variant.start)
            tasks.append(Task(variant, start + effort.seconds_after_start(variant)))
        return tuple(sorted(tasks, key=lambda task: -task.seconds))

    return [
        Bundle(instance, seed, tasks)
        for seed, finished in zip(sweep.seeds, done, strict=True)
        if (tasks := tasks_without(finished.tobytes()))
    ]
