"""Runs a sweep or a hunt on a private Ray, and is the only writer of its results."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import IO

from fsrun.engine.messages import STARTING, Crash, Update
from fsrun.engine.scheduler import Work
from fsrun.errors import RunError
from fsrun.results.store import Store

_POLL_SECONDS = 0.05
_STOP_SECONDS = 1.5  # how long a stop waits for the results that workers still hold


def run_work(
    work: Work,
    workers: int,
    store: Store,
    on_update: Callable[[Update], None],
    should_stop: Callable[[], bool],
) -> None:
    """Return when the work is done or `should_stop()`, with all results saved and Ray gone."""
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
    ours, theirs = Pipe()
    with (
        ours,
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "fsrun.engine.keeper", str(theirs.fileno())],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            pass_fds=[theirs.fileno()],
            start_new_session=True,  # so that Ctrl-C reaches only the driver
        ),
    ):
        theirs.close()
        try:
            yield ours
        except (EOFError, ConnectionError) as error:
            raise RunError(f"Ray ended unexpectedly ({_last_line(log)})") from error


def _last_line(log: IO[bytes]) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    return f"its last words: {lines[-1]}" if lines else "it left no message"
