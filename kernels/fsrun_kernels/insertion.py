"""NEH's inner loop (Nawaz, Enscore and Ham 1983; Taillard 1990), one position in each lane."""

from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    blend,
    filled,
    first_lane_with,
    lane_count,
    load,
    lowest,
    maximum,
    reverse,
)
from fsrun_kernels.schedule import Schedule, insert, makespan, time_of
from fsrun_kernels.tables import Order


@inlined
def _best_position(schedule: Schedule, job: int, placed: int) -> int:
    """The first position at which the job gives the least Cmax."""
    heads, tails = schedule.forward.heads, schedule.mirror.heads
    machines, width = len(heads), lane_count(heads)
    best_cmax = best_position = 0
    for first in range(0, placed + 1, width):
        finish = cmax = filled(heads, 0)
        for machine in range(machines):
            time = time_of(schedule.forward, job, machine)
            finish = maximum(finish, load(heads, machine, first)) + time
            tail = reverse(load(tails, machines - 1 - machine, placed - first - width + 1))
            cmax = maximum(cmax, finish + tail)
        # Spare lanes become no better than any real one, and they come last.
        cmax = blend(placed + 1 - first, cmax, filled(heads, -1))
        least = lowest(cmax)
        if first == 0 or least < best_cmax:
            best_cmax, best_position = least, first + first_lane_with(cmax, least)
    return best_position


@kernel
def insert_jobs(schedule: Schedule, priority: Order, first: int, stop: int) -> int:
    """Insert `priority[first:stop]` among the `first` jobs already placed, and return Cmax."""
    for placed in range(first, stop):
        job = priority[placed]
        insert(schedule, job, _best_position(schedule, job, placed), placed)
    return makespan(schedule, stop)
