"""One pass of the beam search, written to be obvious."""

from support.twin import cmax, finishes


def _sides(times, prefix, suffix):
    mirrored = [row[::-1] for row in times]
    return finishes(times, prefix)[-1], finishes(mirrored, suffix[::-1])[-1][::-1]


def _work(times, jobs):
    return [sum(times[job][machine] for job in jobs) for machine in range(len(times[0]))]


def bound(times, node):
    prefix, free, suffix = node
    return max(map(sum, zip(*_sides(times, prefix, suffix), _work(times, free), strict=True)))


def idle_share(times, node):
    prefix, _, suffix = node
    return sum(
        (finish - work) / max(finish, 1)
        for jobs, side in zip((prefix, suffix), _sides(times, prefix, suffix), strict=True)
        for finish, work in zip(side, _work(times, jobs), strict=True)
    )


def children(times, node, depth, to_beat):
    prefix, free, suffix = node
    others = [[other for other in free if other != job] for job in free]
    forward = [([*prefix, job], rest, suffix) for job, rest in zip(free, others, strict=True)]
    backward = [(prefix, rest, [job, *suffix]) for job, rest in zip(free, others, strict=True)]
    sides = [[c for c in side if bound(times, c) < to_beat] for side in (forward, backward)]
    if depth < 2:
        return sides[depth]
    return min(sides, key=lambda side: (len(side), -sum(bound(times, child) for child in side)))


def beam_pass(times, order, window, to_beat, width, idle_weight):
    """(Cmax, or `to_beat` if nothing beats it; whether no child was dropped)."""
    beam = [(order[: window.start], order[window.start : window.stop], order[window.stop :])]
    exhaustive = True
    for depth in range(len(window)):
        placed = (depth + 1) / len(window)

        def guide(node, placed=placed):
            lower, idle = bound(times, node), idle_share(times, node)
            return placed * lower + idle_weight * (1 - placed) * idle * lower, idle

        level = [child for node in beam for child in children(times, node, depth, to_beat)]
        exhaustive &= len(level) <= width
        beam = sorted(level, key=guide)[:width]
    leaves = (cmax(times, prefix + suffix) for prefix, _, suffix in beam)
    return min(leaves, default=to_beat), exhaustive
