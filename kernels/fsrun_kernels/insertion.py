"""NEH's inner loop (Nawaz, Enscore and Ham 1983; Taillard 1990), one position in each lane."""

from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    blend,
    filled,
    lane_count,
    lanes_at_most,
    load,
    lowest,
    lowest_bit,
    maximum,
    reverse,
)
from fsrun_kernels.schedule import Schedule, insert, makespan, time_of
from fsrun_kernels.tables import NO_CMAX, Order


@inlined
def best_position(schedule: Schedule, job: int, placed: int, start: int) -> int:
    """Where the job gives the least Cmax. A tie goes to the first from `start` on, if any."""
    heads, tails = schedule.forward.heads, schedule.mirror.heads
    machines, width = len(heads), lane_count(heads)
    best_cmax, best = NO_CMAX, 0
    for first in range(0, placed + 1, width):
        finish = cmax = filled(heads, 0)
        for machine in range(machines):
            time = time_of(schedule.forward, job, machine)
            finish = maximum(finish, load(heads, machine, first)) + time
            tail = reverse(load(tails, machines - 1 - machine, placed - first - width + 1))
            cmax = maximum(cmax, finish + tail)
        positions = min(placed + 1 - first, width)
        least = lowest(blend(positions, cmax, filled(heads, -1)))
        ties = lanes_at_most(cmax, least) & ((1 << positions) - 1)
        preferred = ties & -(1 << min(max(start - first, 0), width))
        if least < best_cmax or (least == best_cmax and preferred and best < start):
            best_cmax, best = least, first + lowest_bit(preferred or ties)
    return best


@kernel
def insert_jobs(schedule: Schedule, priority: Order, first: int, stop: int) -> int:
    """Insert `priority[first:stop]` among the `first` jobs already placed, and return Cmax."""
    for placed in range(first, stop):
        job = priority[placed]
        insert(schedule, job, best_position(schedule, job, placed, 0), placed)
    return makespan(schedule, stop)
