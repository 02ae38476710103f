"""Kills the parts of a real sweep at random moments, and checks its folder after each kill."""

import random
import time
from collections import Counter
from contextlib import suppress

import psutil

from support.processes import PATIENCE, named, stored, sweeping, wait_until

VICTIMS = {"worker": "ray::Worker", "scheduler": "ray::Scheduler"}


def identities(rows):
    return [(row["instance"], row["variant"], row["seed"]) for row in rows]


def run_with_faults(out, arguments, kinds, seed, after_last_kill=lambda: None):
    """`kinds` has worker, scheduler, driver and write. Returns how many kills of each landed."""
    chance, kinds, kills, kept = random.Random(seed), list(kinds), Counter(), []
    while True:
        with sweeping(out, *arguments) as driver:
            while kinds and driver.poll() is None:
                wait_until(
                    lambda before=kept: len(stored(out)) > len(before) or driver.poll() is not None
                )
                time.sleep(chance.random())
                before = stored(out)
                if _kill(driver, kinds[0], out, chance):
                    kills[kinds.pop(0)] += 1
                kept = stored(out)
                assert kept[: len(before)] == before
                assert len(set(identities(kept))) == len(kept)
            if not kinds:
                after_last_kill()
            status = driver.wait(10 * PATIENCE)
        assert stored(out)[: len(kept)] == kept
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
