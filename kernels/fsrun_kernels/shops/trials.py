"""Schedules on trial, one in each lane, which grow by the same job at a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import broadcast, choose, load, maximum, read, store
from fsrun_kernels.shops.line import DELIVERED, DELIVERY, RELEASE, Line, front_row, times_row
from fsrun_kernels.shops.recurrence import awaited, departure
from fsrun_kernels.tables import LaneType, Table, lanes_in_vector, new_table

ALL_LANES = -1
NOISE_OFFSETS = 4096


class Trials(NamedTuple):
    fronts: Table  # [machine, lane]
    noise: Table  # [0, any]: what a move's value is raised by when it is chosen; at first, 0
    keys: NDArray[np.float64]  # [0, lane]


class Arrival(NamedTuple):
    """A job for some of the lanes. It follows one job, but in a few lanes another."""

    job: int
    lanes: int  # as bits
    before: int
    other_lanes: int
    other_before: int


def new_trials(jobs: int, machines: int, lanes: LaneType) -> Trials:
    width = lanes_in_vector(lanes)
    noise = new_table(1, NOISE_OFFSETS + 2 * (jobs + width), lanes)
    return Trials(new_table(machines + 2, 1, lanes), noise, np.zeros((1, width)))


@inlined
def begin_trials(line: Line, fronts: Table, side: int, position: int) -> None:
    """All from the front at this position."""
    for row in range(len(fronts)):
        store(fronts, row, 0, broadcast(line.fronts, front_row(line.rules, side) + row, position))


@inlined
def append(line: Line, fronts: Table, side: int, arrival: Arrival) -> Any:
    """Returns the job's finish in each of its lanes."""
    rules, job, machines = line.rules, arrival.job, line.rules.machines
    own = times_row(line, side, job)
    usual = read(line.setup_rows, side, arrival.before)
    other = read(line.setup_rows, side, arrival.other_before)
    time = maximum(broadcast(line.times, own, machines + RELEASE), load(fronts, 0, 0))
    for machine in range(machines):
        ready = load(fronts, awaited(rules, machine), 0)
        if rules.has_setups:
            step = rules.setup_step * machine
            ready = ready + choose(
                arrival.other_lanes,
                broadcast(line.setups, other + step, job),
                broadcast(line.setups, usual + step, job),
            )
        time = departure(rules, time, ready, broadcast(line.times, own, machine))
        store(fronts, machine, 0, choose(arrival.lanes, time, load(fronts, machine, 0)))
    if rules.has_release:
        so_far = load(fronts, machines + DELIVERED, 0)
        latest = maximum(so_far, time + broadcast(line.times, own, machines + DELIVERY))
        store(fronts, machines + DELIVERED, 0, choose(arrival.lanes, latest, so_far))
    return time
