"""The process in which an own solver runs, so that its crash or hang costs only one task."""

import faulthandler
import inspect
import math
import operator
import os
import random
import reprlib
import sys
import tempfile
import traceback
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from multiprocessing.connection import Connection
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.instance import Instance
from fsrun.solvers.own.importing import importing_a_solver
from fsrun.solvers.own.program import (
    Call,
    Done,
    Entry,
    Failed,
    Found,
    Program,
    Ready,
    SolverError,
    value_of,
)
from fsrun.system.descendants import adopt_orphans
from fsrun.system.keeper import from_caller
from fsrun.system.resources import cpu_seconds, cpu_seconds_of_tree, forbid_core_dumps

_SECONDS_BETWEEN_LOOKS = 0.05  # at the whole tree, which takes a millisecond
_TICKS_SECONDS = 0.03  # the error of a count in the system's ticks


def _serve(caller: Connection, scratch: Path) -> None:
    program: Program = caller.recv()
    with suppress(OSError):
        os.chdir(program.folder)
    os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)
    with importing_a_solver():
        entry = program.load(scratch)
    declared = program.takes_start(entry), program.data_taken(entry), program.signature(entry)
    caller.send(Ready(os.getpid(), *declared))
    while True:
        call: Call = caller.recv()
        posed = program.posed(entry, call)
        _check_signature(posed, call)
        program.check_files()
        # An empty call only asks whether the arguments fit.
        for message in _messages(posed, call) if call.times.size else [Done()]:
            caller.send(message)


def _check_signature(entry: Entry, call: Call) -> None:
    try:
        inspect.signature(entry).bind(*call[:3], **call.parameters)
    except TypeError as error:
        more = "".join(f", {key}=…" for key in call.parameters)
        raise SolverError(f"it must take (times, seed, budget{more}): {error}") from None
    except ValueError:  # a compiled function may have no signature
        pass


def _messages(entry: Entry, call: Call) -> Iterator[Found | Done]:
    """Each improvement, and then the end."""
    times, seed, allowance, parameters, clock, model, stop_at = call
    instance = Instance("", times, model=model)
    _seed_global_generators(seed)
    limit, best, count = allowance.seconds or math.inf, math.inf, 0
    watch = _Stopwatch(is_timed=allowance.seconds is not None)
    result = entry(times.copy(), seed, allowance, **parameters)
    if isinstance(result, Found):  # a command, which has timed itself
        used = watch.cpu_seconds()
        yield result._replace(seconds=used) if clock == "cpu" else result
        yield Done(result.seconds, used)
        return
    for count, candidate in enumerate(_candidates(result), 1):
        seconds = watch.cpu_seconds() if clock == "cpu" else watch.seconds()
        permutation = _checked(candidate, len(times))
        is_in_time = seconds <= limit or count == 1
        if is_in_time and (value := value_of(instance, permutation)) < best:
            best = value
            yield Found(seconds, permutation)
        is_last = allowance.iterations is not None and count >= allowance.iterations
        if seconds >= limit or is_last or best <= stop_at:
            break
    if not count:
        raise SolverError("yielded no permutation")
    is_stream = isinstance(result, Iterator)
    yield Done(watch.seconds(), watch.cpu_seconds(is_last=True), count * is_stream)


class _Stopwatch:
    """Its CPU time includes that of a pool of processes that lives on, if there is a time limit."""

    def __init__(self, is_timed: bool) -> None:
        self._tree_began = cpu_seconds_of_tree(os.getpid()) if is_timed else None
        self._of_living = 0.0
        self._cpu_began, self._began = cpu_seconds(), perf_counter()
        self._next_look_at = self._began + _SECONDS_BETWEEN_LOOKS

    def seconds(self) -> float:
        return perf_counter() - self._began

    def cpu_seconds(self, is_last: bool = False) -> float:
        own = cpu_seconds() - self._cpu_began
        if self._tree_began is not None and (is_last or perf_counter() >= self._next_look_at):
            rest = cpu_seconds_of_tree(os.getpid()) - self._tree_began - own
            self._of_living = rest if rest > _TICKS_SECONDS else 0.0
            self._next_look_at = perf_counter() + _SECONDS_BETWEEN_LOOKS
        return own + self._of_living


def _seed_global_generators(seed: int) -> None:
    """So that solvers that use them repeat too, whichever tasks ran here before."""
    random.seed(seed)
    np.random.seed(seed if seed < 2**32 else divmod(seed, 2**32))
    if numba := sys.modules.get("numba"):  # compiled code has generators of its own
        helper = numba._helperlib
        for state in (helper.rnd_get_py_state_ptr(), helper.rnd_get_np_state_ptr()):
            helper.rnd_seed(state, seed % 2**32)


def _candidates(result: Any) -> Iterator[Any]:
    if not isinstance(result, Iterator):
        return iter([result])
    values = _with_return_value(result)
    for first in values:
        # An iterator of jobs, such as reversed(order), is one permutation.
        is_job = isinstance(first, int | np.integer)
        return iter([[first, *values]]) if is_job else chain([first], values)
    return values


def _with_return_value(values: Iterable[Any]) -> Iterator[Any]:
    if (last := (yield from values)) is not None:  # type: ignore[func-returns-value]
        yield last


def _checked(candidate: Any, jobs: int) -> list[int]:
    try:
        permutation = list(map(operator.index, candidate))
    except TypeError:
        raise SolverError(f"gave {reprlib.repr(candidate)}, not a list of whole numbers") from None
    if len(permutation) != jobs:
        raise SolverError(f"gave {counted(len(permutation), 'job')}, not a permutation of {jobs:,}")
    if absent := set(range(jobs)).difference(permutation):
        raise SolverError(f"gave no permutation of 0 to {jobs - 1}: job {min(absent)} is missing")
    return permutation


def _failure(error: BaseException) -> Failed:
    if isinstance(error, SolverError | InputError):
        return Failed(str(error), getattr(error, "details", ""))
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((str(Path(__file__).parent), "<frozen"))
    ]
    summary = f"{type(error).__name__}: {error}"
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return Failed(summary + where, "".join([*traceback.format_list(frames), summary]))


if __name__ == "__main__":
    faulthandler.enable()
    forbid_core_dumps()  # a sweep could leave thousands of dumps
    adopt_orphans()
    connection, folder = from_caller()
    try:
        _serve(connection, folder)
    except BaseException as failure:
        with suppress(OSError):
            connection.send(_failure(failure))
