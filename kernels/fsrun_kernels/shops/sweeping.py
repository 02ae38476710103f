"""For the makespan: the best other place for a vector's worth of blocks of jobs.

A lane holds the schedule without its block. It is swept forward, and at each position the block is
tried against the tails, which all lanes share. The mirror gives the other way.

With setups, the lanes' blocks begin with neighbouring job numbers, so that the setups into them
lie side by side. Those out of a longer block are copied to a spare side when its last job changes.
"""

from typing import Any, NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import (
    broadcast,
    capped_sum,
    choose,
    filled,
    if_less,
    lanes_at_most,
    load,
    maximum,
    minimum,
    read,
    store,
    write,
)
from fsrun_kernels.shops.line import (
    DELIVERED,
    DELIVERY,
    FORWARD,
    MIRROR,
    RELEASE,
    Line,
    front_row,
    job_at,
    setup_time,
    size_of,
    times_row,
    update,
)
from fsrun_kernels.shops.recurrence import awaited, departure
from fsrun_kernels.shops.shop import Numbers
from fsrun_kernels.shops.trials import Arrival, Trials, append, begin_trials
from fsrun_kernels.tables import LaneType, Table, new_table

# A block's forward position, or 0; the same on the side being swept; and of its best move, the
# Cmax with noise, the Cmax, and the forward position of the job that it goes before, or 0.
FIRST, _PLACE, KEY, CMAX, TARGET = range(5)


class Blocks(NamedTuple):
    offers: Table  # [FIRST to TARGET, lane]
    times: Table  # [index in the block · (machines + 2) + machine, lane]
    setups: Table  # likewise, from the job before in the block
    fronts: Table  # with some of the block appended
    copied: Numbers  # [side, job]: whose setups that column of a spare side holds


class Sweep(NamedTuple):
    blocks: int  # one in each of the first lanes
    length: int
    first_job: int  # of lane 0; it matters only with setups
    noise_offset: int


def new_blocks(jobs: int, machines: int, lanes: LaneType, longest: int) -> Blocks:
    times, setups, fronts = (new_table(longest * (machines + 2), 1, lanes) for _ in range(3))
    return Blocks(new_table(5, 1, lanes), times, setups, fronts, np.full((longest + 1, jobs), -1))


@inlined
def _copy_setups_out(line: Line, blocks: Blocks, sweep: Sweep) -> None:
    rows = line.setup_rows[MIRROR + 1, 0] - line.setup_rows[MIRROR, 0]
    mirror = len(line.setups) - (len(line.setup_rows) - 1) * rows
    spare = mirror + (sweep.length - 1) * rows
    for lane in range(sweep.blocks):
        first, job = read(blocks.offers, FIRST, lane), sweep.first_job + lane
        last_job = job_at(line, FORWARD, first + sweep.length - 1)
        if first and blocks.copied[sweep.length, job] != last_job:
            blocks.copied[sweep.length, job] = last_job
            for row in range(rows):
                write(line.setups, spare + row, job, read(line.setups, mirror + row, last_job))


@inlined
def _gather(line: Line, blocks: Blocks, sweep: Sweep, side: int) -> int:
    """Lay the blocks out as this side sees them. Returns the first position of any."""
    machines, size = line.rules.machines, size_of(line)
    store(blocks.offers, _PLACE, 0, filled(blocks.offers, size + 1))
    earliest = size + 1
    for lane in range(sweep.blocks):
        first = read(blocks.offers, FIRST, lane)
        if not first:
            continue
        place = size + 2 - first - sweep.length if side == MIRROR else first
        write(blocks.offers, _PLACE, lane, place)
        earliest = min(earliest, place)
        for index in range(sweep.length):
            before, job = job_at(line, side, place + index - 1), job_at(line, side, place + index)
            own, row = times_row(line, side, job), index * (machines + 2)
            for column in range(machines + 2):
                write(blocks.times, row + column, lane, read(line.times, own, column))
            for machine in range(machines if index and line.rules.has_setups else 0):
                setup = setup_time(line, side, before, job, machine)
                write(blocks.setups, row + machine, lane, setup)
    return earliest


