"""What the two kinds of own solver have in common."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import RunError
from fsrun.solvers.budget import Budget

DEFAULT_TIMEOUT = 600.0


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


@dataclass(frozen=True)
class OwnSolver:
    program: Program = field(compare=False)
    hash: str  # of the program and its parameters; part of a stored task's identity
    parameters: dict[str, Any] = field(compare=False, default_factory=dict)
    timeout: float = DEFAULT_TIMEOUT  # seconds, where the budget has no time limit


class Call(NamedTuple):
    times: NDArray[np.int64]
    seed: int
    allowance: Allowance
    parameters: dict[str, Any]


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


def digest(parts: Iterable[str | bytes]) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return total.hexdigest()[:16]
