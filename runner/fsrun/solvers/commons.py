"""What the runs of a team share."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from fsrun_kernels.tables import Order

Shared = TypeVar("Shared")


class Commons:
    def __init__(self, runs: int, value: int, order: Order) -> None:
        self.runs, self.best, self.lower_bound = runs, (value, order), 0
        self.is_closed = False  # all runs are to end
        self._things: dict[type, Any] = {}
        self._lock = threading.Lock()

    def offer(self, value: int, order: Order) -> None:
        with self._lock:
            if value < self.best[0]:
                self.best = value, order

    def raise_bound(self, lower_bound: int) -> None:
        with self._lock:
            self.lower_bound = max(self.lower_bound, lower_bound)

    def one(self, kind: type[Shared], make: Callable[[], Shared]) -> Shared:
        """The team's only object of this kind, which the first run to ask for it makes."""
        with self._lock:
            if kind not in self._things:
                self._things[kind] = make()
            return cast(Shared, self._things[kind])
