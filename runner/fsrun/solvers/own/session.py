"""Runs an own solver in its host process, and judges what comes back."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

import numpy as np

from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.hosts import Host, OverdueError, host_for
from fsrun.solvers.own.program import (
    Allowance,
    Call,
    Done,
    Found,
    OwnSolver,
    Signature,
    SolverError,
    value_of,
)
from fsrun.solvers.own.warm_up import warm_up
from fsrun.solvers.run import Solution
from fsrun.solvers.target import NO_TARGET

_GRACE_SECONDS, _GRACE_SHARE = 2.0, 0.1  # past a time limit, to start up and to finish a step
_CHECK_SECONDS = 120.0
_LEAST_CPU_SHARE = 0.05  # under a limit on CPU time, a solver that uses less is taken to hang


def checked(solver: OwnSolver) -> OwnSolver:
    """Raises SolverError unless it loads, and takes the arguments that it will get."""
    with host_for(solver) as host:
        takes_start = host.ready.takes_start and "start" not in solver.parameters
        data_taken = host.ready.data_taken.difference(solver.parameters)
        solver = replace(solver, takes_start=takes_start, data_taken=data_taken)
        call = Call(np.empty(0, np.int64), 0, Allowance(None, None), solver.arguments(None))
        list(host.ask(call, _CHECK_SECONDS, "did not answer"))
    return solver


def signature_of(solver: OwnSolver) -> Signature:
    """Raises SolverError unless it loads."""
    with host_for(solver) as host:
        return host.ready.signature


def run(
    solver: OwnSolver,
    instance: Instance,
    seed: int,
    budget: Budget,
    given: Given | None,
    on_output: Callable[[str], object] | None = None,
    stop_at: int = NO_TARGET,
) -> Solution:
    if given and given.value <= stop_at:
        return Solution.of_given(given)
    cold_because = warm_up(solver, instance, budget)
    limit = budget.seconds(instance.n, instance.m)
    arguments = solver.arguments(list(given.permutation) if given else None)
    allowance = Allowance(limit, budget.iterations)
    call = Call(instance.times, seed, allowance, arguments, budget.clock, instance.model, stop_at)
    replies: list[Found | Done] = []
    try:
        with host_for(solver) as host:
            _collect(replies, host, call, solver.timeout)
            output = host.output.take(wait=0.05 if on_output else 0)
    except OverdueError as error:
        is_answered = limit is not None and any(isinstance(reply, Found) for reply in replies)
        if not is_answered:
            why = f"; it ran cold, as its warm-up failed ({cold_because})" * bool(cold_because)
            raise SolverError(f"{error}{why}", error.details) from None
        output = error.details
    if on_output and output:
        on_output(output)
    return _solution(replies, instance, given)


def _collect(replies: list[Found | Done], host: Host, call: Call, timeout: float) -> None:
    """They end with a `Done`, even if the solver is overdue."""
    if (limit := call.allowance.seconds) is None:
        complaint = f"still ran after {timeout:g} s; give a time limit, or raise --solver-timeout"
        replies += host.ask(call, timeout, complaint)
        return
    patience = limit + _GRACE_SECONDS + _GRACE_SHARE * limit
    complaint = f"still ran after {patience:g} s, with a time limit of {limit:g} s"
    cpu_began, began = host.cpu_seconds(), perf_counter()

    def is_over_on_cpu() -> bool:
        used, elapsed = host.cpu_seconds() - cpu_began, perf_counter() - began
        return used > patience or used < _LEAST_CPU_SHARE * (elapsed - patience)

    if call.clock == "cpu":
        awaited = host.ask(call, patience / _LEAST_CPU_SHARE, complaint, is_over_on_cpu)
    else:
        awaited = host.ask(call, patience, complaint)
    try:
        for reply in awaited:  # one by one, to keep those that came in time
            replies.append(reply)
    except OverdueError:
        replies.append(Done(perf_counter() - began, host.cpu_seconds() - cpu_began))
        raise


def _solution(replies: list[Found | Done], instance: Instance, given: Given | None) -> Solution:
    found, done = [reply for reply in replies if isinstance(reply, Found)], replies[-1]
    assert isinstance(done, Done)
    trace = [(seconds, value_of(instance, order)) for seconds, order in found]
    return Solution(
        found[-1].permutation,
        trace,
        start_value=given.value if given else trace[0][1],
        cpu_seconds=done.cpu_seconds,
        search_seconds=done.seconds,
        iterations=done.iterations,
        was_given=bool(given),
    )
