"""What a hunt knows of its instances, and how it picks that up from a results folder."""

from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from fsrun.problem.catalogue import PROVEN, Entry
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.claims import best_starts, read_claims
from fsrun.results.rows import Row
from fsrun.results.store import read_runs
from fsrun.solvers.compilation import KernelNeed, likely_kernels
from fsrun.solvers.variants import Variant


@dataclass
class Target:
    instance: Instance
    bounds: Entry | None
    best: Given | None = None
    is_proven: bool = False  # by one of the hunt's own runs
    seconds: float = 0.0
    stale_seconds: float = 0.0  # spent on it since it last improved
    stale_tasks: int = 0

    @property
    def is_settled(self) -> bool:
        """Whether it is proven that nothing better remains to be found."""
        floor = max(self.instance.lower_bound, (self.bounds and self.bounds.lb_best) or 0)
        reached = self.best is not None and self.best.cmax <= floor
        return (
            self.is_proven or reached or (self.bounds is not None and self.bounds.status == PROVEN)
        )

    def take_solution(self, row: Row) -> None:
        """An equal one is taken too, so that the hunt drifts along a plateau."""
        if not self.best or row["cmax"] <= self.best.cmax:
            self.best = Given(tuple(row["permutation"]), row["cmax"], row["started_from"] or "")

    def count_task(self, row: Row, best_before: int | None) -> None:
        """`best_before` is the best Cmax known when the task began."""
        seconds = row["start_seconds"] + row["search_seconds"]
        self.seconds += seconds
        self.is_proven |= row["optimal"]
        if best_before is None or row["cmax"] < best_before:
            self.stale_seconds, self.stale_tasks = 0.0, 0
        else:
            self.stale_seconds += seconds
            self.stale_tasks += 1


@dataclass(frozen=True)
class Campaign:
    targets: dict[str, Target]  # by fingerprint
    variant: Variant
    first_seed: int
    seconds: float  # infinite to go on until stopped
    # What a lost scheduler leaves to the next:
    seconds_before: float = 0.0
    done: frozenset[int] = frozenset()  # seeds, which number a hunt's tasks

    @property
    def instances(self) -> list[Instance]:
        """Those that are still worth a hunt."""
        return [target.instance for target in self.targets.values() if not target.is_settled]

    @property
    def kernels(self) -> set[KernelNeed]:
        return likely_kernels(self.instances, [self.variant])


def resume_targets(
    instances: list[Instance], bounds: dict[str, Entry], given: dict[str, Given], folder: Path
) -> tuple[dict[str, Target], int]:
    """The targets as the folder's runs left them, and the first seed that those did not use."""
    targets = {i.fingerprint: Target(i, bounds.get(i.fingerprint)) for i in instances}
    best_cmax: dict[str, int] = {}
    next_seed = 0
    columns = ["fingerprint", "seed", "cmax", "start_cmax", "optimal"]
    for row in read_runs(folder, [*columns, "start_seconds", "search_seconds"]):
        next_seed = max(next_seed, (row["seed"] + 1) % 2**62)
        if target := targets.get(key := row["fingerprint"]):
            start_cmax: int = row["start_cmax"]
            before = min(best_cmax.get(key, start_cmax), start_cmax)
            target.count_task(row, before)
            best_cmax[key] = min(before, row["cmax"])

    # What the hunt found from scratch owes no credit to the file that it was stored in.
    stored = (
        (replace(claim, source="") for claim in read_claims(folder))
        if (folder / "runs").is_dir()
        else ()
    )
    for key, solution in chain(best_starts(stored, instances).items(), given.items()):
        target = targets[key]
        if not target.best or solution.cmax < target.best.cmax:
            target.best = solution
    return targets, next_seed
