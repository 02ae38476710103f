"""Runs on their way to the store, as compressed columns that cost next to nothing to pass on."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.results.rows import Row

if TYPE_CHECKING:
    import pyarrow as pa

_CODEC = "lz4_raw"


class Pack(NamedTuple):
    numbers: NDArray[np.int64]  # of the runs' tasks
    data: bytes
    size: int  # of the data, once it is decompressed


def packed(runs: Mapping[int, Row]) -> Pack:
    import pyarrow as pa  # slow to import, and workers do without it

    from fsrun.results.schema import RUNS

    columns = pa.RecordBatch.from_pylist(list(runs.values()), RUNS).serialize()
    data = pa.compress(columns, _CODEC, asbytes=True)
    return Pack(np.fromiter(runs, np.int64), data, columns.size)


def unpacked(packs: Iterable[Pack]) -> "pa.Table":
    import pyarrow as pa

    from fsrun.results.schema import RUNS

    buffers = (pa.decompress(pack.data, pack.size, _CODEC) for pack in packs)
    return pa.Table.from_batches([pa.ipc.read_record_batch(one, RUNS) for one in buffers], RUNS)
