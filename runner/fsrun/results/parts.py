"""A folder of Parquet parts that can be read at any moment.

New rows go into the newest part, which is replaced by a longer one until it is full. That avoids
both tiny files and compaction, during which a reader could meet a row twice. The longer part only
adds a row group, and leaves the earlier ones byte for byte where they were: Polars and DuckDB open
a file twice, and may read the new part by the old one's footer. Only after 64 saves are the
groups merged, or slow tasks would fill the part with nothing but the groups' own headers.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fsrun.atomic import write_atomically
from fsrun.errors import InputError
from fsrun.notices import warn
from fsrun.results.schema import FORMAT_VERSION, VERSION_KEY, upgraded

_FULL_BYTES = 16 * 2**20  # in memory; it bounds the cost of each rewrite
_MOST_GROUPS = 64


class DamagedPartError(InputError):
    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(
            f"{path} is damaged ({reason}); the next sweep or hunt in that folder sets it aside"
        )
        self.reason = reason


def set_aside_damaged(folder: Path, schema: pa.Schema, aside: Path) -> None:
    """Move the parts that cannot be read in full. The caller holds the lock."""
    for path in _parts(folder):
        try:
            with _opened(path) as part:
                upgraded(part.read(use_threads=False), schema).validate(full=True)
        except DamagedPartError as error:
            aside.mkdir(exist_ok=True)
            names = (aside / f"{folder.name}-{number}-{path.name}" for number in count(1))
            target = path.rename(next(name for name in names if not name.exists()))
            warn(f"{path} is damaged ({error.reason}). It is now {target}; its tasks run again.")


def read_parts(
    folder: Path, schema: pa.Schema, columns: list[str] | None = None
) -> Iterator[pa.Table]:
    for path in _parts(folder):
        with _opened(path) as part:
            table = upgraded(part.read(columns, use_threads=False), schema, columns)
        yield table


def _parts(folder: Path) -> list[Path]:
    """All that other readers take for data."""
    return sorted(path for path in folder.glob("*") if not path.name.startswith((".", "_")))


@contextmanager
def _opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        data = path.read_bytes()  # apart, so that a file that is out of reach is not called damaged
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    try:
        part = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
        version = (part.schema_arrow.metadata or {}).get(VERSION_KEY, b"")
        if not version.isdigit():
            raise InputError(f"{path} was not written by fsrun; move it out of that folder")
        if int(version) > FORMAT_VERSION:
            raise InputError(f"{path} is in format {int(version)}, which needs a newer fsrun")
        yield part
    except MemoryError:
        raise
    except (OSError, KeyError, ValueError, pa.ArrowException) as error:
        raise DamagedPartError(path, str(error).partition("\n")[0][:80]) from error


class PartWriter:
    def __init__(self, folder: Path, schema: pa.Schema, full_bytes: int = _FULL_BYTES) -> None:
        self._folder, self._schema, self._full_bytes = folder, schema, full_bytes
        names = (re.fullmatch(r"part-(\d+)\.parquet", path.name) for path in _parts(folder))
        self._number = max((int(name[1]) for name in names if name), default=0)
        self._groups: list[pa.Table] = []
        # Other readers take the columns from one part, so all must have the same.
        for path in _parts(folder):
            with _opened(path) as part:
                is_old = part.schema_arrow.names != schema.names
                read = range(part.num_row_groups) if is_old or path == self._path() else ()
                groups = [upgraded(part.read_row_group(index), schema) for index in read]
            if is_old:
                self._replace(path, groups)
            if path == self._path():
                self._groups = groups

    def _path(self) -> Path:
        return self._folder / f"part-{self._number:05}.parquet"

    def create(self) -> None:
        """Make sure that there is a part, as some readers refuse an empty folder."""
        if not self._path().exists():
            self._write([])

    def append(self, rows: pa.Table) -> None:
        groups = self._groups
        if sum(group.nbytes for group in groups) >= self._full_bytes:
            self._number, groups = self._number + 1, []
        elif len(groups) >= _MOST_GROUPS:
            groups = [pa.concat_tables(groups).combine_chunks()]
        self._write([*groups, rows.combine_chunks()])

    def _write(self, groups: list[pa.Table]) -> None:
        self._replace(self._path(), groups)
        self._groups = groups

    def _replace(self, path: Path, groups: list[pa.Table]) -> None:
        buffer = pa.BufferOutputStream()
        with pq.ParquetWriter(
            buffer, self._schema, compression="zstd", write_page_checksum=True
        ) as writer:
            for group in groups:
                writer.write_table(group)
        self._folder.mkdir(exist_ok=True)
        # The draft lies outside the folder, as not every reader skips hidden files.
        write_atomically(path, buffer.getvalue(), self._folder.parent / ".draft")
