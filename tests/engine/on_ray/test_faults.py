"""Whole sweeps on a real Ray, in which things die."""

from pathlib import Path

import pyarrow.parquet as pq
import pytest

from support.faults import identities, run_with_faults
from support.processes import stored

# It waits until the test has made its kills, so that the sweep cannot end before them.
PATIENT = """
import pathlib, time
def solve(times, seed, budget):
    time.sleep(0 if (pathlib.Path(__file__).parent / "hurry").exists() else 0.2)
    return range(len(times))
"""
KILLER = """
import psutil, time
def solve(times, seed, budget):
    if seed == 1:
        print(file=open("tries", "a"))
        next(p for p in psutil.Process().parents() if "ray::Worker" in p.cmdline()[0]).kill()
        time.sleep(99)
    return range(len(times))
"""


@pytest.mark.system
@pytest.mark.parametrize("crew_size", [None, 1])
def test_kills_of_every_part_lose_and_repeat_nothing(tmp_path, crew_size):
    (tmp_path / "patient.py").write_text(PATIENT)
    variants = f"neh,{tmp_path}/patient.py:solve"
    arguments = "--instances", "20x5", "--variants", variants, "--seeds", "0-99"
    kinds = ["worker", "scheduler", "write", "scheduler"]
    kills = run_with_faults(
        tmp_path / "out", arguments, kinds, 0, (tmp_path / "hurry").touch, crew_size=crew_size
    )
    rows = identities(stored(tmp_path / "out"))
    assert (kills.total(), len(rows), len(set(rows))) == (4, 2000, 2000)


@pytest.mark.system
def test_a_task_that_kills_its_worker_fails_after_three_tries(fsrun, tmp_path):
    Path("killer.py").write_text(KILLER)
    words = "--variants", "killer.py:solve,neh", "--instances", "ta001", "--seeds", "0-4"
    status, summary, log = fsrun("sweep", *words, "--out", "out")
    [failure] = pq.read_table(tmp_path / "out" / "failures").to_pylist()
    assert (status, len(stored(tmp_path / "out")), Path("tries").read_text()) == (1, 9, "\n" * 3)
    assert (failure["seed"], "lost in 3 tries" in failure["error"]) == (1, True)
    assert "3 workers lost" in summary
    assert log.count("Lost a worker") == 3


@pytest.mark.system
def test_a_sweep_that_ends_with_no_worker_alive_tells_of_its_losses(fsrun):
    Path("killer.py").write_text(KILLER)
    words = "--variants", "killer.py:solve", "--instances", "ta001", "--seeds", "1"
    status, summary, _ = fsrun("sweep", *words, "--workers", "1", "--out", "out")
    assert status == 1
    assert "(1 worker, 3 workers lost, 2 retried)" in summary
