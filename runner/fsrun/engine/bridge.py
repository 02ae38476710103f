"""The process that is connected to Ray, and relays between its actors and the driver.

With Ray out of the driver's process, the driver keeps its environment and its signal handlers, and
can stop at any moment, even in the middle of Ray's start.
"""

import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from fsrun.engine.guard import start_private_ray
from fsrun.engine.messages import Crash
from fsrun.engine.scheduler import Work
from fsrun.keeper import from_caller

_BASE_STORE_BYTES = 256 * 2**20


def _relay(driver: Connection, home: Path) -> None:
    work, workers = driver.recv()
    stop = threading.Event()
    threading.Thread(target=_await_stop, args=(driver, stop), daemon=True).start()
    start_private_ray(home, workers, _object_store_bytes(work, workers))
    from fsrun.engine.actors import run_actors  # imports Ray, so it must follow the guard

    for update in run_actors(work, workers, stop):
        driver.send(update)


def _await_stop(driver: Connection, stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        driver.recv()
    stop.set()


def _object_store_bytes(work: Work, workers: int) -> int:
    """Room for all instances and for a lease to each worker. Ray's default is 30% of all memory."""
    sizes = [instance.times.nbytes for instance in work.instances]
    return _BASE_STORE_BYTES + sum(sizes) + 2 * workers * max(sizes)


def _reason(error: Exception) -> str:
    cause = getattr(error, "cause", error)  # Ray wraps what an actor raised
    return f"{type(cause).__name__}: {next(iter(str(cause).strip().splitlines()), '')}"


if __name__ == "__main__":
    connection, folder = from_caller()
    try:
        _relay(connection, folder)
    except Exception as error:
        connection.send(Crash(_reason(error)))
