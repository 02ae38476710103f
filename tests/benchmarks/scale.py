"""The engine's cost for each task: a sweep of trivial tasks, and then the same command again.

Usage: python tests/benchmarks/scale.py [TASKS ...]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from fsrun.analysis.ranking import rank_sweep
from fsrun.engine.sweep.resuming import resumed
from fsrun.request.sweep import Settings, resolve

INSTANCES, VARIANT = "20x5", "neh"


def timed(action):
    began = time.perf_counter()
    return action(), time.perf_counter() - began


def command(seeds, out):
    """Runs the sweep. Returns the driver's peak memory in MB."""
    words = [
        "sweep",
        "--instances",
        INSTANCES,
        "--variants",
        VARIANT,
        "--seeds",
        seeds,
        "--out",
        out,
    ]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    driver, peak = psutil.Popen([sys.executable, "-m", "fsrun", *words], **quiet), 0
    while driver.poll() is None:
        with suppress(OSError, IndexError):
            peak = int(Path(f"/proc/{driver.pid}/status").read_text().split("VmHWM:")[1].split()[0])
        time.sleep(0.05)
    assert driver.returncode == 0
    return peak / 1000


def measure(tasks):
    seeds = f"0-{tasks // 10 - 1}"
    sweep = resolve(Settings(variants=VARIANT, instances=INSTANCES, seeds=seeds), None).sweep
    with tempfile.TemporaryDirectory() as out:
        _, plan = timed(lambda: sweep.plan_missing(sweep.empty_grid().done))
        peak, run = timed(lambda: command(seeds, out))
        second_peak, resume = timed(lambda: command(seeds, out))
        with resumed(sweep, Path(out)) as (_, grid, _):
            assert grid.done.all()
        _, summarise = timed(lambda: rank_sweep(grid))
        parts = len(list(Path(out, "runs").iterdir()))
    print(
        f"| {tasks:,} | {run:.1f} | {tasks / run:,.0f} | {plan:.3f} | {resume:.1f} | "
        f"{summarise:.3f} | {max(peak, second_peak):.0f} | {parts} |",
        flush=True,
    )


if __name__ == "__main__":
    print("| Tasks | Run, s | Tasks/s | Plan, s | Resume, s | Summarise, s | Driver, MB | Parts |")
    for count in sys.argv[1:] or [100_000, 1_000_000]:
        measure(int(count))
