"""When each operation runs, for a given order of the jobs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.problem.checker import passages
from fsrun.problem.instance import Instance
from fsrun.problem.model import Numbers


class Timetable(NamedTuple):
    """Each as [position, machine]."""

    setups: Numbers  # how long; each is done just before its operation
    starts: Numbers
    ends: Numbers
    leaves: Numbers  # later than the end while the next machine blocks the job


def timetable(instance: Instance, permutation: Sequence[int]) -> Timetable:
    times = instance.times[np.asarray(permutation)]
    if instance.model.is_classic:
        ends = end_times(instance.times, permutation)
        return Timetable(np.zeros_like(ends), ends - times, ends, ends)
    setups, starts, leaves = np.array(list(passages(instance, permutation))).swapaxes(0, 1)
    return Timetable(setups, starts, starts + times, leaves)


def lateness(instance: Instance, permutation: Sequence[int]) -> NDArray[np.float64] | None:
    """By position: how long after its due date each job ends, or 0. None without due dates."""
    if (due := instance.model.due) is None:
        return None
    finishes = timetable(instance, permutation).ends[:, -1]
    return np.asarray(np.maximum(finishes - due[np.asarray(permutation)], 0))


def end_times(times: Numbers, permutation: Sequence[int] | Numbers) -> Numbers:
    """The earliest end of each operation in the classic shop, as [position, machine]."""
    ends = np.empty((times.shape[1], len(permutation)), np.int64)
    arrivals = np.zeros(len(permutation), np.int64)
    for machine, durations in enumerate(times[np.asarray(permutation)].T):
        work = durations.cumsum()
        # A machine's idle time so far is the most that any arrival has made it wait.
        ends[machine] = arrivals = work + np.maximum.accumulate(arrivals - (work - durations))
    return ends.T


def critical_path(ends: Numbers) -> list[tuple[int, int]]:
    """Its operations as (position, machine). Of several paths, tabu search takes this one."""
    position, machine = ends.shape[0] - 1, ends.shape[1] - 1
    path = [(position, machine)]
    while position or machine:
        if not machine or (position and ends[position - 1, machine] > ends[position, machine - 1]):
            position -= 1
        else:
            machine -= 1
        path.append((position, machine))
    return path[::-1]
