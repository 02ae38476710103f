"""A folder of Parquet parts that can be read at any moment.

New rows go into the newest part, which is replaced by a longer one until it is full. That avoids
both tiny files and compaction, during which a reader could meet a row twice.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fsrun.errors import InputError
from fsrun.results.atomic import write_atomically
from fsrun.results.rows import Row
from fsrun.results.schema import FORMAT_VERSION, VERSION_KEY

_FULL_BYTES = 8 * 2**20  # in memory; bounds the cost of each rewrite


def read_parts(folder: Path, columns: list[str]) -> Iterator[pa.Table]:
    for path in _parts(folder):
        yield _read(path, columns)


def _parts(folder: Path) -> list[Path]:
    """All that other readers take for data."""
    return sorted(path for path in folder.glob("*") if not path.name.startswith((".", "_")))


def _read(path: Path, columns: list[str] | None = None) -> pa.Table:
    try:
        with path.open("rb") as file:
            part = pq.ParquetFile(file, page_checksum_verification=True)
            version = (part.schema_arrow.metadata or {}).get(VERSION_KEY, b"")
            if not version.isdigit():
                raise InputError(f"{path} was not written by fsrun; move it out of that folder")
            if int(version) > FORMAT_VERSION:
                raise InputError(f"{path} is in format {int(version)}, which needs a newer fsrun")
            return part.read(columns, use_threads=False)
    except (OSError, pa.ArrowException) as error:
        raise InputError(
            f"{path} cannot be read as results ({str(error).splitlines()[0]}); "
            "move it out of that folder, and any tasks that it held will run again"
        ) from error


class PartWriter:
    def __init__(self, folder: Path, schema: pa.Schema, full_bytes: int = _FULL_BYTES) -> None:
        self._folder, self._schema, self._full_bytes = folder, schema, full_bytes
        names = (re.fullmatch(r"part-(\d+)\.parquet", path.name) for path in _parts(folder))
        self._number = max((int(name[1]) for name in names if name), default=0)
        self._newest = _read(self._path()) if self._path().exists() else schema.empty_table()

    def _path(self) -> Path:
        return self._folder / f"part-{self._number:05}.parquet"

    def append(self, rows: list[Row]) -> None:
        """Store the rows for good. With none, make sure that there is a part to read."""
        if self._newest.nbytes >= self._full_bytes:
            self._number, self._newest = self._number + 1, self._schema.empty_table()
        earlier = self._newest.cast(self._schema)
        longer = pa.concat_tables([earlier, pa.Table.from_pylist(rows, self._schema)])
        longer, buffer = longer.combine_chunks(), pa.BufferOutputStream()
        pq.write_table(longer, buffer, compression="zstd", write_page_checksum=True)
        self._folder.mkdir(exist_ok=True)
        # The draft lies outside the folder, as not every reader skips hidden files.
        write_atomically(self._path(), buffer.getvalue(), self._folder.parent / ".draft")
        self._newest = longer
