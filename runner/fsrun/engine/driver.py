"""Runs a sweep or a hunt on a private Ray, and is the only writer of its results."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection

from fsrun.engine.messages import STARTING, Crash, Update
from fsrun.engine.scheduler import Work
from fsrun.errors import RunError
from fsrun.keeper import Kept
from fsrun.machine import usable_cpus
from fsrun.results.store import Store

_LONGEST_TEMP_PATH = 20  # Ray's socket paths are much longer, and must stay under about 104 bytes
_POLL_SECONDS = 0.05
_STOP_SECONDS = 1.5  # how long a stop waits for the results that workers still hold


def run_work(
    work: Work,
    workers: int | None,
    store: Store,
    on_update: Callable[[Update], None],
    should_stop: Callable[[], bool],
) -> None:
    """Return when the work is done or `should_stop()`, with all results saved and Ray gone."""
    workers = workers or usable_cpus()
    store.keep(work.instances)
    try:
        with _private_ray() as bridge:
            bridge.send((work, workers))
            for update in _updates(bridge, workers, should_stop):
                store.add_records(update.finds)
                store.add(update.rows, update.failures)
                on_update(update)
    except RunError:
        # A batch system that ends a job signals Ray's processes too, and they may die first.
        if not should_stop():
            raise
    finally:
        store.save()


def _updates(bridge: Connection, workers: int, should_stop: Callable[[], bool]) -> Iterator[Update]:
    has_started, give_up_at = False, None
    while give_up_at is None or time.monotonic() < give_up_at:
        if give_up_at is None and should_stop():
            if not has_started:
                return
            bridge.send("stop")
            give_up_at = time.monotonic() + _STOP_SECONDS
        if bridge.poll(_POLL_SECONDS):
            message = bridge.recv()
            if isinstance(message, Crash):
                raise RunError(f"Ray failed ({message.reason})")
            has_started = True
            yield message
            if message.is_last:
                return
        elif not has_started:
            yield Update([], [], [STARTING] * workers)


@contextmanager
def _private_ray() -> Iterator[Connection]:
    """A connection to the bridge, whose keeper has cleared everything away on leaving."""
    usual = tempfile.gettempdir()
    with Kept(
        "fsrun.engine.bridge", usual if len(usual) <= _LONGEST_TEMP_PATH else "/tmp"
    ) as bridge:
        try:
            yield bridge.connection
        except (EOFError, ConnectionError) as error:
            bridge.end()
            last_line = bridge.output.take(wait=1).strip().rpartition("\n")[2]
            words = f"its last words: {last_line}" if last_line else "it left no message"
            raise RunError(f"Ray ended unexpectedly ({words})") from error
