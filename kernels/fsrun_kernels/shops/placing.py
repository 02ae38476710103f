"""For the makespan: the best slot for a new job, from heads and tails, with a slot in each lane."""

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    blend,
    broadcast,
    filled,
    lane_count,
    lanes_at_most,
    load,
    lowest,
    lowest_bit,
    maximum,
    reverse,
    write,
)
from fsrun_kernels.shops.line import (
    DELIVERED,
    FORWARD,
    MIRROR,
    RELEASE,
    Line,
    front_row,
    job_at,
    setup_time,
    size_of,
    update,
)
from fsrun_kernels.shops.recurrence import awaited, departure
from fsrun_kernels.tables import NO_CMAX, Table


@inlined
def _gather_setups(line: Line, setups: Table, job: int, first_slot: int, count: int) -> None:
    """Into the job and out of it, in turns."""
    for lane in range(count):
        slot = first_slot + lane
        before, after = job_at(line, FORWARD, slot), job_at(line, FORWARD, slot + 1)
        for machine in range(line.rules.machines):
            write(setups, 2 * machine, lane, setup_time(line, FORWARD, before, job, machine))
            write(setups, 2 * machine + 1, lane, setup_time(line, FORWARD, job, after, machine))


@inlined
def slot_of_least_cmax(line: Line, setups: Table, job: int) -> int:
    """A tie goes to the first. `setups` is room for two vectors for each machine."""
    rules, fronts, size, width = line.rules, line.fronts, size_of(line), lane_count(setups)
    for side in range(2):
        update(line, side, size)
    last_tail = front_row(rules, MIRROR) + rules.machines - 1
    best_cmax, best = NO_CMAX, 0
    for first in range(0, size + 1, width):
        count, behind = min(size + 1 - first, width), size - first - width + 1
        if rules.has_setups:
            _gather_setups(line, setups, job, first, count)
        time = maximum(broadcast(line.times, job, rules.machines + RELEASE), load(fronts, 0, first))
        cmax = reverse(load(fronts, last_tail + 1 + DELIVERED, behind))
        for machine in range(rules.machines):
            ready = load(fronts, awaited(rules, machine), first) + load(setups, 2 * machine, 0)
            time = departure(rules, time, ready, broadcast(line.times, job, machine))
            tail = reverse(load(fronts, last_tail - machine, behind))
            cmax = maximum(cmax, time + load(setups, 2 * machine + 1, 0) + tail)
        cmax = blend(count, cmax, filled(fronts, -1))
        if lowest(cmax) < best_cmax:
            best_cmax = lowest(cmax)
            best = first + lowest_bit(lanes_at_most(cmax, best_cmax))
    return best
