"""How near `auto` comes to the best published values, here and in another checkout.

Usage: python tests/benchmarks/quality.py OTHER_CHECKOUT INSTANCES SECONDS [--seeds 1] [--workers N]

The two solve each instance at the same time, on a core each. With `--workers`, they take turns, and
this checkout uses that many cores. Give `.` as the other checkout to see what the workers gain.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fsrun

HERE = Path(__file__).resolve().parents[2]


def distance(checkout, instance, seconds, seed, *flags):
    sources = os.pathsep.join(str(checkout.resolve() / name) for name in ("runner", "kernels"))
    words = "solve", instance.name, "--json", "--time-limit", seconds, "--seed", seed, *flags
    command = [sys.executable, "-m", "fsrun", *map(str, words)]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": sources})
    return json.loads(output)["rpd"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("instances")
    parser.add_argument("seconds", type=float)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    instances = fsrun.read_instances(arguments.instances)
    flags = ("--workers", arguments.workers) if arguments.workers > 1 else ()

    by_size = defaultdict(list)
    with ThreadPoolExecutor(1 if flags else 2) as cores:
        for instance in instances:
            for seed in range(arguments.seeds):
                task = instance, arguments.seconds, seed
                other = cores.submit(distance, arguments.other, *task)
                here = cores.submit(distance, HERE, *task, *flags)
                by_size[f"{instance.n}×{instance.m}"].append((other.result(), here.result()))

    by_size["All"] = [pair for pairs in by_size.values() for pair in pairs]
    print("| Size | Runs | Mean rpd there | Here | Standard error of the gain | Better | Worse |")
    for size, pairs in by_size.items():
        gains = [other - here for other, here in pairs]
        error = statistics.stdev(gains) / len(gains) ** 0.5 if len(gains) > 1 else float("nan")
        other, here = (statistics.fmean(column) for column in zip(*pairs, strict=True))
        better, worse = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
        figures = " | ".join(f"{figure:.3f}" for figure in (other, here, error))
        print(f"| {size} | {len(pairs)} | {figures} | {better} | {worse} |")


if __name__ == "__main__":
    main()
