"""A results folder: `runs/`, `failures/` and `records.csv`."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
from filelock import FileLock, Timeout

from fsrun.errors import InputError, RunError
from fsrun.results.parts import PartWriter, read_parts
from fsrun.results.records import add_record
from fsrun.results.rows import Row, is_record
from fsrun.results.schema import FAILURES, RUNS

_SAVE_SECONDS = 1.0


def read_runs(folder: Path, columns: list[str]) -> Iterator[pa.Table]:
    """The stored runs, a part at a time."""
    return read_parts(folder / "runs", columns)


@contextmanager
def lock_for_writing(folder: Path) -> Iterator[None]:
    """The system lifts this lock when its holder dies, so it is never stale."""
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout as error:
        raise InputError(
            f"another fsrun is writing to {folder}; wait for it, or choose another --out"
        ) from error
    except OSError as error:
        raise InputError(f"cannot keep results in {folder}: {error.strerror}") from error
    try:
        yield
    finally:
        lock.release()


class Store:
    """Adds to a folder whose lock the caller holds."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._runs = PartWriter(folder / "runs", RUNS)
        self._failures = PartWriter(folder / "failures", FAILURES)
        self._unsaved: list[Row] = []
        self._saved_at = time.monotonic()
        with self._writing():
            self._runs.append([])

    def add(self, rows: list[Row], failures: list[Row]) -> None:
        """Records and failures are saved at once, and runs by the first call a second later."""
        self._unsaved += rows
        with self._writing():
            for row in filter(is_record, rows):
                add_record(self._folder / "records.csv", row)
            if failures:
                self._failures.append(failures)
        if time.monotonic() - self._saved_at >= _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        # Dropped even if the write fails: it may have taken effect, and a second would duplicate.
        rows, self._unsaved = self._unsaved, []
        if rows:
            with self._writing():
                self._runs.append(rows)
            self._saved_at = time.monotonic()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise RunError(
                f"cannot write to {self._folder}: {error.strerror}; earlier results are intact"
            ) from error
