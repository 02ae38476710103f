"""The parent of all Ray's processes. When the driver ends, by `kill -9` too, it clears them away.

It learns of that end from its standard input, a pipe that only the driver holds open.
"""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_LONGEST_TEMP_PATH = 20  # Ray's socket paths are much longer, and must stay under about 104 bytes


def _keep(connection: int) -> None:
    # A batch system signals every process of a job, but this one must be the last to go.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    if sys.platform == "linux":  # adopt orphans, so that none is missed or left as a zombie
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    parent = tempfile.gettempdir()
    home = tempfile.mkdtemp(
        prefix="fsrun-", dir=parent if len(parent) <= _LONGEST_TEMP_PATH else "/tmp"
    )
    try:
        command = [sys.executable, "-P", "-m", "fsrun.engine.bridge", str(connection), home]
        subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[connection], process_group=0)
        os.close(connection)
        sys.stdin.buffer.read()
    finally:
        _end_descendants()
        shutil.rmtree(home, ignore_errors=True)


def _end_descendants() -> None:
    # Ray holds nothing worth saving, and its own shutdown takes seconds.
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(descendants, timeout=0.5)


if __name__ == "__main__":
    _keep(int(sys.argv[1]))
