"""Lets a machine's first sweep show results before all its kernels are compiled."""

from dataclasses import replace
from statistics import mode

from fsrun.engine.sweep.groups import Group, Task
from fsrun.engine.sweep.plan import Plan
from fsrun.solvers.compilation import KernelNeed, likely_kernels, never_compiled
from fsrun.system.machine import usable_cpus


def with_head_start(plan: Plan) -> Plan:
    """Each core begins with those of its tasks that need only the most used kernels."""
    sweep, cores = plan.sweep, usable_cpus()
    can_compile_all_at_once = len(never_compiled(plan.kernels)) < cores
    # Under a time limit, all runs must find the machine in the same state.
    if sweep.budget.is_timed or can_compile_all_at_once:
        return plan

    def needs(group: Group, task: Task) -> set[KernelNeed]:
        return likely_kernels([sweep.instances[group.instance]], [sweep.variants[task.variant]])

    first_kernels = mode(frozenset(needs(plan.groups[0], task)) for task in plan.groups[0].tasks)

    def ready_first(group: Group) -> Group:
        tasks = sorted(group.tasks, key=lambda task: not needs(group, task) <= first_kernels)
        return replace(group, tasks=tuple(tasks))

    return replace(
        plan,
        groups=[*map(ready_first, plan.groups[:cores]), *plan.groups[cores:]],
        kernels=set(first_kernels),
        later_kernels=frozenset(plan.kernels - first_kernels),
    )
