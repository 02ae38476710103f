"""What a hunt knows of one instance."""

from dataclasses import dataclass

from fsrun.catalogue import PROVEN, Entry
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.rows import Row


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
        reached = self.best is not None and self.best.value <= floor
        return (
            self.is_proven or reached or (self.bounds is not None and self.bounds.status == PROVEN)
        )

    def take_solution(self, row: Row) -> None:
        """An equal one is taken too, so that the hunt drifts along a plateau."""
        if not self.best or row["value"] <= self.best.value:
            self.best = Given(tuple(row["permutation"]), row["value"], row["started_from"] or "")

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
