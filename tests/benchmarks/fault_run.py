"""A sweep with 200 seeded kills, compared with an unbroken one.

Usage: python tests/benchmarks/fault_run.py [SEED [KILLS]]

Its three workers are in two crews, so that tasks also pass from one scheduler to another.
"""

import random
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.faults import identities, run_with_faults
from support.processes import PATIENCE, stored, sweeping

KINDS = ["worker"] * 90 + ["scheduler"] * 60 + ["driver"] * 25 + ["write"] * 25
# It keeps the sweep from ending before the last kill, without using the CPU.
PATIENT = """
import pathlib, time
def solve(times, seed, budget):
    time.sleep(0 if (pathlib.Path(__file__).parent / "hurry").exists() else 0.1)
    return range(len(times))
"""


def results(out):
    rows = stored(out)
    return sorted(zip(identities(rows), (row["permutation"] for row in rows), strict=True))


def main(seed=0, count=200):
    with tempfile.TemporaryDirectory() as name:
        folder, kinds = Path(name), random.Random(seed).sample(KINDS, count)
        (folder / "patient.py").write_text(PATIENT)
        variants = f"neh,11e,7dp,{folder}/patient.py:solve"
        arguments = "--instances", "50x20", "--variants", variants, "--seeds", f"0-{10 * count - 1}"
        kills = run_with_faults(
            folder / "a",
            (*arguments, "--workers", "3"),
            kinds,
            seed,
            (folder / "hurry").touch,
            crew_size=2,
        )
        with sweeping(folder / "b", *arguments) as driver:
            assert driver.wait(PATIENCE) == 0
        assert kills.total() == count
        assert results(folder / "a") == results(folder / "b")
        print(f"{dict(kills)}: all {len(results(folder / 'a')):,} rows equal an unbroken run's.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
