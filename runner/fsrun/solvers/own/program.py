"""What the two kinds of own solver have in common."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError, RunError
from fsrun.problem import checker
from fsrun.problem.instance import Instance
from fsrun.problem.model import CLASSIC, Model
from fsrun.problem.timetable import end_times
from fsrun.solvers.budget import Budget
from fsrun.solvers.target import NO_TARGET

DEFAULT_TIMEOUT = 600.0
FILES_CHANGED = "its files differ from those that the run began with"


class Allowance(NamedTuple):
    """The budget that an own solver is given. A limit that was not set is None."""

    seconds: float | None
    iterations: int | None


class SolverError(RunError):
    """An own solver failed. `details` has its traceback or its last output."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details


Entry = Callable[..., Any]
"""Takes the times, a seed and an allowance, and returns or yields permutations."""


class Signature(NamedTuple):
    """The parameters that a program's code declares."""

    names: tuple[str, ...] = ()
    defaults: tuple[tuple[str, Any], ...] = ()  # those that are plain values
    takes_any: bool = False
    required: tuple[str, ...] = ()  # it cannot be called without these


class Program(Protocol):
    @property
    def hash(self) -> str:
        """Changes with its code."""

    @property
    def folder(self) -> Path:
        """Where it runs, on a machine that has this folder."""

    def describe(self) -> str: ...

    def check_budget(self, budget: Budget) -> None: ...

    def load(self, scratch: Path) -> Entry:
        """In the host process only."""

    def takes_start(self, entry: Entry) -> bool: ...

    def data_taken(self, entry: Entry) -> frozenset[str]:
        """Of `problem_data.NAMES`."""

    def signature(self, entry: Entry) -> Signature: ...

    def posed(self, entry: Entry, call: "Call") -> Entry:
        """The entry, told what it takes of the call's problem."""

    def how_to_take(self, names: list[str]) -> str:
        """Advice on getting these data."""

    def check_files(self) -> None:
        """Raises SolverError if those that it reads where it runs differ from its hash."""


@dataclass(frozen=True)
class OwnSolver:
    program: Program = field(compare=False)
    hash: str  # of the program and its parameters; part of a stored task's identity
    parameters: dict[str, Any] = field(compare=False, default_factory=dict)
    timeout: float = DEFAULT_TIMEOUT  # seconds, where the budget has no time limit
    warms_up: bool = True
    threads: str = "1"
    takes_start: bool = False  # known once it has been checked
    data_taken: frozenset[str] = frozenset()  # likewise

    def with_parameters(self, more: Mapping[str, Any]) -> "OwnSolver":
        parameters = self.parameters | dict(more)
        identity = digest([self.program.hash, repr(sorted(parameters.items()))])
        return replace(self, hash=identity, parameters=parameters)

    def arguments(self, start: list[int] | None) -> dict[str, Any]:
        return self.parameters | ({"start": start} if self.takes_start else {})


class Call(NamedTuple):
    times: NDArray[np.int64]
    seed: int
    allowance: Allowance
    parameters: dict[str, Any]
    clock: str = "wall"
    model: Model = CLASSIC
    stop_at: int = NO_TARGET  # for the host, which never passes it to the solver


class Ready(NamedTuple):
    process: int
    takes_start: bool
    data_taken: frozenset[str] = frozenset()
    signature: Signature = Signature()


class Found(NamedTuple):
    seconds: float
    permutation: list[int]


class Done(NamedTuple):
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    iterations: int = 0


class Failed(NamedTuple):
    error: str
    details: str


def value_of(instance: Instance, permutation: list[int]) -> int:
    """The quickest way, as a solver that yields pays for it."""
    if instance.model.is_classic:
        return int(end_times(instance.times, permutation)[-1, -1])
    return checker.score(instance, permutation).value


def digest(parts: Iterable[str | bytes]) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return total.hexdigest()[:16]


def read_files(paths: Iterable[Path]) -> list[bytes]:
    try:
        return [path.read_bytes() for path in paths]
    except (FileNotFoundError, IsADirectoryError) as error:
        raise InputError(f"there is no file {error.filename}") from error
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from error
