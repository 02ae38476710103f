"""Runs on their way to the store, as compressed columns that cost next to nothing to pass on."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fsrun.results.rows import Row

if TYPE_CHECKING:
    import pyarrow as pa


class Pack(NamedTuple):
    numbers: NDArray[np.int64]  # of the runs' tasks
    data: bytes

    @classmethod
    def of(cls, runs: Mapping[int, Row]) -> Self:
        import pyarrow as pa  # slow to import, and workers do without it

        from fsrun.results.schema import RUNS

        stream = pa.BufferOutputStream()
        options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
        with pa.ipc.new_stream(stream, RUNS, options=options) as writer:
            writer.write_table(pa.Table.from_pylist(list(runs.values()), RUNS))
        return cls(np.fromiter(runs, np.int64), stream.getvalue().to_pybytes())

    def unpacked(self) -> "pa.Table":
        import pyarrow as pa

        options = pa.ipc.IpcReadOptions(use_threads=False)
        return pa.ipc.open_stream(self.data, options=options).read_all()
