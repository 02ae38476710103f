"""What a hunt knows of one instance."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from fsrun.catalogue import PROVEN, Entry
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.rows import Row, is_own_work
from fsrun.solvers.diversity import distances_between, mean_distance, spread_out

POOL_SIZE = 16
_MOST_AT_ONCE = 32  # newcomers, as each is compared with all the others
_LEAST_DISTANCE = 0.25  # between members of the pool, as a share of their mean distance


@dataclass
class Target:
    instance: Instance
    bounds: Entry | None
    best: Given | None = None
    pool: list[Given] = field(default_factory=list)  # good results that differ, best first
    is_proven: bool = False  # by one of the hunt's own runs
    own_best: float = math.inf  # the least value that a task found, and was not given
    seconds: float = 0.0
    stale_seconds: float = 0.0  # spent on it since it last improved
    stale_tasks: int = 0

    @property
    def is_settled(self) -> bool:
        """Whether it is proven that nothing better remains to be found."""
        floor = max(self.instance.lower_bound, (self.bounds and self.bounds.lb_best) or 0)
        reached = self.best is not None and self.best.value <= floor
        return (
            self.is_proven or reached or (self.bounds is not None and self.bounds.status == PROVEN)
        )

    @property
    def is_own_work(self) -> bool:
        """Whether the hunt found the best value itself."""
        return self.best is not None and self.own_best <= self.best.value

    @property
    def has_record(self) -> bool:
        """It stays one if the hunt is given a better solution, as in `records.csv`."""
        return self.bounds is not None and self.own_best < self.bounds.ub_best

    @property
    def start(self) -> Given | None:
        """The best solution, with those of the pool that would not add to its credit."""
        if not (best := self.best):
            return None
        relatives = tuple(
            member.permutation
            for member in self.pool
            if member.credit in ("", best.credit) and member.permutation != best.permutation
        )
        return replace(best, relatives=relatives)

    def take_solution(self, row: Row) -> None:
        """An equal one is taken too, so that the hunt drifts along a plateau."""
        if not self.best or row["value"] <= self.best.value:
            self.best = _solution_of(row)

    def note_find(self, row: Row) -> None:
        if is_own_work(row):
            self.own_best = min(self.own_best, row["value"])

    def offer_to_pool(self, rows: Sequence[Row]) -> None:
        for first in range(0, len(rows), _MOST_AT_ONCE):
            self._choose_pool(map(_solution_of, rows[first : first + _MOST_AT_ONCE]))

    def _choose_pool(self, newcomers: Iterable[Given]) -> None:
        members = sorted([*newcomers, *self.pool], key=lambda member: member.value)
        distances = distances_between([member.permutation for member in members])
        chosen = spread_out(distances, POOL_SIZE, _LEAST_DISTANCE * mean_distance(distances))
        self.pool = [members[index] for index in chosen]

    def count_task(self, row: Row, best_before: int | None) -> None:
        """`best_before` is the best value known when the task began."""
        seconds = row["start_seconds"] + row["search_seconds"]
        self.seconds += seconds
        self.is_proven |= row["optimal"]
        if best_before is None or row["value"] < best_before:
            self.stale_seconds, self.stale_tasks = 0.0, 0
        else:
            self.stale_seconds += seconds
            self.stale_tasks += 1


def _solution_of(row: Row) -> Given:
    return Given(tuple(row["permutation"]), row["value"], row["started_from"] or "")
