"""The method of docs/method.md, written to be obvious. Every Cmax is computed from scratch."""

import itertools


def finishes(times, order):
    """[i][machine]: when the machine has finished the first i jobs."""
    table = [[0] * len(times[0])]
    for job in order:
        row = []
        for machine, time in enumerate(times[job]):
            row.append(max(table[-1][machine], row[-1] if row else 0) + time)
        table.append(row)
    return table


def cmax(times, order):
    return finishes(times, order)[-1][-1]


def moved(order, source, target):
    rest = order[:source] + order[source + 1 :]
    return [*rest[:target], order[source], *rest[target:]]


def neh(times, priority):
    order = []
    for job in priority:
        options = [[*order[:i], job, *order[i:]] for i in range(len(order) + 1)]
        order = min(options, key=lambda option: cmax(times, option))
    return order


def priority(times, tie_break=0):
    jobs = range(len(times))
    return sorted(jobs, key=lambda job: (-sum(times[job]), tie_break * max(times[job]), job))


def tie_orders(times, count):
    groups = itertools.groupby(priority(times), key=lambda job: sum(times[job]))
    wheels = [itertools.islice(itertools.permutations(list(jobs)), count) for _, jobs in groups]
    # product() turns its last wheel fastest.
    for arrangement in itertools.islice(itertools.product(*reversed(wheels)), count):
        yield [job for group in reversed(arrangement) for job in group]


def mneh(times, count):
    results = (neh(times, order) for order in tie_orders(times, count))
    return min(results, key=lambda order: cmax(times, order))


def blocks(times, order):
    """(first, last, machine), from left to right."""
    done = finishes(times, order)[1:]
    position, machine = len(order) - 1, len(times[0]) - 1
    path = [(position, machine)]
    while (position, machine) != (0, 0):
        if machine == 0 or (position and done[position - 1][machine] > done[position][machine - 1]):
            position -= 1
        else:
            machine -= 1
        path.append((position, machine))
    runs = [list(cells) for _, cells in itertools.groupby(reversed(path), key=lambda c: c[1])]
    return [(run[0][0], run[-1][0], run[0][1]) for run in runs if len(run) > 1]


def moves(times, order, reach):
    """(source, target), in the order of the scan."""
    found = blocks(times, order)
    for index, (first, last, machine) in enumerate(found):
        back, ahead = first, last
        if reach >= 1 and index > 0:
            back = found[index - 1][0]
        if reach >= 1 and index + 1 < len(found):
            ahead = found[index + 1][1]
        if reach == 2:
            back, ahead = max(back - 1, 0), min(ahead + 1, len(order) - 1)
        if machine != 0:
            yield from ((source, back) for source in range(first + 1, last + 1))
        if machine != len(times[0]) - 1:
            yield from ((source, ahead) for source in range(first, last))


def tabu_walk(times, order, rules, iterations):
    """Every order that the search passes through, the start included."""
    walk, pairs = [order], []
    best, stalled = cmax(times, order), 0

    def step(reach, tenure):
        nonlocal best
        now, recent = walk[-1], pairs[max(len(pairs) - tenure, 0) :]
        allowed = [(s, t) for s, t in moves(times, now, reach) if {now[s], now[t]} not in recent]
        if not allowed:
            pairs.append(None)
            return False
        source, target = min(allowed, key=lambda move: cmax(times, moved(now, *move)))
        pairs.append({now[source], now[target]})
        walk.append(moved(now, source, target))
        before, best = best, min(best, cmax(times, walk[-1]))
        return best < before

    for iteration in range(iterations):
        is_short = iteration % 100 >= 100 - rules.short_percent
        tenure = rules.short_tenure if is_short else rules.tenure
        stalled = 0 if step(rules.reach, tenure) else stalled + 1
        if stalled == 49:
            stalled = 0
            for _ in range(rules.extra_steps):
                step(0, tenure)
    return walk
