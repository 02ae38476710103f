"""The scheduler and the workers as Ray actors."""

import threading
from collections.abc import Iterator
from typing import Any

import ray

from fsrun.engine.messages import COMPILING, Report, Update
from fsrun.engine.scheduler import Scheduler, Work
from fsrun.engine.worker import run_lease
from fsrun.solvers.compilation import KernelNeed, load_kernel

_UPDATE_SECONDS = 0.1


class Worker:
    """Holds the compiled kernels, and pulls leases until there are no more."""

    def work(self, number: int, scheduler: Any, kernels: list[KernelNeed]) -> None:
        # Each begins with another kernel, so that a first run compiles several at once.
        for offset in range(len(kernels)):
            name, lanes = kernels[(number + offset) % len(kernels)]
            load_kernel(name, lanes, lambda: scheduler.announce.remote(number, COMPILING))
        report = Report()
        while lease := ray.get(scheduler.exchange.remote(number, report)):
            report = run_lease(lease, scheduler.notice.remote)


def run_actors(work: Work, workers: int, stop: threading.Event) -> Iterator[Update]:
    """Do the work on the Ray that this process is connected to. Raises if an actor dies."""
    scheduler = _actor(Scheduler, cpus=0).remote(work, workers)
    actors = [_actor(Worker, cpus=1).remote() for _ in range(workers)]
    kernels = sorted(work.kernels, key=str)
    working = [actor.work.remote(number, scheduler, kernels) for number, actor in enumerate(actors)]
    while True:
        ended, working = ray.wait(working, num_returns=len(working) or 1, timeout=_UPDATE_SECONDS)
        if stop.is_set():
            scheduler.stop.remote()
        update = ray.get(scheduler.collect.remote())
        yield update
        if update.is_last:
            return
        ray.get(ended)


def _actor(plain_class: type, cpus: int) -> Any:
    return ray.remote(num_cpus=cpus)(plain_class)
