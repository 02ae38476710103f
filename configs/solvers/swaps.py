"""A solver as a Python function: a descent by random swaps."""

import numpy as np


def makespan(times, order):
    ends = np.zeros(len(order), int)
    for durations in times[order].T:
        work = durations.cumsum()
        ends = work + np.maximum.accumulate(ends - work + durations)
    return ends[-1]


def solve(times, seed, budget, tries=2000):
    """`times` is [job, machine]. fsrun keeps the best order, and stops this at the time limit."""
    random = np.random.default_rng(seed)
    order = np.argsort(-times.sum(axis=1), kind="stable")
    while budget.seconds or (tries := tries - 1) >= 0:
        other = order.copy()
        a, b = random.integers(len(order), size=2)
        other[[a, b]] = order[[b, a]]
        if makespan(times, other) <= makespan(times, order):
            order = other
        yield order
