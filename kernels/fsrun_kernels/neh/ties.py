"""The orders in which NEH may take the jobs: by falling total time, ties in any arrangement."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fsrun_kernels.neh.rules import TieBreak
from fsrun_kernels.tables import Order, Times


def priority_order(times: Times, tie_break: TieBreak) -> Order:
    longest = [tie_break.value * times.max(axis=1)] if tie_break else []
    return np.lexsort((*longest, -times.sum(axis=1))).astype(np.int32)


def tie_groups(times: Times, priority: Order) -> list[slice]:
    """The runs of two or more jobs with equal totals."""
    totals = times.sum(axis=1)[priority].tolist()
    edges = [0, *(i for i in range(1, len(totals)) if totals[i] != totals[i - 1]), len(totals)]
    return [slice(first, stop) for first, stop in pairwise(edges) if stop - first > 1]


def shuffle_groups(priority: Order, groups: list[slice], seed: int) -> None:
    # Of Python's and numpy's generators, only random() promises the same numbers in every version.
    draw = random.Random(seed).random
    for group in groups:
        priority[group] = sorted(priority[group].tolist(), key=lambda _: draw())


def count_arrangements(groups: list[slice]) -> int:
    """Exact up to 20!, which no run can count to; beyond that, merely no less."""
    return math.prod(math.factorial(min(group.stop - group.start, 20)) for group in groups[:64])


def turning_groups(groups: list[slice], orders: int) -> list[slice]:
    """The first groups: as many as turn while the odometer counts `orders`."""
    turning = 0
    while turning < len(groups) and count_arrangements(groups[:turning]) < orders:
        turning += 1
    return groups[:turning]


def count_through(priority: Order, groups: list[slice]) -> Iterator[None]:
    """Turn `priority` like an odometer, first group fastest, pausing at each arrangement."""
    origins = [priority[group].tolist() for group in groups]
    wheels = [list(origin) for origin in origins]
    while True:
        yield
        for group, wheel, origin in zip(groups, wheels, origins, strict=True):
            _next_permutation(wheel)
            priority[group] = wheel
            if wheel != origin:
                break
        else:
            return


def _next_permutation(jobs: list[int]) -> None:
    """Step on lexicographically; the last permutation is followed by the first."""
    pivot = len(jobs) - 2
    while pivot >= 0 and jobs[pivot] > jobs[pivot + 1]:
        pivot -= 1
    jobs[pivot + 1 :] = reversed(jobs[pivot + 1 :])
    if pivot >= 0:
        larger = next(i for i in range(pivot + 1, len(jobs)) if jobs[i] > jobs[pivot])
        jobs[pivot], jobs[larger] = jobs[larger], jobs[pivot]
