"""Each inner loop's cycles for a cell, beside the floor that its vector instructions allow.

Run it with nothing else running: python tests/benchmarks/floors.py

A cell is one step of the recurrence: one job on one machine, for one candidate. The floor is the
loop's vector arithmetic alone, at the best rate that this CPU shows in the same run. Virtual
machines hide their cycle counters, so a cycle is timed as one step of a dependent chain.
"""

from time import perf_counter

import numpy as np

from fsrun.catalogue.taillard import generate_times
from fsrun_kernels import schedule as schedules
from fsrun_kernels.beam import nodes as beam_nodes
from fsrun_kernels.greedy import reinsertion
from fsrun_kernels.insertion import best_position
from fsrun_kernels.jit import kernel
from fsrun_kernels.lanes import filled, load, maximum, store
from fsrun_kernels.tables import lanes_in_vector, new_table
from fsrun_kernels.tabu import far_moves, moves
from fsrun_kernels.tabu.direction import new_directions

JOBS, MACHINES, LANES = 512, 20, np.uint16
WIDTH = lanes_in_vector(LANES)
ROUNDS = 300


@kernel
def scalar_chain(numbers, repeats):
    a, b = numbers[0], numbers[1]
    for _ in range(repeats):  # four steps, each waiting for the last
        a = (((a + b) ^ numbers[2]) + b) ^ numbers[3]
    numbers[0] = a


@kernel
def vector_peak(table, repeats):
    a, b, c, d = load(table, 0, 0), load(table, 1, 0), load(table, 2, 0), load(table, 3, 0)
    e, f, g, h = load(table, 4, 0), load(table, 5, 0), load(table, 6, 0), load(table, 7, 0)
    for _ in range(repeats):  # twelve operations, in six chains
        a, b, c = maximum(a, g) + h, maximum(b, g) + h, maximum(c, g) + h
        d, e, f = maximum(d, g) + h, maximum(e, g) + h, maximum(f, g) + h
    store(table, 0, 0, a + b + c + d + e + f)


@kernel
def heads(schedule, repeats):
    for _ in range(repeats):
        schedules._update_heads(schedule, 0, JOBS - 2, JOBS - 1)


@kernel
def insertions(schedule, out, repeats):
    for job in range(repeats):
        out[0, 0] += best_position(schedule, job, JOBS - 1, 0)


@kernel
def crossings(schedule, direction, repeats):
    for _ in range(repeats):
        moves._cross_jobs(direction, schedule.forward.heads, 0, filled(direction.moves, WIDTH))


@kernel
def drops(schedule, direction, repeats):
    for _ in range(repeats):
        direction.known_drops[0] = 0
        far_moves._find_drops(direction, schedule.forward.heads, JOBS - 2)


@kernel
def reinsertions(schedule, scratch, repeats):
    for _ in range(repeats):
        reinsertion.evaluate_window(schedule, scratch, JOBS // 2, JOBS - 1, 0)


@kernel
def beam_bounds(tree, out, repeats):
    for _ in range(repeats):
        for slot in range(0, JOBS, WIDTH):
            prefix, suffix = beam_nodes.child_bounds(tree, 0, slot)
            store(out, 0, slot, prefix + suffix)


def loops():
    """Each as (a call, its repeats, the vectors of cells in a repeat, operations a vector)."""
    times = generate_times(JOBS, MACHINES, 12345)
    schedule = schedules.new_schedule(times, LANES)
    schedules.arrange(schedule, np.arange(JOBS - 1, dtype=np.int32))
    out, scratch = new_table(1, JOBS, LANES), reinsertion.new_reinserter(JOBS, MACHINES, LANES)
    direction, _ = new_directions(JOBS, MACHINES, LANES)
    tree = beam_nodes.new_tree(beam_nodes.mirrored_times(times, LANES), JOBS, 1)
    table = MACHINES * JOBS // WIDTH
    return {
        "Heads and tails": (lambda k: heads(schedule, k), 50, 2 * table, 15),
        "NEH insertion": (lambda k: insertions(schedule, out, k), 200, table, 5),
        "Tabu: crossing jobs": (
            lambda k: crossings(schedule, direction, k),
            200,
            WIDTH * MACHINES,
            3,
        ),
        "Tabu: longest paths": (lambda k: drops(schedule, direction, k), 100, table, 10),
        "Reinsertion": (
            lambda k: reinsertions(schedule, scratch, k),
            5,
            (JOBS + WIDTH) * MACHINES,
            6,
        ),
        "Beam: bounds": (lambda k: beam_bounds(tree, out, k), 100, 2 * table, 4),
    }


def main():
    numbers, table = np.arange(4), new_table(8, 1, LANES)
    cases = loops() | {
        "cycle": (lambda k: scalar_chain(numbers, k), 50_000, 4, 1),
        "operation": (lambda k: vector_peak(table, k), 20_000, 12, 1),
    }
    best = dict.fromkeys(cases, np.inf)
    for _ in range(ROUNDS):  # in turns, so that a noisy machine slows all alike
        for name, (call, repeats, vectors, _) in cases.items():
            began = perf_counter()
            call(repeats)
            best[name] = min(best[name], (perf_counter() - began) / repeats / vectors)
    cycle, operation = best.pop("cycle"), best.pop("operation")
    print(f"{1e-9 / cycle:.2f} GHz; {cycle / operation:.2f} operations on {WIDTH} lanes a cycle.")
    print("| Loop | Operations | Cycles a cell | Floor | Ratio |")
    for name, seconds in best.items():
        floor, cell = cases[name][3] * operation, cycle * WIDTH
        figures = f"{seconds / cell:.3f} | {floor / cell:.3f} | {seconds / floor:.1f}"
        print(f"| {name} | {cases[name][3]} | {figures} |")


if __name__ == "__main__":
    main()
