"""The judge of every result. It uses Python's unbounded integers, and nothing of the kernels."""

from collections.abc import Sequence

from fsrun.problem.instance import Instance


def makespan(instance: Instance, permutation: Sequence[int]) -> int:
    if sorted(permutation) != list(range(instance.n)):
        raise ValueError(f"not a permutation of the {instance.n} jobs of {instance.name}")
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
