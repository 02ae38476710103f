"""Whole tunings, from the command and from Python."""

import re
import socket
from pathlib import Path

import pytest

import fsrun as package
from support.faults import identities, run_with_faults
from support.nodes import Lab
from support.processes import stored
from support.tunings import PLANTED

CRASHING = f"""{PLANTED}
import os, pathlib, time
def crash(times, seed, budget, a=1):
    time.sleep(99 * (a == 7))
    if a == 5:
        os._exit(1)
    return solve(times, seed, budget, a, 3)
def dawdle(times, seed, budget, a=1, b=8):
    time.sleep(0 if (pathlib.Path(__file__).parent / "hurry").exists() else 0.3)
    return solve(times, seed, budget, a, b)
"""


@pytest.mark.usefixtures("engine")
def test_a_tuning_from_the_command_to_its_report(fsrun):
    Path("mine.py").write_text(CRASHING)
    words = "tune", "--variant", "mine.py:crash", "--vary", "a=1..8", "--instances", "ta031-ta060"
    words += "--solver-timeout", "2s", "--no-warm-up", "--workers", 2, "--out", "out"
    status, summary, log = fsrun(*words)
    assert (status, "exited with status 1" in log, "still ran after 2 s" in log) == (0, True, True)
    assert re.search(r"(?m)^a=6 +0\.000 +20 +winner", summary)
    assert "Winner: mine.py:crash[a=6]\nTest against mine.py:crash[a=1], on 10 unseen" in summary
    assert "is significantly better" in summary

    runs = package.load_results("out").num_rows
    status, again, _ = fsrun(*words)
    assert (status, "Nothing to run" in again) == (0, True)
    assert again.partition("Winner")[2] == summary.partition("Winner")[2]
    assert "Nothing to run" in fsrun("sweep", "--config", "out/tuned.toml", "--out", "out")[1]
    assert (fsrun("verify", "out")[0], fsrun("report", "out")[0]) == (0, 0)
    assert package.load_results("out").num_rows == runs


@pytest.mark.usefixtures("engine")
def test_a_function_is_tuned_from_python(tmp_path):
    def solve(times, seed, budget, shop, mode="backwards"):
        weights = [2 * machine - times.shape[1] + 1 for machine in range(times.shape[1])]
        return (times @ weights).argsort()[:: 1 if mode == "backwards" else -1]

    vary = {"mode": ["backwards", "forwards"]}
    with pytest.warns(UserWarning, match="solve is not at the top of a file"):
        tuned = package.tune(solve, vary, "20x5", shop="blocking", workers=2, out=tmp_path)
    assert (tuned.variant, tuned.parameters) == ("solve[mode=forwards]", {"mode": "forwards"})
    assert (tuned.significant, tuned.p, tuned.gain > 10) == (True, 2 / 64, True)
    assert 'shop = "blocking"' in tuned.config.read_text("utf-8")


@pytest.mark.system
def test_kills_of_every_part_repeat_no_run(tmp_path):
    (tmp_path / "mine.py").write_text(CRASHING)
    words = "--variant", f"{tmp_path}/mine.py:dawdle", "--vary", "a=1..8", "--vary", "b=1..8"
    words += "--instances", "ta031-ta060", "--trials", "64", "--no-warm-up"
    kinds, out = ["worker", "scheduler", "driver", "write", "scheduler"], tmp_path / "out"
    kills = run_with_faults(out, words, kinds, 0, (tmp_path / "hurry").touch, command="tune")
    rows = identities(stored(out))
    assert (kills.total(), len(rows), len({row[1] for row in rows})) == (5, len(set(rows)), 64)
    assert "# Winner: mine.py:dawdle[a=6,b=3]" in (out / "tuned.toml").read_text("utf-8")


@pytest.mark.system
def test_a_tuning_runs_on_a_cluster(tmp_path):
    (tmp_path / "mine.py").write_text(PLANTED)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"127.0.0.1:{port}"
    words = "--variant", "mine.py:solve[b=3]", "--vary", "a=1..8", "--instances", "ta031-ta060"
    with Lab(tmp_path) as lab:
        head = lab.fsrun("cluster", "start", "--host", "127.0.0.1", "--port", port, "--cpus", 0)
        head.wait_for("is up")
        lab.fsrun("cluster", "join", address, "--cpus", 2).wait_for("Joined")
        tuning = lab.fsrun("tune", *words, "--address", address)
        assert tuning.status() == 0, tuning.log
    assert "Winner: mine.py:solve[a=6,b=3]" in tuning.log
