"""Kills the parts of a real run at random moments, and checks its folder after each kill."""

import random
import time
from collections import Counter
from contextlib import suppress

import psutil
import pyarrow.parquet as pq

from support.processes import PATIENCE, named, stored, sweeping, wait_until

VICTIMS = {"worker": "ray::Worker", "scheduler": "ray::Scheduler"}


def identities(rows):
    return [(row["instance"], row["variant"], row["seed"]) for row in rows]


def _stints(out):
    return pq.read_table(out / "pieces").to_pylist() if any(out.glob("pieces/*")) else []


def _pieces_taken(stints):
    return [(stint["tree"], str(piece)) for stint in stints for piece in stint["taken"]]


def run_with_faults(
    out, arguments, kinds, seed, after_last_kill=lambda: None, command="sweep", crew_size=None
):
    """`kinds` has worker, scheduler, driver and write. Returns how many kills of each landed."""
    saved, named_by = (_stints, _pieces_taken) if command == "prove" else (stored, identities)
    chance, kinds, kills, kept = random.Random(seed), list(kinds), Counter(), []
    while True:
        with sweeping(out, *arguments, command=command, crew_size=crew_size) as driver:
            while kinds and driver.poll() is None:
                wait_until(
                    lambda before=kept: len(saved(out)) > len(before) or driver.poll() is not None
                )
                time.sleep(chance.random())
                before = saved(out)
                if _kill(driver, kinds[0], out, chance):
                    kills[kinds.pop(0)] += 1
                kept = saved(out)
                assert kept[: len(before)] == before
                assert len(set(named_by(kept))) == len(named_by(kept))
            if not kinds:
                after_last_kill()
            status = driver.wait(10 * PATIENCE)
        assert saved(out)[: len(kept)] == kept
        if status >= 0:
            assert status == 0
            return kills


def _kill(driver, kind, out, chance):
    with suppress(psutil.NoSuchProcess, IndexError):
        if kind in VICTIMS:
            chance.choice(named(driver, VICTIMS[kind])).kill()
            return True
        while kind == "write" and driver.poll() is None:
            if (out / ".draft").exists():
                driver.suspend()
                if (out / ".draft").exists():
                    break
                driver.resume()
        if driver.poll() is None:
            driver.kill()
            return driver.wait(PATIENCE) < 0
    return False
