"""Plain twins of the kernels for the other problems, and random shops for them."""

import numpy as np
from hypothesis import strategies as st

from fsrun_kernels.shops.shop import Costs, Setups, Shop, finish_ceiling
from fsrun_kernels.tables import LANE_LIMITS


def after(shop, front, before, job):
    """When each machine is free. The job before the first is -1."""
    time, ends, starts = 0 if shop.release is None else int(shop.release[job]), [], []
    for machine, work in enumerate(shop.times[job].tolist()):
        setup = 0
        if shop.setups:
            table, rows, columns = shop.setups
            setup = int(table[machine % len(table), rows[before], columns[job]])
        starts.append(max(time, front[machine] + setup))
        ends.append(time := starts[-1] + work)
    return [*starts[1:], time] if shop.is_blocking else ends


def cost(shop, job, finish):
    return int(shop.costs.weight[job]) * max(finish - int(shop.costs.due[job]), 0)


def value(shop, order):
    front, before, total = [0] * shop.times.shape[1], -1, 0
    for job in order:
        front, before = after(shop, front, before, job), job
        total += cost(shop, job, front[-1]) if shop.costs else 0
    return total if shop.costs else front[-1]


def moved(order, index, length, slot):
    others = order[:index] + order[index + length :]
    return others[:slot] + order[index : index + length] + others[slot:]


def swapped(order, first, second):
    changed = list(order)
    changed[first], changed[second] = order[second], order[first]
    return changed


def neh(shop, priority):
    """A tie goes to the first place for the makespan, and to the last for a sum."""
    order = []
    for job in priority:
        trials = [[*order[:slot], job, *order[slot:]] for slot in range(len(order) + 1)]
        order = min(trials[::-1] if shop.costs else trials, key=lambda trial: value(shop, trial))
    return order


def beam(shop, guide, width):
    """The best value that a pass reaches with one guide on all levels."""
    jobs, machines = shop.times.shape
    level = [([], [0] * machines, 0)]
    for _ in range(jobs):
        children = []
        for order, front, loss in level:
            for job in sorted(set(range(jobs)) - set(order)):
                new = after(shop, front, order[-1] if order else -1, job)
                lost = np.array(new) - front - shop.times[job]
                children.append(([*order, job], new, loss + lost @ guide.machine_weights))

        def key(child):
            order, _, loss = child
            so_far = value(shop, order) if shop.costs else 0
            return so_far + guide.scale * loss - guide.pending[order].sum()

        kept = sorted(range(len(children)), key=lambda index: key(children[index]))[:width]
        level = [children[index] for index in sorted(kept)]
    return min(value(shop, order) for order, _, _ in level)


def random_shop(jobs, machines, rule, has_release, is_sum, seed, longest=99):
    random = np.random.default_rng(seed)
    times = random.integers(0, longest, (jobs, machines), endpoint=True)
    span, setups = longest * (jobs + machines) // 2 + 1, None
    if rule in ("setups", "families"):
        kinds = np.arange(jobs) if rule == "setups" else random.integers(0, 3, jobs)
        shape = random.choice([1, machines]), kinds.max() + 2, kinds.max() + 1
        table = random.integers(0, longest, shape, endpoint=True)
        setups = Setups(table, np.append(kinds, kinds.max() + 1), kinds)
    release = random.integers(0, span // 2 + 1, jobs) if has_release else None
    costs = Costs(random.integers(-span // 4, span, jobs), random.integers(0, 3, jobs))
    return Shop(times, rule == "blocking", setups, release, costs if is_sum else None)


def at_the_limit(shop, lanes):
    """Scaled up as far as the lanes allow, or as sums stay exact in floats."""
    limit = min(LANE_LIMITS[lanes], 2**44) if shop.costs else LANE_LIMITS[lanes]
    factor = limit // max(finish_ceiling(shop), 1)
    return Shop(
        shop.times * factor,
        shop.is_blocking,
        shop.setups and shop.setups._replace(table=shop.setups.table * factor),
        None if shop.release is None else shop.release * factor,
        shop.costs and shop.costs._replace(due=shop.costs.due * factor),
    )


@st.composite
def shops(draw, is_sum, jobs=(2, 3, 7, 8, 9, 16, 17, 31, 32, 33, 41)):
    """Each with its lanes and an order."""
    count, seed = draw(st.sampled_from(jobs)), draw(st.integers(0, 2**32))
    rule = draw(st.sampled_from(["plain", "blocking", "setups", "families"]))
    machines, longest = draw(st.sampled_from([1, 2, 5])), draw(st.sampled_from([1, 4, 99]))
    shop = random_shop(count, machines, rule, draw(st.booleans()), is_sum, seed, longest)
    lanes = draw(st.sampled_from(list(LANE_LIMITS)))
    order = np.random.default_rng(seed).permutation(count).astype(np.int32)
    return at_the_limit(shop, lanes) if draw(st.booleans()) else shop, lanes, order
