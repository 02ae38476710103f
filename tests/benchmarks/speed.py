"""Times the kernels against the scalar C baseline on one core, and checks that they agree.

Run it with nothing else running: python tests/benchmarks/speed.py
"""

import argparse
import sys
from collections import defaultdict
from time import thread_time

import numpy as np
from baseline import COMPILER, FLAGS, Baseline, Timed
from every_job import evaluate_all, prepare

from fsrun import read_instances
from fsrun.analysis.tables import Column
from fsrun.cli.views.terminal import note, print_table, say
from fsrun.errors import InputError
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant, select_variants
from fsrun.solvers.solve import Solver
from fsrun.solvers.tabu import Tabu
from fsrun.system.machine import cpu_name
from fsrun_kernels.greedy.reinsertion import CMAX
from fsrun_kernels.tables import lane_type

FIRST_OF_EACH_SIZE = ",".join(f"ta{number:03}" for number in range(1, 120, 10))
ONE_OF_EACH_FAMILY = "1m,11e,1m11e50p,15dp,15jdp,1m12e50pdp,11dp5p"
REPEAT_SECONDS = 0.5
REINSERTIONS_PER_CALL = 20  # a search makes them inside one kernel, with no call from Python


def race(scalar, vectorised, what):
    """Each one's best time. They take turns, so that a noisy machine slows both alike."""
    best, began = [float("inf")] * 2, thread_time()
    while thread_time() - began < REPEAT_SECONDS:
        results = scalar(), vectorised()
        best = [min(time, result.seconds) for time, result in zip(best, results, strict=True)]
        if results[0].answer != results[1].answer:
            sys.exit(f"{what}: fsrun and the baseline give different answers")
    return best


def timed_solve(solver, variant):
    began = thread_time()
    return Timed(solver.solve(variant).permutation, thread_time() - began)


def time_variant(baseline, instance, variant, starts):
    """A search is timed without its start, but with all of its set-up in Python."""
    what = f"{instance.name} {variant.name}"
    if not variant.search:
        return race(
            lambda: baseline.build(instance, variant.start),
            lambda: timed_solve(Solver(instance, 0, Budget()), variant),
            what,
        )
    start = starts.starts[variant.start].permutation
    return race(
        lambda: baseline.search(instance, variant.search, start),
        lambda: timed_solve(starts, variant),
        what,
    )


def time_reinsertion(baseline, solver):
    """Finding the best other position for every job of the NEH order."""
    instance, order = solver.instance, solver.solve(parse_variant("neh")).permutation
    schedule, scratch = prepare(instance.times, lane_type(instance.times), order)
    evaluate_all(schedule, scratch, 1)

    def vectorised():
        began = thread_time()
        evaluate_all(schedule, scratch, REINSERTIONS_PER_CALL)
        seconds = (thread_time() - began) / REINSERTIONS_PER_CALL
        return Timed(scratch.best[CMAX, : instance.n].tolist(), seconds)

    return race(lambda: baseline.reinsert_all(instance, order), vectorised, instance.name)


def measure(instances, searches):
    """Seconds as {size: {variant: [baseline, fsrun]}}, summed over the instances of a size."""
    baseline, variants = Baseline(), [parse_variant("mneh500"), *searches]
    seconds = defaultdict(lambda: defaultdict(lambda: np.zeros(2)))
    for instance in instances:
        note(f"Timing {instance.name}…")
        solver, totals = Solver(instance, 0, Budget()), seconds[f"{instance.n}x{instance.m}"]
        for variant in variants:
            solver.solve(variant)  # compiles, and builds the start
            totals[variant.name] += time_variant(baseline, instance, variant, solver)
        totals["reinsertion"] += time_reinsertion(baseline, solver)
    return seconds


def size_row(size, seconds):
    start, reinsertion = seconds.pop("mneh500"), seconds.pop("reinsertion")
    scalar, vectorised = (sum(side) / len(seconds) for side in zip(*seconds.values(), strict=True))
    least, variant = min((pair[0] / pair[1], name) for name, pair in seconds.items())
    return {
        "size": size,
        "C tabu ms": f"{1000 * scalar:.2f}",
        "fsrun ms": f"{1000 * vectorised:.2f}",
        "speed-up": f"{scalar / vectorised:.1f}",
        "least": f"{least:.1f} ({variant})",
        "mneh500": f"{start[0] / start[1]:.1f}",
        "reinsertion": f"{reinsertion[0] / reinsertion[1]:.1f}",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", default=FIRST_OF_EACH_SIZE)
    parser.add_argument("--variants", default=ONE_OF_EACH_FAMILY, help="tabu variants")
    arguments = parser.parse_args()
    if not COMPILER:
        parser.error("the baseline needs a C compiler; install cc, or set CC")
    try:
        instances = read_instances(arguments.instances)
        searches = [
            v for v in select_variants(arguments.variants.split(",")) if isinstance(v.search, Tabu)
        ]
    except InputError as error:
        parser.error(str(error))
    if not searches:
        parser.error("--variants names no tabu variant")
    if any(instance.times.sum() >= 2**31 for instance in instances):
        parser.error("the baseline counts in 32 bits, which these times could overflow")
    rows = [size_row(size, seconds) for size, seconds in measure(instances, searches).items()]
    say(f"{cpu_name()}; baseline compiled with {' '.join(FLAGS)}")
    print_table([Column(title, [row[title] for row in rows], 0) for title in rows[0]])


if __name__ == "__main__":
    main()
