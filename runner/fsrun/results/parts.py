"""A folder of Parquet parts that can be read at any moment.

New rows go into the newest part, which is replaced by a longer one until it is full. That avoids
both tiny files and compaction, during which a reader could meet a row twice. The longer part only
adds a row group, and leaves the earlier ones byte for byte where they were: Polars and DuckDB open
a file twice, and may read the new part by the old one's footer. Only after 64 saves are the
groups merged, or slow tasks would fill the part with nothing but the groups' own headers.
"""

import math
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fsrun.errors import InputError
from fsrun.notices import warn
from fsrun.results.schema import FORMAT_VERSION, VERSION_KEY, columns_to_read, upgraded
from fsrun.system.atomic import write_atomically

_FULL_BYTES = 16 * 2**20  # in memory; it bounds the cost of each rewrite
_MOST_GROUPS = 64
MOST_THREADS = 4


class DamagedPartError(InputError):
    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(f"{path} is damaged ({reason}); the next run in that folder sets it aside")
        self.reason = reason


def read_parts(
    folder: Path, schema: pa.Schema, columns: list[str] | None = None
) -> Iterator[pa.Table]:
    for path in _parts(folder):
        with _opened(path) as part:
            needed = columns and columns_to_read(columns, part.schema_arrow.names)
            table = upgraded(part.read(needed, use_threads=False), schema, columns)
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


def _checked_groups(path: Path, schema: pa.Schema) -> tuple[list[pa.Table], bool]:
    """The row groups with today's columns, and whether the file has others."""
    with _opened(path) as part:
        stored = (part.read_row_group(i, use_threads=False) for i in range(part.num_row_groups))
        groups = [upgraded(group, schema) for group in stored]
        for group in groups:
            group.validate(full=True)
        return groups, part.schema_arrow.names != schema.names


def _set_aside(path: Path, reason: str) -> None:
    aside = path.parent.with_name("damaged")
    aside.mkdir(exist_ok=True)
    names = (aside / f"{path.parent.name}-{number}-{path.name}" for number in count(1))
    target = path.rename(next(name for name in names if not name.exists()))
    warn(f"{path} is damaged ({reason}). It is now {target}; its tasks run again.")


def _encoding(schema: pa.Schema) -> dict[str, object]:
    """Without what only takes time: a dictionary of floats, or the range of a list's items."""
    whole_lists = (pa.list_(pa.int32()), pa.list_(pa.int64()), pa.list_(pa.string()))
    return {
        "compression": "zstd",
        "write_page_checksum": True,
        "write_statistics": [field.name for field in schema if not pa.types.is_nested(field.type)],
        "use_dictionary": [field.name for field in schema if field.type == pa.string()]
        + [f"{field.name}.list.element" for field in schema if field.type in whole_lists],
    }


class PartWriter:
    """Adds to a folder whose lock the caller holds."""

    def __init__(
        self,
        folder: Path,
        schema: pa.Schema,
        on_part: Callable[[pa.Table], object] = lambda _: None,
        full_bytes: int = _FULL_BYTES,
    ) -> None:
        """Reads each part once, for `on_part`, and sets aside those that cannot be read in full."""
        self._folder, self._schema, self._full_bytes = folder, schema, full_bytes
        self._number, self._groups = 0, list[pa.Table]()  # of the newest part
        self._in_old_format: list[Path] = []
        for path in _parts(folder):
            try:
                groups, is_old = _checked_groups(path, schema)
            except DamagedPartError as error:
                _set_aside(path, error.reason)
                continue
            if is_old:
                self._in_old_format.append(path)
            numbered = re.fullmatch(r"part-(\d{5}|[1-9]\d{5,})\.parquet", path.name)
            if numbered and int(numbered[1]) >= self._number:
                self._number, self._groups = int(numbered[1]), groups
            on_part(pa.concat_tables([schema.empty_table(), *groups]))

    def _path(self, number: int) -> Path:
        return self._folder / f"part-{number:05}.parquet"

    def upgrade(self) -> None:
        """Other readers take the columns from one part, so all must have the same."""
        while self._in_old_format:
            path = self._in_old_format.pop()
            self._replace(path, self._encoded(_checked_groups(path, self._schema)[0]))

    def create(self) -> None:
        """Make sure that there is a part, as some readers refuse an empty folder."""
        if not (path := self._path(self._number)).exists():
            self._replace(path, self._encoded([]))

    def append(self, rows: pa.Table) -> None:
        """A large save becomes several parts, which are encoded at the same time."""
        first, *others = _slices(rows.combine_chunks(), self._full_bytes // 2)
        held = sum(group.nbytes for group in self._groups)
        # A half-full part takes no large save, or most rows would be encoded twice.
        if held >= self._full_bytes / 2 and held + first.nbytes >= self._full_bytes:
            self._number, self._groups = self._number + 1, []
        elif len(self._groups) >= _MOST_GROUPS:
            self._groups = [pa.concat_tables(self._groups).combine_chunks()]
        parts = [[*self._groups, first], *([other] for other in others)]
        encoded = map_in_threads(self._encoded, parts)
        for number, groups, data in zip(count(self._number), parts, encoded):
            self._replace(self._path(number), data)
            self._number, self._groups = number, groups

    def _encoded(self, groups: list[pa.Table]) -> pa.Buffer:
        buffer = pa.BufferOutputStream()
        with pq.ParquetWriter(buffer, self._schema, **_encoding(self._schema)) as writer:
            for group in groups:
                writer.write_table(group)
        return buffer.getvalue()

    def _replace(self, path: Path, data: pa.Buffer) -> None:
        self._folder.mkdir(exist_ok=True)
        # The draft lies outside the folder, as not every reader skips hidden files.
        write_atomically(path, data, self._folder.parent / ".draft")


def _slices(rows: pa.Table, least_bytes: int) -> list[pa.Table]:
    length = math.ceil(len(rows) / max(rows.nbytes // max(least_bytes, 1), 1))
    return [rows.slice(start, length) for start in range(0, len(rows), length)]


def map_in_threads(
    encode: Callable[[list[pa.Table]], pa.Buffer], parts: list[list[pa.Table]]
) -> list[pa.Buffer]:
    if len(parts) == 1:
        return [encode(parts[0])]
    with ThreadPoolExecutor(MOST_THREADS) as pool:
        return list(pool.map(encode, parts))
