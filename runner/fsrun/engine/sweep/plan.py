"""What a sweep asks for, and which of its tasks are still to run."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray

from fsrun import catalogue
from fsrun.catalogue import Entry
from fsrun.engine.sweep.dealer import SweepDealer
from fsrun.engine.sweep.groups import Group, Task, largest_first, seconds_of
from fsrun.engine.sweep.queue import SweepQueue
from fsrun.engine.tasks import target_of
from fsrun.engine.work import cpus_worth_asking_for
from fsrun.errors import InputError
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.grid import Entrant, Grid
from fsrun.solvers.budget import Budget
from fsrun.solvers.compilation import KernelNeed, likely_kernels
from fsrun.solvers.effort import Effort
from fsrun.solvers.variants import Start, Variant

MAX_TASKS = 20_000_000


@dataclass(frozen=True)
class Sweep:
    instances: list[Instance]
    seeds: list[int]
    variants: list[Variant]
    budget: Budget
    given: dict[str, Given] = field(default_factory=dict)  # starts for the searches, by fingerprint
    reruns_unfair: bool = False

    def __post_init__(self) -> None:
        if self.tasks > MAX_TASKS:
            raise InputError(f"{self.tasks:,} tasks is over the limit of {MAX_TASKS:,} a sweep")

    @property
    def tasks(self) -> int:
        return int(self._applies.sum()) * len(self.seeds)

    @cached_property
    def _applies(self) -> NDArray[np.bool_]:
        """As [instance, variant]."""
        models = {instance.model.label: instance.model for instance in self.instances}
        rows = {label: [v.applies_to(m) for v in self.variants] for label, m in models.items()}
        return np.array([rows[instance.model.label] for instance in self.instances], bool)

    def empty_grid(self) -> Grid:
        entrants = [Entrant(v.name, v.solver_hash, v.takes_start) for v in self.variants]
        start_hashes = {fingerprint: given.hash for fingerprint, given in self.given.items()}
        limits = [self.budget.seconds(instance.n, instance.m) for instance in self.instances]
        axes = self.instances, self.seeds, entrants
        return Grid(*axes, self.budget.label, start_hashes, limits, self._targets())

    def _targets(self) -> list[int]:
        if not self.budget.target:
            return []
        return [target_of(i, self.budget, catalogue.look_up(i.fingerprint)) for i in self.instances]

    def nothing_to_run(self, done: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Where a task is done, or its variant does not apply."""
        return done | ~self._applies[:, None, :]

    def plan_missing(self, done: NDArray[np.bool_]) -> "Plan":
        done = self.nothing_to_run(done)
        groups = self.groups_missing(done)
        unfinished = [self.instances[index] for index in dict.fromkeys(g.instance for g in groups)]
        return Plan(
            self,
            done,
            groups,
            instances=unfinished,
            kernels=self._kernels_for(done),
            tasks=int(done.size - done.sum()),
            seconds=seconds_of(groups),
        )

    def groups_missing(self, done: NDArray[np.bool_]) -> list[Group]:
        by_instance = (_groups(self, index, by_seed) for index, by_seed in enumerate(done))
        return largest_first(chain.from_iterable(by_instance))

    def _kernels_for(self, done: NDArray[np.bool_]) -> set[KernelNeed]:
        needs: set[KernelNeed] = set()
        for instance, by_seed in zip(self.instances, done, strict=True):
            missing = compress(self.variants, ~by_seed.all(axis=0))
            needs |= likely_kernels([instance], list(missing))
        return needs


@dataclass(frozen=True)
class Plan:
    """For all crews, or for one. A task's number is its place in `done`, flattened."""

    sweep: Sweep
    done: NDArray[np.bool_]  # [instance, seed, variant]; true wherever there is nothing to run
    groups: list[Group]  # the largest first
    instances: list[Instance]
    kernels: set[KernelNeed]
    tasks: int
    seconds: float  # estimated, on one core
    tries: dict[int, float] = field(default_factory=dict)  # used up by losses of workers
    later_kernels: frozenset[KernelNeed] = frozenset()  # that a worker may begin without

    @property
    def most_workers(self) -> int:
        return self.tasks

    def cpus_to_ask_for(self, most: int | None) -> int:
        return min(cpus_worth_asking_for(self.seconds), most or self.tasks)

    def bounds_of(self, fingerprint: str) -> Entry | None:
        return catalogue.look_up(fingerprint)

    def new_queue(self) -> SweepQueue:
        return SweepQueue(self)

    def new_ledger(self) -> SweepDealer:
        return SweepDealer(self)


def _groups(sweep: Sweep, index: int, done: NDArray[np.bool_]) -> Iterator[Group]:
    instance = sweep.instances[index]
    effort, is_given = Effort(instance, sweep.budget), instance.fingerprint in sweep.given
    after_start = cache(lambda variant: effort.seconds_after_start(sweep.variants[variant]))
    start_seconds = cache(effort.start_seconds)

    def start_of(variant: Variant) -> Start | None:
        return None if variant.search and is_given else variant.start

    seeds_by_gaps = defaultdict(list)
    for seed in np.flatnonzero(~done.all(axis=1)).tolist():
        seeds_by_gaps[done[seed].tobytes()].append(seed)
    for seeds in seeds_by_gaps.values():
        missing = sorted(np.flatnonzero(~done[seeds[0]]).tolist(), key=after_start, reverse=True)
        starts = [start_of(sweep.variants[variant]) for variant in missing]
        users, ranked = Counter(starts), []
        for variant, start in zip(missing, starts, strict=True):
            # The first user builds the start. Until it has, each of the others would do so again.
            count, to_build = users.pop(start, 0), start_seconds(start)
            task = Task(variant, after_start(variant) + (to_build if count else 0.0))
            ranked.append((after_start(variant) + count * to_build, task))
        ranked.sort(key=lambda pair: -pair[0])
        yield Group(index, tuple(task for _, task in ranked), np.array(seeds))
