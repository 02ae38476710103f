"""How much work a run may do."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from time import perf_counter, thread_time
from typing import Any

from fsrun.errors import InputError
from fsrun.solvers.target import Target

CLOCKS = {"wall": perf_counter, "cpu": thread_time}
_CPU_PREFIX = "cpu-"
_BEFORE_TARGET = ",target="
PROOF_LABEL, HUNT_LABEL = "proof", "hunt"


@dataclass(frozen=True)
class Budget:
    """At most one limit. With none, a variant does its own fixed amount of work."""

    iterations: int | None = None
    time_limit: float | None = None
    time_factor: float | None = None
    clock: str = "wall"  # or "cpu": what a time limit counts
    target: Target | None = None  # ends a run sooner, and changes nothing else

    @classmethod
    def of_label(cls, label: str) -> "Budget":
        label, _, target = label.partition(_BEFORE_TARGET)
        name, _, value = label.removeprefix(_CPU_PREFIX).partition("=")
        limit = int(value) if name == "iterations" else float(value or 0)
        limits: dict[str, Any] = {name.replace("-", "_"): limit} if value else {}
        clock = "cpu" if label.startswith(_CPU_PREFIX) else "wall"
        return cls(**limits, clock=clock).with_target(target or None)

    def with_target(self, given: str | float | None) -> "Budget":
        return replace(self, target=None if given is None else Target.parse(given))

    def __post_init__(self) -> None:
        if self.clock not in CLOCKS:
            raise InputError(f"the clock must be wall or cpu, not {self.clock!r}")
        if self.clock == "cpu" and not self.is_timed:
            raise InputError(
                "the CPU clock is for a time limit; give --time-limit or --time-factor"
            )
        if len(self._limits()) > 1:
            raise InputError(f"give only one budget, not {' and '.join(self._limits())}")
        for name, value in self._limits().items():
            if not isinstance(value, Integral if name == "iterations" else Real):
                raise InputError(
                    f"{name} must be a {'whole ' * (name == 'iterations')}number, not {value!r}"
                )
        if self.iterations is not None and not 0 <= self.iterations < 2**63:
            raise InputError(f"iterations must be from 0 to 2^63 − 1, not {self.iterations}")
        for name, value in self._limits().items():
            if name != "iterations" and not 0 < value < math.inf:
                raise InputError(f"{name} must be a finite number above 0, not {value:g}")

    def _limits(self) -> dict[str, float]:
        given = {
            "iterations": self.iterations,
            "time-limit": self.time_limit,
            "time-factor": self.time_factor,
        }
        return {name: value for name, value in given.items() if value is not None}

    @property
    def is_timed(self) -> bool:
        return self.time_limit is not None or self.time_factor is not None

    @property
    def label(self) -> str:
        """Part of a stored task's identity, so equal budgets must always be spelled the same."""
        return self._limit_label() + (_BEFORE_TARGET + self.target.label if self.target else "")

    def _limit_label(self) -> str:
        for name, value in self._limits().items():
            prefix = _CPU_PREFIX if self.clock == "cpu" else ""
            return f"{prefix}{name}={int(value) if value == int(value) else value}"
        return "default"

    def iterations_or(self, default: int) -> int:
        return default if self.iterations is None else self.iterations

    def seconds(self, jobs: int, machines: int) -> float | None:
        if self.time_factor is not None:
            return jobs * machines / 2 * self.time_factor / 1000
        return self.time_limit


class ProofBudget(Budget):
    """Of an order that a proof came upon. That is no run of its own, so it is never compared."""

    @property
    def label(self) -> str:
        return PROOF_LABEL


class HuntBudget(Budget):
    """Of a hunt's task. It goes on from others, so its length is no budget to compare by."""

    @property
    def label(self) -> str:
        return HUNT_LABEL
