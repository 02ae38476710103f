"""Runs `fsrun sweep`, `hunt` or `prove` as a user would, in a process of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pyarrow.parquet as pq

PATIENCE = 120  # seconds; only a hang takes this long
_WITH_CREWS = """
import runpy, fsrun.engine.driver
fsrun.engine.driver.CREW_SIZE = {}
runpy.run_module("fsrun", run_name="__main__")
"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def stored(out):
    return pq.read_table(out / "runs").to_pylist() if (out / "runs").exists() else []


def fsrun_program(crew_size=None):
    """With a small `crew_size`, a few workers are enough for several schedulers."""
    words = ("-c", _WITH_CREWS.format(crew_size)) if crew_size else ("-m", "fsrun")
    return [sys.executable, *words]


@contextmanager
def sweeping(out, *arguments, command="sweep", crew_size=None):
    workers = () if "--workers" in arguments else ("--workers", "2")
    words = [*fsrun_program(crew_size), command, *workers, "--out", out, *arguments]
    with psutil.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as driver:
        try:
            yield driver
        finally:
            if driver.poll() is None:
                driver.kill()
            driver.communicate()


def named(driver, word):
    """The driver's descendants with this word in their command lines."""
    found = []
    for process in driver.children(recursive=True):
        try:
            if word in " ".join(process.cmdline()):
                found.append(process)
        except psutil.NoSuchProcess:
            continue
    return found


def alive(processes):
    """An orphan stays a zombie until init collects it, and some containers' init never does."""
    living = []
    for process in processes:
        try:
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
        except psutil.NoSuchProcess:
            continue
    return living
