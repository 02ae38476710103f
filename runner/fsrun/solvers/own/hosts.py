"""The processes in which own solvers run, as a worker sees them.

They outlive a task, so that a solver's imports and compiling are paid for once.
"""

import atexit
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

from fsrun.solvers.own.program import Call, Done, Failed, Found, OwnSolver, Ready, SolverError
from fsrun.system.keeper import Kept, describe_status
from fsrun.system.machine import THREADS_VARIABLE, users_environment
from fsrun.system.resources import cpu_seconds_of_tree

_LOAD_SECONDS = 120.0
_POLL_SECONDS = 0.25
_MOST_HOSTS = 4

_idle: dict[str, "Host"] = {}
_lock = threading.Lock()


class OverdueError(SolverError):
    """The solver still runs, and its host must be ended."""


class Host(Kept):
    def __init__(self, solver: OwnSolver) -> None:
        environment = users_environment() | {THREADS_VARIABLE: solver.threads}
        super().__init__("fsrun.solvers.own.host", tempfile.gettempdir(), environment)
        self.ready = Ready(0, takes_start=False)
        self.warmed_for: set[tuple[str, str]] = set()  # solvers' code, each with a problem

    def load(self, solver: OwnSolver) -> None:
        self.connection.send(solver.program)
        if not self.connection.poll(_LOAD_SECONDS):
            raise SolverError(f"was not imported after {_LOAD_SECONDS:g} s")
        if isinstance(reply := self.connection.recv(), Failed):
            raise SolverError(*reply)
        self.ready = reply

    def cpu_seconds(self) -> float:
        return cpu_seconds_of_tree(self.ready.process)

    def ask(
        self, call: Call, seconds: float, complaint: str, is_stuck: Callable[[], bool] | None = None
    ) -> Iterator[Found | Done]:
        """Its replies, up to the last. `is_stuck` is asked whenever it has been silent a while."""
        self.connection.send(call)
        deadline = perf_counter() + seconds
        while (left := deadline - perf_counter()) > 0:
            if self.connection.poll(min(left, _POLL_SECONDS)):
                if isinstance(reply := self.connection.recv(), Failed):
                    raise SolverError(*reply)
                yield reply
                if isinstance(reply, Done):
                    return
            elif is_stuck and is_stuck():
                break
        raise OverdueError(complaint)


@contextmanager
def host_for(solver: OwnSolver) -> Iterator[Host]:
    """A host that fails is ended with all its processes, and the next task gets a new one."""
    key = f"{solver.program.hash} {solver.threads}"
    with _lock:
        idle = _idle.pop(key, None)
    if idle and idle.connection.poll():  # it died while it waited
        idle.end()
        idle = None
    host = idle or Host(solver)
    try:
        if not idle:
            host.load(solver)
        yield host
    except (EOFError, ConnectionError):
        raise SolverError(describe_status(host.end(patience=5)), host.output.take(1)) from None
    except SolverError as error:
        host.end()
        printed = host.output.take(wait=1).rstrip()
        last_words = printed.rpartition("\n")[2][:200] if str(error).startswith("exited") else ""
        raise type(error)(
            ": ".join(filter(None, [str(error), last_words])),
            "\n".join(filter(None, [printed, error.details])),
        ) from None
    except BaseException:
        host.end()
        raise
    _retire(key, host)


def _retire(key: str, host: Host) -> None:
    with _lock:
        surplus = [_idle.pop(key)] if key in _idle else []
        _idle[key] = host
        surplus += [_idle.pop(old) for old in list(_idle)[:-_MOST_HOSTS]]
    for old_host in surplus:
        old_host.end()


@atexit.register
def end_hosts() -> None:
    with _lock:
        while _idle:
            _idle.popitem()[1].end()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)
