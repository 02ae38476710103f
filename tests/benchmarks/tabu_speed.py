"""Times the thesis's variants against another checkout and scalar C, and checks that all agree.

Run it with nothing else running: python tests/benchmarks/tabu_speed.py OTHER_CHECKOUT

The three take turns, and each one's least CPU time counts. A search is timed without its start,
but with all of its set-up in Python. A size's time is the sum over its instances and variants.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from baseline import COMPILER, Baseline, Timed
from speed import FIRST_OF_EACH_SIZE

from fsrun import read_instances
from fsrun.analysis.tables import Column
from fsrun.cli.views.terminal import note, print_table, say
from fsrun.solvers.names import parse_variant, select_variants
from fsrun.solvers.tabu import Tabu
from fsrun.system.machine import cpu_name

START = "mneh500"
MOST_JOBS_FOR_C = 100  # beyond that it takes minutes, and `speed.py` shows how far behind it is
# It uses only names that every release has.
SERVER = """
import json, sys, time
import numpy
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.solve import Solver

def timed(solver, variant):
    if variant.search:
        solver.solve(parse_variant(variant.start.name))
    began = time.thread_time()
    return solver.solve(variant).permutation, time.thread_time() - began

for times, names in map(json.loads, sys.stdin):
    instance = Instance("given", numpy.array(times))
    start, *searches = map(parse_variant, names)
    solver = Solver(instance, 0, Budget())
    timed(solver, searches[0])  # the other process has emptied the processor's caches
    results = [timed(solver, search) for search in searches]
    builds = [timed(Solver(instance, 0, Budget()), start) for _ in range(3)]
    print(json.dumps([builds[-1], *results]), flush=True)
"""


class Checkout:
    """A process that runs one checkout's solvers."""

    def __init__(self, folder, stack):
        path = os.pathsep.join(str(folder / part) for part in ("runner", "kernels"))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command, environment = [sys.executable, "-c", SERVER], os.environ | {"PYTHONPATH": path}
        self._process = stack.enter_context(subprocess.Popen(command, env=environment, **pipes))

    def run(self, instance, variants):
        request = instance.times.tolist(), [variant.name for variant in variants]
        print(json.dumps(request), file=self._process.stdin, flush=True)
        return [Timed(*result) for result in json.loads(self._process.stdout.readline())]


def run_in_c(baseline, instance, variants):
    baseline.build(instance, variants[0].start)  # to fill the caches, as the others do
    starts = {start: baseline.build(instance, start) for start in {v.start for v in variants}}
    return [
        baseline.search(instance, v.search, starts[v.start].answer) if v.search else starts[v.start]
        for v in variants
    ]


def race(runners, instance, variants, turns):
    """The best times as [runner, variant]. Like a sweep's worker, each runs them all in a row."""
    results = [[run(instance, variants) for run in runners] for _ in range(turns)]
    for of_runner in chain.from_iterable(results):
        for variant, result, expected in zip(variants, of_runner, results[0][0], strict=True):
            if result.answer != expected.answer:
                sys.exit(f"{instance.name} {variant.name}: the permutations differ")
    return np.min([[[result.seconds for result in row] for row in turn] for turn in results], 0)


def measure(instances, variants, checkouts, turns):
    """Seconds as {size: [this or other or C, variant]}, summed over the instances of a size."""
    seconds, in_c = defaultdict(float), partial(run_in_c, Baseline())
    for instance in instances:
        note(f"Timing {instance.name}…")
        runners = [checkout.run for checkout in checkouts]
        runners += [in_c] if instance.n <= MOST_JOBS_FOR_C else []
        seconds[f"{instance.n}x{instance.m}"] += race(runners, instance, variants, turns)
    return seconds


def size_row(size, seconds, searches):
    row = defaultdict(str, size=size, ms=f"{1000 * seconds[0, 1:].sum():.1f}")
    for rival, times in zip(("other", "C"), seconds[1:], strict=False):
        start, *ratios = times / seconds[0]
        row[f"{rival}: tabu"] = f"{times[1:].sum() / seconds[0, 1:].sum():.2f}"
        row[f"{rival}: least"] = f"{min(ratios):.2f} ({searches[np.argmin(ratios)].name})"
        row[f"{rival}: {START}"] = f"{start:.2f}"
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout, with runner/ and kernels/")
    parser.add_argument("--instances", default=FIRST_OF_EACH_SIZE)
    parser.add_argument("--variants", default="thesis", help="tabu variants")
    parser.add_argument("--turns", type=int, default=5, help="at least 2, as the first compiles")
    arguments = parser.parse_args()
    if not (arguments.other / "kernels").is_dir():
        parser.error(f"{arguments.other} is no checkout of fsrun")
    if not COMPILER:
        parser.error("the baseline needs a C compiler; install cc, or set CC")
    instances = read_instances(arguments.instances)
    variants = select_variants(arguments.variants.split(","))
    searches = [variant for variant in variants if isinstance(variant.search, Tabu)]
    with ExitStack() as stack:
        folders = Path(__file__).resolve().parents[2], arguments.other.resolve()
        checkouts = [Checkout(folder, stack) for folder in folders]
        seconds = measure(instances, [parse_variant(START), *searches], checkouts, arguments.turns)
    rows = [size_row(size, of_size, searches) for size, of_size in seconds.items()]
    say(f"{cpu_name()}; how many times as fast this checkout is")
    print_table([Column(title, [row[title] for row in rows], 0) for title in max(rows, key=len)])


if __name__ == "__main__":
    main()
