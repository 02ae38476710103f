"""A results folder: `runs/`, `failures/`, `pieces/`, `instances/` and `records.csv`."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa

from fsrun import catalogue
from fsrun.errors import InputError, RunError
from fsrun.problem.instance import Instance
from fsrun.results.instances import keep_instances
from fsrun.results.parts import PartWriter, read_parts
from fsrun.results.records import Records
from fsrun.results.rows import Row, is_record
from fsrun.results.schema import FAILURES, RUNS, STINTS
from fsrun.system.atomic import write_atomically
from fsrun.system.locks import LockHeldError, locked

OnRuns = Callable[[pa.Table], object]
"""Takes the stored runs, a part at a time and the oldest first."""

RECORDS = "records.csv"
_SHORTEST_PAUSE, _LONGEST_PAUSE = 1.0, 30.0  # seconds between saves
_LONGEST_PAUSE_IN_A_PROOF, _FULL_PART_OF_A_PROOF = 3.0, 2 * 2**20  # seconds, and bytes
_MOST_UNSAVED_BYTES = 8 * 2**20


def read_runs(folder: Path, columns: list[str]) -> Iterator[pa.Table]:
    """The stored runs, a part at a time and the oldest first."""
    return read_parts(folder / "runs", RUNS, columns)


def read_stints(folder: Path) -> Iterator[pa.Table]:
    return read_parts(folder / "pieces", STINTS)


def read_table(folder: Path, failures: bool = False) -> pa.Table:
    check_results_folder(folder)
    name, schema = ("failures", FAILURES) if failures else ("runs", RUNS)
    return pa.concat_tables([schema.empty_table(), *read_parts(folder / name, schema)])


def check_results_folder(folder: Path) -> None:
    if not (folder / "runs").is_dir():
        raise InputError(f"{folder} is not a results folder: it has no runs/")


@contextmanager
def open_store(folder: Path, on_runs: OnRuns = lambda _: None) -> Iterator["Store"]:
    """Take the folder for writing, and show `on_runs` what it holds."""
    with ExitStack() as stack:
        try:
            claim = stack.enter_context(locked(folder / ".lock", wait=False))
        except LockHeldError as error:
            raise InputError(
                f"another fsrun is writing to {folder}; wait for it, or choose another --out"
            ) from error
        except OSError as error:
            raise InputError(f"cannot keep results in {folder}: {error.strerror}") from error
        yield Store(folder, on_runs, lambda: claim.is_lost)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"cannot write to {folder}: {error.strerror}; earlier results are intact"
        ) from error


class Store:
    """Adds to a folder whose lock the caller holds."""

    def __init__(
        self,
        folder: Path,
        on_runs: OnRuns = lambda _: None,
        is_lock_lost: Callable[[], bool] = lambda: False,
    ) -> None:
        self.folder, self._is_lock_lost = folder, is_lock_lost
        with _writing(folder):
            self._runs = PartWriter(folder / "runs", RUNS, on_runs)
            self._failures = PartWriter(folder / "failures", FAILURES)
        self._opened_at = self._next_save_at = time.monotonic()
        self._unsaved: dict[PartWriter, list[pa.Table]] = {self._runs: [], self._failures: []}
        self._unsaved_bytes, self._longest_pause = 0, _LONGEST_PAUSE
        self._stints: PartWriter | None = None
        self._on_saved: Callable[[], object] = lambda: None

    def keep_stints(self, on_stored: OnRuns, on_saved: Callable[[], object]) -> None:
        """Make ready for a proof. `on_saved` is called whenever all that was added is on disk."""
        with _writing(self.folder):
            folder = self.folder / "pieces"
            self._stints = PartWriter(folder, STINTS, on_stored, _FULL_PART_OF_A_PROOF)
        self._unsaved[self._stints], self._on_saved = [], on_saved
        self._longest_pause = _LONGEST_PAUSE_IN_A_PROOF

    def write(self, name: str, data: bytes) -> None:
        """A whole file in the folder."""
        with _writing(self.folder):
            self._check_lock()
            write_atomically(self.folder / name, data, self.folder / ".draft")

    def begin(self, instances: list[Instance], look_up: catalogue.LookUp) -> None:
        """Make ready for results on these instances, whose records must beat these bounds."""
        self._records, self._look_up = Records(self.folder / RECORDS), look_up
        with _writing(self.folder):
            self._runs.upgrade()
            self._failures.upgrade()
            self._runs.create()
            keep_instances(self.folder, instances)

    def add(
        self,
        rows: list[Row],
        failures: list[Row],
        stints: Sequence[Row] = (),
        packed: pa.Table | None = None,
    ) -> None:
        """Records are saved at once, and the rest by the first call after a short pause.

        `packed` has more runs, whose records must have been added.
        """
        if packed:
            self._hold(self._runs, packed)
        for writer, new, schema in (
            (self._runs, rows, RUNS),
            (self._failures, failures, FAILURES),
            (self._stints, stints, STINTS),
        ):
            if new:
                assert writer
                self._hold(writer, pa.Table.from_pylist(new, schema))
        self.add_records(rows)
        if time.monotonic() >= self._next_save_at or self._unsaved_bytes >= _MOST_UNSAVED_BYTES:
            self.save()

    def add_records(self, rows: list[Row]) -> None:
        """Save the records among these rows, whose tasks need not have finished."""
        with _writing(self.folder):
            for row in rows:
                if is_record(row) and (entry := self._look_up(row["fingerprint"])):
                    self._check_lock()
                    self._records.add(row, entry)

    def save(self) -> None:
        # Dropped even if the write fails: it may have taken effect, and a second would duplicate.
        unsaved, self._unsaved = self._unsaved, {writer: [] for writer in self._unsaved}
        self._unsaved_bytes = 0
        for writer, tables in unsaved.items():
            if tables:
                with _writing(self.folder):
                    self._check_lock()
                    writer.append(pa.concat_tables(tables))
                # Each save is a row group, so a run of days must save less often than a short one.
                now = time.monotonic()
                pause = max((now - self._opened_at) / 30, _SHORTEST_PAUSE)
                self._next_save_at = now + min(pause, self._longest_pause)
        if any(unsaved.values()):
            self._on_saved()

    def _hold(self, writer: PartWriter, table: pa.Table) -> None:
        self._unsaved[writer].append(table)
        self._unsaved_bytes += table.get_total_buffer_size()

    def _check_lock(self) -> None:
        if self._is_lock_lost():
            raise RunError(f"another fsrun has taken {self.folder} over, so this one stops writing")
