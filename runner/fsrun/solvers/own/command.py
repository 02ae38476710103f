"""An executable as a solver."""

import codecs
import errno
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError, nearest
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.layouts import LAYOUTS
from fsrun.solvers.own.lookout import Lookout
from fsrun.solvers.own.printed_order import DETAILS, hit_in, order_in
from fsrun.solvers.own.problem_data import NAMES, problem_data
from fsrun.solvers.own.program import (
    FILES_CHANGED,
    Allowance,
    Call,
    Entry,
    Found,
    Signature,
    SolverError,
    digest,
    read_files,
)
from fsrun.solvers.target import NO_TARGET
from fsrun.system.descendants import Descendants
from fsrun.system.keeper import Tail, describe_status

_PLACEHOLDER = re.compile(r"(?<!\{)\{([a-z_]+)\}")
_TIMED = ("seconds", "milliseconds")
_PLACEHOLDERS = ("instance", "output", "seed", *_TIMED, "iterations", "n", "m", "python", "start")
_OF_PROBLEM = ("objective", "shop")  # placeholders too, unless a parameter has the name
_CODE_SUFFIXES = (".py", ".sh", ".jar", ".jl", ".r", ".js", ".pl", ".rb", ".lua", ".m", ".mzn")
_KEPT_OUTPUT = 2**24


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    folder: Path
    layout: str = "thesis"
    pattern: str = ""
    files: tuple[str, ...] = ()  # more that its results depend on
    has_start: bool = False  # {start} stands for a file with a given order
    hash: str = field(default="", compare=False)

    @property
    def _placeholders(self) -> frozenset[str]:
        return frozenset(_PLACEHOLDER.findall(" ".join(self.words)))

    def describe(self) -> str:
        return f"your command {shlex.join(self.words)}"

    def check_budget(self, budget: Budget) -> None:
        used = self._placeholders
        if used & set(_TIMED) and budget.seconds(1, 1) is None:
            raise InputError("its command takes a time, so give --time-limit or --time-factor")
        if "iterations" in used and budget.iterations is None:
            raise InputError("its command takes {iterations}, so give --iterations")

    def current_hash(self) -> str:
        contents = read_files(self._code_files())
        return digest([*self.words, self.layout, self.pattern, *contents])

    def _code_files(self) -> list[Path]:
        """The program and its scripts. An interpreter is left out, as nodes' copies may differ."""
        program, *arguments = self.words
        paths = [self.folder / argument for argument in arguments if len(argument) < 256]
        scripts = [
            path
            for path in paths
            if path.is_file()
            and (path.suffix.lower() in _CODE_SUFFIXES or os.access(path, os.X_OK))
        ]
        files = [self.folder / file for file in self.files]
        if program == "{python}":
            return [*scripts, *files]
        is_path = "/" in program
        if not (found := _executable(program, self.folder)):
            if is_path and (self.folder / program).is_file():
                raise InputError(f"{program} lacks the permission to run; `chmod +x` gives it")
            where = f"in {self.folder}" if is_path else f"on the PATH; a file is ./{program}"
            raise InputError(f"there is no executable {program} {where}")
        is_interpreter = scripts and not is_path
        return [*scripts, *files] if is_interpreter else [Path(found), *scripts, *files]

    def takes_start(self, entry: Entry) -> bool:
        return self.has_start

    def data_taken(self, entry: Entry) -> frozenset[str]:
        in_words = self._placeholders.intersection(_OF_PROBLEM)
        return frozenset(NAMES) if self.layout == "json" else in_words

    def signature(self, entry: Entry) -> Signature:
        """Its parameters are in the config file, and not in its code."""
        return Signature()

    def posed(self, entry: Entry, call: Call) -> Entry:
        return partial(entry, call.model, call.stop_at)

    def how_to_take(self, names: list[str]) -> str:
        return 'give it input = "json"'

    def check_files(self) -> None:
        if self.current_hash() != self.hash:
            raise SolverError(FILES_CHANGED)

    def load(self, scratch: Path) -> Entry:
        return partial(self._run, scratch, Descendants())

    def _run(
        self,
        scratch: Path,
        descendants: Descendants,
        model: Model,
        stop_at: int,
        times: NDArray[np.int64],
        seed: int,
        budget: Allowance,
        /,
        **more: Any,
    ) -> Found:
        if self.has_start:
            order = more["start"] or []
            more["start"] = scratch / "start.txt"
            more["start"].write_text(" ".join(str(job + 1) for job in order) + "\n" * bool(order))
        instance, output = scratch / "instance.txt", scratch / "output.txt"
        posed = Instance("", times, model=model)
        instance.write_text(LAYOUTS[self.layout](posed))
        output.unlink(missing_ok=True)
        seconds = budget.seconds or 0
        values = {
            **problem_data(model, times.shape, _OF_PROBLEM),
            **more,
            "instance": instance,
            "output": output,
            "seed": seed,
            "seconds": f"{seconds:.6f}".rstrip("0").rstrip("."),
            "milliseconds": max(round(1000 * seconds), 1),
            "iterations": budget.iterations,
            "n": times.shape[0],
            "m": times.shape[1],
            "python": sys.executable,
        }
        words = [_filled_in(word, values) for word in self.words]
        with instance.open("rb") as given:
            began = perf_counter()
            process = _started(words, given)
        assert process.stdout
        answer_file = output if any("{output}" in word for word in self.words) else None
        if stop_at == NO_TARGET:
            printed = Tail(process.stdout, _KEPT_OUTPUT)
            process.wait()
            took = perf_counter() - began
            descendants.end()
            text = printed.take(wait=5)
        else:
            lookout = Lookout(process, answer_file, _KEPT_OUTPUT)
            hit = lookout.wait_for(lambda text: hit_in(text, self.pattern, posed, stop_at), began)
            took, text = perf_counter() - began, lookout.printed
            process.kill()
            process.wait()
            descendants.end()
            if hit:
                return hit
        if process.returncode:
            raise SolverError(describe_status(process.returncode), text[-DETAILS:])
        if answer_file:
            if not answer_file.is_file():
                raise SolverError("wrote no {output} file", text[-DETAILS:])
            text = answer_file.read_text(errors="replace")
        return Found(took, order_in(text, self.pattern, len(times)))


