"""Runs an own solver on a toy before it is timed, so that no task pays for its compiling."""

from time import perf_counter

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.problem.model import Numbers
from fsrun.problem.posing import Terms, pose
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.hosts import Host, host_for
from fsrun.solvers.own.program import Allowance, Call, Done, OwnSolver, SolverError

_MOST_JOBS = 11
_SECONDS, _ITERATIONS = 0.05, 10
_LONGEST_SECONDS = 60.0
_IDLE_SECONDS = 2.0  # without using the CPU; then it hangs, and is not compiling
_MOST_ROUNDS = 4
_NOTICEABLE_SECONDS = 0.03

_cold: dict[tuple[str, str], str] = {}
"""Why a solver runs without a warm-up in this process, by its code and the problem."""


class _NeedlessError(SolverError):
    """The warm-up sped nothing up. Its host is ended all the same, as it may remember the toy."""


def warm_up(solver: OwnSolver, instance: Instance, budget: Budget) -> str:
    """Returns why it failed, if it has. Then the solver runs in a new host."""
    key = _code_of(solver), instance.model.label
    if solver.warms_up and key not in _cold:
        try:
            with host_for(solver) as host:
                if key not in host.warmed_for:
                    _warm(host, solver, _toy_for(instance), budget)
                    host.warmed_for.add(key)
        except SolverError as error:
            _cold[key] = "" if isinstance(error, _NeedlessError) else str(error)
    return _cold.get(key, "")


def _code_of(solver: OwnSolver) -> str:
    """Settings that differ only in the size of a number run the same code, and share a warm-up."""

    def kind_of(value: object) -> object:
        return type(value) if value and type(value) in (int, float) else value

    kinds = [(key, kind_of(value)) for key, value in sorted(solver.parameters.items())]
    return f"{solver.program.hash} {kinds}"


def _toy_for(instance: Instance) -> Instance:
    """The same kind of problem.

    It has other times and fewer jobs, so that a solver can neither work ahead nor mix them up.
    """
    jobs, model = min(max(instance.n - 1, 1), _MOST_JOBS), instance.model
    chance = np.random.default_rng(0)

    def draw(limit: int, *shape: int) -> Numbers:
        return chance.integers(1, limit, shape)

    toy = Instance(
        "toy",
        draw(100, jobs, instance.m),
        due=draw(50 * (jobs + instance.m), jobs),
        weight=draw(10, jobs),
        release=None if model.release is None else draw(25 * jobs, jobs),
        setups=None if model.setups is None else draw(50, instance.m, jobs, jobs),
    )
    return pose(toy, Terms(objective=model.objective, shop=model.shop))


def _warm(host: Host, solver: OwnSolver, toy: Instance, budget: Budget) -> None:
    iterations = budget.iterations and min(budget.iterations, _ITERATIONS)
    allowance = Allowance(_SECONDS if budget.is_timed else None, iterations)
    starts = [list(range(toy.n)), None] if solver.takes_start else [None]
    calls = [Call(toy.times, 0, allowance, solver.arguments(s), model=toy.model) for s in starts]
    saved = sum(_seconds_saved(host, call, solver.timeout) for call in calls)
    # A host that is warm from another problem or other parameters has nothing left to save.
    if saved < _NOTICEABLE_SECONDS and not host.warmed_for:
        raise _NeedlessError("")
    host.output.take(wait=0.05)  # what it printed is of no task


def _seconds_saved(host: Host, call: Call, timeout: float) -> float:
    """It runs until it gets no faster: one that yields may have more to compile further on."""
    rounds: list[float] = []
    for _ in range(_MOST_ROUNDS):
        *_, done = host.ask(call, min(_LONGEST_SECONDS, timeout), "it hung", _Idleness(host))
        assert isinstance(done, Done)
        rounds.append(done.cpu_seconds)
        was_cut_short = call.allowance.seconds and done.iterations and rounds[-1] > 2 * _SECONDS
        if len(rounds) > 1 and not was_cut_short:
            break
    return max(rounds) - rounds[-1]


class _Idleness:
    def __init__(self, host: Host) -> None:
        self._host, self._used, self._busy_at = host, host.cpu_seconds(), perf_counter()

    def __call__(self) -> bool:
        if (used := self._host.cpu_seconds()) > self._used + 0.02:
            self._used, self._busy_at = used, perf_counter()
        return perf_counter() - self._busy_at > _IDLE_SECONDS
