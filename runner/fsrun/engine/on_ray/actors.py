"""What runs in a worker's actor."""

from functools import partial
from typing import Any

import ray
from ray.exceptions import RayActorError

from fsrun.engine.messages import COMPILING, Report
from fsrun.solvers.compilation import KernelNeed, load_kernels


class Worker:
    """Holds the compiled kernels, and pulls leases."""

    def __init__(self, number: int) -> None:
        self._number, self._report = number, Report()

    def prepare(self, scheduler: Any, kernels: list[KernelNeed]) -> None:
        load_kernels(kernels, lambda: scheduler.announce.remote(self._number, COMPILING))

    def work(self, scheduler: Any) -> bool:
        """Until there is no lease. False if the scheduler is gone; the next one gets the report."""
        on_overdue = partial(scheduler.deliver.remote, self._number)
        try:
            while lease := ray.get(scheduler.exchange.remote(self._number, self._report)):
                self._report = lease.run(scheduler.notice.remote, on_overdue)
        except RayActorError:
            return False
        self._report = Report()
        return True