def make_command(
    template: str | Sequence[str],
    folder: Path,
    layout: str,
    pattern: str,
    files: Sequence[str],
    parameters: Sequence[str],
) -> Command:
    try:
        words = tuple(shlex.split(template) if isinstance(template, str) else template)
        re.compile(pattern)
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from error
    except re.error as error:
        raise InputError(f"output is no regular expression: {error}") from error
    if not words:
        raise InputError("the command is empty")
    if operator := next((word for word in words if word in ("<", ">", "|", "&&", "2>&1")), None):
        raise InputError(f"no shell runs the command, so {operator} cannot work; use a script")
    if layout not in LAYOUTS:
        raise InputError(f"unknown input {layout!r}; the layouts are {', '.join(LAYOUTS)}")
    known = [*_PLACEHOLDERS, *_OF_PROBLEM, *parameters]
    used = _PLACEHOLDER.findall(" ".join(words))
    for name in used:
        if name not in known:
            raise InputError(f"unknown {{{name}}}; did you mean {{{nearest(name, known)}}}?")
    has_start = "start" in used and "start" not in parameters
    plain = Command(words, folder.absolute(), layout, pattern, tuple(files), has_start)
    _check_script(words[0], plain.folder)
    return replace(plain, hash=plain.current_hash())


def _executable(program: str, folder: Path) -> str | None:
    return shutil.which(str(folder / program) if "/" in program else program)


def _filled_in(word: str, values: dict[str, Any]) -> str:
    filled = _PLACEHOLDER.sub(lambda match: str(values[match[1]]), word)
    return filled.replace("{{", "{").replace("}}", "}")


def _started(words: list[str], given: BinaryIO) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(words, stdin=given, stdout=subprocess.PIPE)
    except OSError as error:
        hint = "; a script needs a #! line" * (error.errno == errno.ENOEXEC)
        raise SolverError(f"{words[0]} cannot be run: {error.strerror}{hint}") from None


def _check_script(program: str, folder: Path) -> None:
    """The system only says "No such file" or "Exec format error" of a bad first line."""
    if not (found := _executable(program, folder)):
        return
    with suppress(OSError), Path(found).open("rb") as file:
        first = file.readline(256)
        interpreter = os.fsdecode(b"".join(first[2:].split()[:1]))
        if first.startswith(b"#!") and first.endswith(b"\r\n"):
            raise InputError(f"{program} has Windows line ends (CRLF); save it with LF line ends")
        if first.startswith(codecs.BOM_UTF8 + b"#!"):
            raise InputError(f"{program} begins with a byte-order mark; save it without one")
        if first.startswith(b"#!/") and not os.access(interpreter, os.X_OK):
            raise InputError(f"the first line of {program} names {interpreter}, which is not there")
