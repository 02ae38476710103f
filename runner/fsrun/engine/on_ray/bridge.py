"""The process that is connected to Ray, and relays between its actors and the driver.

With Ray out of the driver's process, the driver keeps its environment and its signal handlers, and
can stop at any moment, even in the middle of Ray's start.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from pathlib import Path

from fsrun.engine.messages import STARTING, Update
from fsrun.engine.on_ray import guard
from fsrun.engine.on_ray.process import serve, stop_event
from fsrun.engine.work import Work
from fsrun.problem.instance import Instance

_BASE_STORE_BYTES = 256 * 2**20
_MANY = 16  # leases on their way at once; beyond that, Ray spills them to disk


class _Outbox(ThreadPoolExecutor):
    """Holds one update until the driver reads it, so that the work need not wait for that."""

    def __init__(self, driver: Connection) -> None:
        super().__init__(max_workers=1)
        self._driver, self._sending = driver, self.submit(lambda: None)

    def is_empty(self) -> bool:
        return self._sending.done()

    def send(self, update: Update) -> None:
        self._sending.result()
        self._sending = self.submit(self._driver.send, update)


def _relay(driver: Connection, home: Path) -> None:
    work, workers, crew_size, cluster = driver.recv()
    stop = stop_event(driver)
    if cluster:
        guard.attach(home, cluster, _object_store_bytes(work, min(workers or _MANY, _MANY)))
    else:
        guard.start_private_ray(home, workers, _object_store_bytes(work, workers))
    # These import Ray, so they must follow the guard.
    from fsrun.engine.on_ray.demand import demanding
    from fsrun.engine.on_ray.supervisor import supervise

    def withdraw_at_stop() -> None:
        stop.wait()
        withdraw()

    if cluster:  # until the first update, a stop ends this process with no time to withdraw
        driver.send(Update(workers={0: STARTING}))
    cpus = work.cpus_to_ask_for(workers) if cluster else 0
    with demanding(cpus) as withdraw, _Outbox(driver) as outbox:
        threading.Thread(target=withdraw_at_stop, daemon=True).start()
        for update in supervise(work, workers, crew_size, stop, outbox.is_empty):
            if update.is_last or stop.is_set():
                withdraw()  # the driver ends this process soon after the last update
            outbox.send(update)
    driver.send("done")


def _object_store_bytes(work: Work, workers: int) -> int:
    """Room for all instances and for a lease to each worker. Ray's default is 30% of all memory."""
    sizes = list(map(_bytes_of, work.instances))
    return _BASE_STORE_BYTES + 2 * sum(sizes) + 2 * workers * max(sizes)


def _bytes_of(instance: Instance) -> int:
    setups = instance.model.setups
    return instance.times.nbytes + (setups.table.nbytes if setups else 0)


if __name__ == "__main__":
    serve(_relay)
