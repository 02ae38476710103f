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
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError, nearest
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.layouts import LAYOUTS
from fsrun.solvers.own.lookout import Lookout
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
    value_of,
)
from fsrun.solvers.target import NO_TARGET
from fsrun.system.descendants import Descendants
from fsrun.system.keeper import Tail, describe_status

_PLACEHOLDER = re.compile(r"(?<!\{)\{([a-z_]+)\}")
_TIMED = ("seconds", "milliseconds")
_PLACEHOLDERS = ("instance", "output", "seed", *_TIMED, "iterations", "n", "m", "python", "start")
_OF_PROBLEM = ("objective", "shop")  # placeholders too, unless a parameter has the name
_CODE_SUFFIXES = (".py", ".sh", ".jar", ".jl", ".r", ".js", ".pl", ".rb", ".lua", ".m", ".mzn")
_JOB_LIST = re.compile(r"[\d\s,;\[\]()]*")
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
        if not (found := shutil.which(str(self.folder / program) if is_path else program)):
            if is_path and (self.folder / program).is_file():
                raise InputError(f"{program} lacks the permission to run; `chmod +x` gives it")
            where = f"in {self.folder}" if is_path else f"on the PATH; a file is ./{program}"
            raise InputError(f"there is no executable {program} {where}")
        return [*([Path(found)] if is_path or not scripts else []), *scripts, *files]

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
            order, more["start"] = more["start"] or [], scratch / "start.txt"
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
        words = [
            _PLACEHOLDER.sub(lambda m: str(values[m[1]]), word)
            .replace("{{", "{")
            .replace("}}", "}")
            for word in self.words
        ]
        with instance.open("rb") as given:
            began = perf_counter()
            try:
                process = subprocess.Popen(words, stdin=given, stdout=subprocess.PIPE)
            except OSError as error:
                hint = "; a script needs a #! line" * (error.errno == errno.ENOEXEC)
                raise SolverError(f"{words[0]} cannot be run: {error.strerror}{hint}") from None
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
            hit = lookout.wait_for(partial(self._hit_in, posed, stop_at), began)
            took, text = perf_counter() - began, lookout.printed
            process.kill()
            process.wait()
            descendants.end()
            if hit:
                return hit
        if process.returncode:
            raise SolverError(describe_status(process.returncode), text[-2000:])
        if answer_file:
            if not answer_file.is_file():
                raise SolverError("wrote no {output} file", text[-2000:])
            text = answer_file.read_text(errors="replace")
        return Found(took, self._permutation(text, len(times)))

    def _hit_in(self, instance: Instance, stop_at: int, text: str) -> list[int] | None:
        try:
            permutation = self._permutation(text, instance.n)
        except SolverError:  # it may be other talk, or half written
            return None
        return permutation if value_of(instance, permutation) <= stop_at else None

    def _permutation(self, text: str, jobs: int) -> list[int]:
        """The last one in the text, counted from 0 or from 1."""
        if self.pattern:
            pattern = re.compile(self.pattern, re.MULTILINE)
            lists = [match[min(pattern.groups, 1)] or "" for match in pattern.finditer(text)][-1:]
        else:
            lists = [part for part in (text, *text.splitlines()) if _JOB_LIST.fullmatch(part)]
        numbers = [[int(job[:18]) for job in re.findall(r"\d+", part)] for part in lists]
        if not any(numbers):
            cure = "matches `output`" if self.pattern else "holds only job numbers; set `output`"
            raise SolverError(f"printed no line that {cure}", text[-2000:])
        whole = [listed for listed in numbers if len(listed) == jobs]
        listed = whole[-1] if whole else next(filter(None, reversed(numbers)))
        first = 0 if 0 in listed else 1
        if sorted(listed) != list(range(first, first + jobs)):
            shown = " ".join(map(str, listed[:12])) + (" …" if len(listed) > 12 else "")
            hint = "" if self.pattern or whole else "; `output` can say where the order is"
            raise SolverError(
                f"printed {shown}, not a permutation of {jobs} jobs{hint}", text[-2000:]
            )
        return [job - first for job in listed]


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
    for name in _PLACEHOLDER.findall(" ".join(words)):
        if name not in known:
            raise InputError(f"unknown {{{name}}}; did you mean {{{nearest(name, known)}}}?")
    has_start = "start" in _PLACEHOLDER.findall(" ".join(words)) and "start" not in parameters
    plain = Command(words, folder.absolute(), layout, pattern, tuple(files), has_start)
    _check_script(words[0], plain.folder)
    return replace(plain, hash=plain.current_hash())


def _check_script(program: str, folder: Path) -> None:
    """The system only says "No such file" or "Exec format error" of a bad first line."""
    if not (found := shutil.which(str(folder / program) if "/" in program else program)):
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