@inlined
def _cmax_before(
    line: Line, fronts: Table, blocks: Blocks, sweep: Sweep, side: int, position: int
) -> Any:
    """With each lane's block just before the job at this position."""
    rules, machines, behind = line.rules, line.rules.machines, size_of(line) + 1 - position
    # Setups out of the blocks' last jobs are in the side that is numbered as their length.
    entering, leaving = (sweep.length, FORWARD) if side == MIRROR else (FORWARD, sweep.length)
    setups, column, step = line.setups, sweep.first_job, rules.setup_step
    setup_row = read(line.setup_rows, entering, job_at(line, side, position - 1))
    out_row = read(line.setup_rows, leaving, job_at(line, side, position))
    tails = front_row(rules, MIRROR - side)
    delivered = maximum(
        load(fronts, machines + DELIVERED, 0),
        broadcast(line.fronts, tails + machines + DELIVERED, behind),
    )
    cmax = delivered
    for index in range(sweep.length):
        own, cmax = index * (machines + 2), filled(fronts, 0)
        time = maximum(load(blocks.times, own + machines + RELEASE, 0), load(fronts, 0, 0))
        for machine in range(machines):
            mirrored = machines - 1 - machine
            ready = load(fronts, awaited(rules, machine), 0)
            tail = broadcast(line.fronts, tails + mirrored, behind)
            if rules.has_setups:
                ready = ready + load(setups, setup_row + step * machine, column)
                out_of_block = out_row + rules.setup_step * mirrored
                tail = tail + load(line.setups, out_of_block, sweep.first_job)
            time = departure(rules, time, ready, load(blocks.times, own + machine, 0))
            store(blocks.fronts, machine, 0, time)
            cmax = maximum(cmax, time + tail)
        delivered = maximum(delivered, time + load(blocks.times, own + machines + DELIVERY, 0))
        # The block's next job follows this one, with the setups that were gathered for it.
        fronts, setups = blocks.fronts, blocks.setups
        setup_row, column, step = own + machines + 2, 0, 1
    return maximum(cmax, delivered)


@inlined
def find_offers(line: Line, trials: Trials, blocks: Blocks, sweep: Sweep) -> int:
    """For the blocks at `offers[FIRST]`. Returns how many positions were swept."""
    offers, size, length, swept = blocks.offers, size_of(line), sweep.length, 0
    if line.rules.has_setups and length > 1:
        _copy_setups_out(line, blocks, sweep)
    for side in range(2):
        update(line, side, size)
    key, cmax, target = filled(offers, -1), filled(offers, 0), filled(offers, 0)
    for side in range(2):
        earliest = _gather(line, blocks, sweep, side)
        places, swept = load(offers, _PLACE, 0), swept + size + 1 - earliest
        stops, noise_offset = places + filled(offers, length), sweep.noise_offset + side * size
        begin_trials(line, trials.fronts, side, earliest - 1)
        for position in range(earliest, size + 1):
            # A lane sits out its own jobs, and then follows the job that was before them.
            past = lanes_at_most(stops, position)
            arrival = Arrival(
                job_at(line, side, position),
                past | ~lanes_at_most(places, position),
                job_at(line, side, position - 1),
                past & ~lanes_at_most(stops, position - 1),
                job_at(line, side, max(position - length - 1, 0)),
            )
            append(line, trials.fronts, side, arrival)
            here = _cmax_before(line, trials.fronts, blocks, sweep, side, position + 1)
            noisy = capped_sum(here, load(trials.noise, 0, noise_offset + position))
            noisy = choose(past, noisy, key)
            next_position = filled(offers, size + 1 - position if side else position + 1)
            cmax = if_less(noisy, key, here, cmax)
            target = if_less(noisy, key, next_position, target)
            key = minimum(noisy, key)
    store(offers, KEY, 0, key)
    store(offers, CMAX, 0, cmax)
    store(offers, TARGET, 0, target)
    return swept
