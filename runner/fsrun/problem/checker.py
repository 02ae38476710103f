"""The judge of every result. It uses Python's unbounded integers, and nothing of the kernels."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from fsrun.problem.instance import Instance
from fsrun.problem.model import START, Shop


class Score(NamedTuple):
    cmax: int
    value: int  # of the instance's objective


class Passage(NamedTuple):
    """One job's way through the shop, machine by machine."""

    setups: list[int]  # how long each takes
    starts: list[int]
    leaves: list[int]


def is_permutation(instance: Instance, jobs: Sequence[int]) -> bool:
    return sorted(jobs) == list(range(instance.n))


def score(instance: Instance, permutation: Sequence[int]) -> Score:
    if not is_permutation(instance, permutation):
        raise ValueError(f"not a permutation of the {instance.n} jobs of {instance.name}")
    model = instance.model
    if model.is_classic:
        cmax = _classic_makespan(instance, permutation)
        return Score(cmax, cmax)
    finishes = [passage.leaves[-1] for passage in passages(instance, permutation)]
    if not model.objective.is_sum:
        return Score(finishes[-1], finishes[-1])
    origins, weights = model.origins(instance.n).tolist(), model.weights(instance.n).tolist()
    costs = (
        weights[job] * max(finish - origins[job], 0)
        for job, finish in zip(permutation, finishes, strict=True)
    )
    return Score(finishes[-1], sum(costs))


def makespan(instance: Instance, permutation: Sequence[int]) -> int:
    return score(instance, permutation).cmax


def passages(instance: Instance, permutation: Sequence[int]) -> Iterator[Passage]:
    """Each job in turn, as early as the shop's rules allow."""
    model, machines = instance.model, instance.m
    all_times, earliest = instance.times.tolist(), model.earliest_starts(instance.n).tolist()
    free_at, before = [0] * machines, START
    for job in permutation:
        times, ready = all_times[job], earliest[job]
        setups = model.setups.between(before, job, machines) if model.setups else [0] * machines
        if model.shop is Shop.NO_WAIT:
            ways = accumulate(times[:-1], initial=0)
            ready = max(ready, *(free - way for free, way in zip(free_at, ways, strict=True)))
        starts, ends = [], []
        for free, setup, time in zip(free_at, setups, times, strict=True):
            starts.append(max(ready, free + setup))
            ends.append(ready := starts[-1] + time)
        free_at = [*starts[1:], ready] if model.shop is Shop.BLOCKING else ends
        before = job
        yield Passage(setups, starts, free_at)


def _classic_makespan(instance: Instance, permutation: Sequence[int]) -> int:
    """Several times as fast as `passages`, which counts in a sweep of short tasks."""
    times = instance.times.tolist()
    free_at = [0] * instance.m
    for job in permutation:
        finish = 0
        for machine, time in enumerate(times[job]):
            if free_at[machine] > finish:
                finish = free_at[machine]
            finish += time
            free_at[machine] = finish
    return free_at[-1]
