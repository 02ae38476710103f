"""Whole sweeps, from the command line."""

import signal
from functools import cache
from pathlib import Path

import pytest

from fsrun.cli.commands import sweep as sweep_command
from fsrun.solvers.names import SETS
from support.examples import TOY_TEXT, solved, taillard
from support.processes import PATIENCE, alive, named, stored, sweeping, wait_until

# Each task is short, and all of them together last for several saves.
LONG = ("--instances", "ta051-ta052", "--variants", "?e", "--seeds", "0-9", "--iterations", "25000")
LONG_TASKS = 100
ENDLESS = ("--instances", "ta051", "--variants", "neh,11e", "--seeds", "0-1", "--time-limit", "999")
# In each worker, some quick tasks lead to a lease of several, and one in the middle of it hangs.
STUCK = """
import itertools, pathlib, time
calls = itertools.count()
def solve(times, seed, budget):
    if next(calls) == 100:
        (pathlib.Path(__file__).parent / f"stuck-{seed}").touch()
        time.sleep(999)
    (pathlib.Path(__file__).parent / f"done-{seed}").touch()
    return range(len(times))
"""


@pytest.fixture(autouse=True)
def _compiled():
    solved(taillard("ta001"), "11e")


@cache
def unbroken(name, variant, seed, **budget):
    return solved(taillard(name), variant, seed, **budget)["permutation"]


def assert_complete(rows, tasks, **budget):
    keys = [(row["instance"], row["variant"], row["seed"]) for row in rows]
    assert len(keys) == len(set(keys)) == tasks
    assert [row["permutation"] for row in rows] == [unbroken(*key, **budget) for key in keys]


@pytest.mark.usefixtures("engine")
def test_a_sweep_runs_grows_and_resumes(fsrun, tmp_path, monkeypatch):
    out = tmp_path / "outputs" / "sweep"
    status, table, log = fsrun("sweep", "--variants", "all", "--instances", "ta007,ta041")
    first = stored(out)
    assert status == 0
    assert_complete(first, 146)
    assert {line.split()[1] for line in table.splitlines()[1:74]} == set(SETS["all"])
    assert "/146 tasks" in log
    assert "ta041: " in log  # beats the original bound

    grown = ("sweep", "--variants", "11e,9dp", "--instances", "ta007,ta008", "--seeds", "0,3")
    status, table, _ = fsrun(*grown)
    assert (status, stored(out)[:146]) == (0, first)
    assert "Ran 7 tasks" in table
    assert_complete(stored(out), 153)

    monkeypatch.delattr(sweep_command, "run_live")  # so that Ray cannot start
    status, again, _ = fsrun(*grown)
    assert (status, again.splitlines()[:3]) == (0, table.splitlines()[:3])
    assert "Nothing to run" in again


@pytest.mark.usefixtures("engine")
def test_a_config_with_files_of_ones_own(fsrun, tmp_path):
    (tmp_path / "plant").mkdir()
    (tmp_path / "plant" / "[bold].txt").write_text(TOY_TEXT)
    (tmp_path / "plant" / "sweep.toml").write_text(
        'instances = ["[bold].txt"]\nvariants = "neh,11e"\nout = "mine"\niterations = 9'
    )
    status, table, _ = fsrun("sweep", "--config", "plant/sweep.toml")
    found = {(row["instance"], row["budget"], row["rpd"]) for row in stored(tmp_path / "mine")}
    assert (status, found) == (0, {("[bold]", "iterations=9", None)})
    assert "gap %" in table


@pytest.mark.system
def test_no_way_of_stopping_loses_or_repeats_work(tmp_path):
    kept = []
    for stop in (signal.SIGKILL, signal.SIGINT):
        with sweeping(tmp_path, *LONG) as driver:
            wait_until(lambda before=kept: len(stored(tmp_path)) > len(before))
            family = driver.children(recursive=True)
            home = Path(named(driver, "-m fsrun.engine.on_ray.bridge")[0].cmdline()[-1])
            driver.send_signal(stop)
            table, log = driver.communicate(timeout=PATIENCE)
        if stop == signal.SIGKILL:
            wait_until(lambda family=family: not alive(family))
        else:
            assert (driver.returncode, alive(family)) == (130, [])
            assert f"Ran {len(stored(tmp_path)) - len(kept)} tasks" in table
            assert "rpd %" in table
            assert "Interrupted" in log
        assert not home.exists()
        assert stored(tmp_path)[: len(kept)] == kept
        kept = stored(tmp_path)
        assert len(kept) < LONG_TASKS

    with sweeping(tmp_path, *LONG) as driver:
        assert driver.wait(PATIENCE) == 0
    assert_complete(stored(tmp_path), LONG_TASKS, iterations=25000)


def test_a_stop_keeps_the_finished_tasks_that_the_workers_of_all_crews_hold(tmp_path):
    (tmp_path / "stuck.py").write_text(STUCK)
    words = "--instances", "ta001", "--variants", f"{tmp_path}/stuck.py:solve", "--seeds", "0-999"
    with sweeping(tmp_path / "out", *words, crew_size=1) as driver:
        wait_until(lambda: len(list(tmp_path.glob("stuck-*"))) == 2)
        assert len(named(driver, "ray::Scheduler")) == 2
        driver.terminate()
        assert driver.wait(PATIENCE) == 130
    finished = [int(path.name.removeprefix("done-")) for path in tmp_path.glob("done-*")]
    assert sorted(row["seed"] for row in stored(tmp_path / "out")) == sorted(finished)
    assert len(finished) == 200


@pytest.mark.parametrize("awaited", ["gcs_server", "ray::Worker.work"])
def test_sigterm_during_rays_start_or_a_long_task(tmp_path, fsrun, awaited):
    with sweeping(tmp_path, *ENDLESS) as driver:
        wait_until(lambda: named(driver, awaited))
        status, _, refusal = fsrun("sweep", "--out", tmp_path)
        assert (status, "another fsrun is writing" in refusal) == (2, True)
        family = driver.children(recursive=True)
        driver.terminate()
        assert (driver.wait(PATIENCE), alive(family)) == (130, [])


@pytest.mark.usefixtures("engine")
def test_the_example_solvers_beside_one_that_fails_and_is_mended(fsrun, tmp_path):
    config = Path(__file__).parents[3] / "configs" / "own-solvers.toml"
    Path("mine.py").write_text("def solve(times, seed, budget): return range(20 // seed)")
    Path("plan.csv").write_text("Job,M1,M2\n" + "".join(f"x{j},{j}.5,3\n" for j in range(20)))
    swaps = config.parent / "solvers" / "swaps.py"
    words = ("sweep", "--config", config, "--instances", "ta011,plan.csv", "--seeds", "0-1")
    words += ("--variants", f"{swaps}:solve,palmer,11e,mine.py:solve", "--out", "out")
    status, table, log = fsrun(*words)
    assert (status, len(stored(tmp_path / "out"))) == (1, 14)
    assert "mine.py:solve seed 0: ZeroDivisionError" in log
    ranked = [line.split()[1] for line in table.splitlines()[1:5]]
    assert ranked == ["11e", "swaps.py:solve", "palmer", "mine.py:solve"]

    Path("mine.py").write_text("def solve(times, seed, budget): return range(20)")
    status, table, log = fsrun(*words)
    assert (status, "Ran 4 tasks" in table) == (0, True)
    assert "mine.py:solve has changed; leaving out 2 stored runs" in log
    Path("plan.csv").unlink()
    assert "18 valid, 0 invalid, 0 unchecked" in fsrun("verify", "out")[1]
