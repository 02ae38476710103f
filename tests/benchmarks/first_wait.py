"""How long a newcomer waits, with an empty kernel cache, here and in another checkout.

Usage: python tests/benchmarks/first_wait.py OTHER_CHECKOUT [--rounds 3] [--cases sweep ...]

The two take turns. A sweep's wait ends when its log first shows a task under way.
"""

import argparse
import math
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parents[2]
THREE_JOBS = "job,cut,weld,paint\nA,5,9,8\nB,9,3,10\nC,9,4,5\n"
COMMANDS = {
    "sweep": "sweep --variants all",
    "three-jobs": "solve three.csv",
    "ta051": "solve ta051",
    "flowtime": "solve ta051 --objective flowtime",
}
UNDER_WAY = " left"  # as in "about 1:20 left", which the log says from the first lease on


def first_wait(checkout, command):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "three.csv").write_text(THREE_JOBS)
        sources = os.pathsep.join(str(checkout / name) for name in ("runner", "kernels"))
        environment = os.environ | {"PYTHONPATH": sources, "FSRUN_CACHE_DIR": f"{folder}/cache"}
        began = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-m", "fsrun", *command.split()],
            cwd=folder,
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            is_under_way = any(UNDER_WAY in line for line in process.stderr)
            seconds = time.perf_counter() - began
            if is_under_way:
                process.send_signal(signal.SIGINT)
            process.communicate()
        if process.returncode and not is_under_way:
            print(f"`fsrun {command}` failed in {checkout}", file=sys.stderr)
            return math.nan
        return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--cases", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    arguments = parser.parse_args()
    checkouts = arguments.other.resolve(), HERE
    print(f"{'median seconds':14} {'other':>6} {'here':>6} {'ratio':>6}")
    for case in arguments.cases:
        rounds = [
            [first_wait(checkout, COMMANDS[case]) for checkout in checkouts]
            for _ in range(arguments.rounds)
        ]
        other, here = map(statistics.median, zip(*rounds, strict=True))
        print(f"{case:14} {other:6.1f} {here:6.1f} {here / other:6.2f}", flush=True)


if __name__ == "__main__":
    main()
