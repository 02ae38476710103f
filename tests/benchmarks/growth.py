"""Time and memory of each kind of variant on ever larger generated instances.

Run it with nothing else running: python tests/benchmarks/growth.py
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = "500x20", "1000x20", "2000x20", "5000x20", "500x60", "1000x60", "2000x60"
# The searches make a fixed number of their own iterations, so that sizes compare.
RUNS = {"neh": [], "v4": ["--iterations", "1000"], "ig": ["--iterations", "10"]}
RUNS |= {"beam": ["--iterations", "31"], "auto": ["--time-limit", "3"]}
FSRUN = [sys.executable, "-m", "fsrun"]


def cell(file, variant):
    """Its seconds without the start, if it has one, and the process's peak memory."""
    command = [*FSRUN, "solve", file, "--json", "--variant", variant, *RUNS[variant]]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    row, usage = json.loads(process.stdout.read()), os.wait4(process.pid, 0)[2]
    if b"Compiling" in process.stderr.read():
        return cell(file, variant)
    return f"{row['search_seconds'] or row['start_seconds']:.3f} s, {usage.ru_maxrss / 1000:.0f} MB"


if __name__ == "__main__":
    print(f"| Size | {' | '.join(RUNS)} |")
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            file = Path(folder, size)
            generate = [*FSRUN, "instances", "generate", size, "--seed", "12345", "--out", file]
            subprocess.run(generate, check=True, capture_output=True)
            print(f"| {size} | {' | '.join(cell(file, variant) for variant in RUNS)} |", flush=True)
