"""Follows what a command writes while it runs, to stop it at a target."""

import os
import select
import subprocess
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from fsrun.solvers.own.program import Found

_POLL_SECONDS = 0.002
_LONGEST_ANSWER = 2**16  # of one that spans lines, in characters


class Lookout:
    def __init__(self, process: "subprocess.Popen[bytes]", output: Path | None, size: int) -> None:
        """The answers are in `output`, or else printed. It keeps the last `size` bytes printed."""
        self._process, self._output, self._size = process, output, size
        self._printed, self._unread = bytearray(), bytearray()
        self._written = ""

    @property
    def printed(self) -> str:
        return self._printed.decode(errors="replace")

    def wait_for(self, hit_in: Callable[[str], list[int] | None], began: float) -> Found | None:
        """The first answer that `hit_in` accepts. None if the command ends without one."""
        for _ in self._moments():
            seconds = perf_counter() - began
            for text in self._new_in_file() if self._output else self._new_lines():
                if permutation := hit_in(text):
                    return Found(seconds, permutation)
        return None

    def _moments(self) -> Iterator[None]:
        """One whenever there may be news. A child that it left may hold its output open."""
        assert self._process.stdout
        with self._process.stdout as stream:
            streams = [stream]
            while True:
                has_ended = self._process.poll() is not None
                is_ready = select.select(streams, [], [], _POLL_SECONDS)[0]
                chunk = os.read(stream.fileno(), 2**20) if is_ready else b""
                if is_ready and not chunk:
                    streams = []
                self._printed += chunk
                self._unread += b"" if self._output else chunk
                del self._printed[: -self._size], self._unread[: -self._size]
                yield
                if has_ended:  # one read empties a pipe
                    return

    def _new_lines(self) -> list[str]:
        lines, is_complete, self._unread = self._unread.rpartition(b"\n")
        if not is_complete:
            return []
        latest = self._printed[-_LONGEST_ANSWER:].rpartition(b"\n")[0]
        return [*lines.decode(errors="replace").splitlines(), latest.decode(errors="replace")]

    def _new_in_file(self) -> list[str]:
        assert self._output
        before = self._written
        with suppress(OSError):
            self._written = self._output.read_text(errors="replace")
        if self._written == before:
            return []
        added = self._written.removeprefix(before[: before.rfind("\n") + 1])
        return [*added.splitlines(), self._written[-_LONGEST_ANSWER:]]
