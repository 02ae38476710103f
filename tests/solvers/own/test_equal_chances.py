"""Own solvers get what the built-in ones get: untimed compiling, a start, and either clock."""

import os
from pathlib import Path

import pytest

from fsrun.request.config import read_config
from fsrun.request.variants import choose_variants
from fsrun.solvers.own import warm_up
from support.own_solvers import command, function, write
from support.processes import stored

LOGGED = 'open("calls", "a").write(f"{len(times)} ")\n'


def calls():
    return Path("calls").read_text().split()


def test_compiling_is_not_timed(solve):
    name = function(f"""
        import time
        {LOGGED.strip()}
        while time.process_time() < 2:  # past the limit and its grace, but only once
            pass
        return range(len(times))
    """)
    status, row, _ = solve(name, "--time-limit", 0.1)
    assert (status, row["cmax"], calls()) == (0, 25, ["3", "3", "4"])


def test_a_solver_with_nothing_to_compile_does_not_remember_the_toy(solve):
    name = function("return vars(solve).setdefault('first', list(range(len(times))))")
    assert solve(name)[1]["permutation"] == [0, 1, 2, 3]


def test_a_failed_warm_up_is_named_if_the_task_then_runs_out_of_time(solve):
    name = function("import time\ntimes[3]\ntime.sleep(99)")
    assert "its warm-up failed (IndexError" in solve(name, "--time-limit", 0.1)[2]


def test_a_pool_of_processes_counts_on_the_cpu_clock(solve):
    name = function("""
        import subprocess, time
        subprocess.Popen(["sh", "-c", "while :; do :; done"])
        while True:
            time.sleep(0.01)
            yield range(len(times))
    """)
    status, row, _ = solve(name, "--time-limit", 0.2, "--clock", "cpu", "--no-warm-up")
    assert (status, row["iterations"] > 0) == (0, True)  # one that is ended as overdue has none


def test_settings_share_a_warm_up_unless_they_may_run_other_code(solve):
    body = """
        if len(times) < 4:
            print(k, mode, file=open("toys", "a"))
        return range(len(times))
        """
    name = function(body, "times, seed, budget, k, mode")
    for settings in ("k=1,mode=a", "k=2,mode=a", "k=0,mode=a", "k=2,mode=b"):
        assert solve(f"{name}[{settings}]")[0] == 0
    assert set(Path("toys").read_text().splitlines()) == {"1 a", "0 a", "2 b"}


def test_the_warm_up_can_be_turned_off(solve):
    name = function(LOGGED + "return range(len(times))")
    write("s.toml", f'[solvers.mine]\nfunction = "{name}"\nwarm_up = false')
    assert (solve(name, "--no-warm-up")[0], solve("mine", "--config", "s.toml")[0]) == (0, 0)
    assert calls() == ["4", "4"]


@pytest.mark.parametrize("fault", ["1 / 0", "os._exit(3)", "time.sleep(999)", "sum(iter(int, 1))"])
def test_a_warm_up_that_fails_harms_nothing(solve, monkeypatch, fault):
    monkeypatch.setattr(warm_up, "_LONGEST_SECONDS", 3)
    name = function(f"""
        import os, time
        assert not hasattr(solve, "is_spoilt")
        if len(times) != 4:
            solve.is_spoilt = True
            {fault}
        return range(4)
    """)
    status, row, messages = solve(name)
    assert (status, row["cmax"], "Error" in messages) == (0, 25, False)


@pytest.mark.parametrize("clock", ["wall", "cpu"])
def test_an_order_yielded_in_time_counts_if_the_solver_then_hangs(solve, clock):
    name = function("import time\nyield [1, 2, 0, 3]\ntime.sleep(999)")
    status, row, _ = solve(name, "--time-limit", 0.5, "--clock", clock, "--no-warm-up")
    assert (status, row["permutation"]) == (0, [1, 2, 0, 3])


def test_a_late_answer_is_named_and_waiting_is_no_cpu_time(solve):
    name = function("import time\ntime.sleep(0.5)\nreturn range(len(times))")
    assert "overran its limit of 0.1 s" in solve(name, "--time-limit", 0.1)[2]
    assert "overran" not in solve(name, "--time-limit", 0.1, "--clock", "cpu")[2]


def test_files_count_for_functions(solve):
    name = function("return (int(open('sign').read()) * times.sum(axis=1)).argsort()")
    write("s.toml", f'[solvers.mine]\nfunction = "{name}"\nfiles = ["sign"]')
    assert "there is no file" in solve("mine", "--config", "s.toml")[2]
    hashes = set()
    for sign in ("1", "-1", "1"):
        write("sign", sign)
        hashes.add(choose_variants(["mine"], read_config(Path("s.toml"))[1])[0].own.hash)
    assert len(hashes) == 2


def test_a_given_start(solve):
    write("start", "4 3 2 1")
    swap = function("return start[::-1] if start else range(len(times))", "times, _, __, start")
    echo = command("import sys; print(open(sys.argv[1]).read() or '4 1 2 3')", "{start}")
    for solver, alone, started in [
        ((swap,), [0, 1, 2, 3], [0, 1, 2, 3]),
        (echo, [3, 0, 1, 2], [3, 2, 1, 0]),
    ]:
        first, second = solve(*solver)[1], solve(*solver, "--start-from", "start")[1]
        assert (first["permutation"], first["start_hash"]) == (alone, None)
        assert (second["permutation"], second["started_from"]) == (started, "start (Cmax 24)")


def test_a_parameter_called_start_stays_a_parameter(solve):
    write("start", "4 3 2 1")
    name = function("return [start, 0, 1, 2]", "times, seed, budget, start=3")
    assert solve(name)[1]["permutation"] == [3, 0, 1, 2]
    assert "needs a function with a `start`" in solve(name, "--start-from", "start")[2]


@pytest.mark.usefixtures("engine")
def test_an_own_solver_hunts_and_has_the_same_threads_everywhere(fsrun, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    body = """
        import os, random
        open("seen", "a").write(f"{os.environ['OMP_NUM_THREADS']},{os.nice(0)} ")
        order = list(start or range(len(times)))
        order.insert(random.randrange(len(order)), order.pop())
        return order
    """
    name = function(body, "times, seed, budget, start")
    assert fsrun("solve", "ta051", "--variant", name)[0] == 0
    status, _, messages = fsrun(
        "hunt", "--instances", "ta051", "--variant", name, "--duration", "5s", "--workers", 1
    )
    assert status == 0, messages
    assert any(row["start_hash"] for row in stored(Path("outputs/hunt")))
    assert set(Path("seen").read_text().split()) == {f"1,{os.nice(0)}"}


@pytest.mark.parametrize(
    ("text", "mode", "message"),
    [
        (b"#!/bin/sh\r\nseq 4\r\n", 0o755, "has Windows line ends"),
        (b"#!/bin/sh\nseq 4\n", 0o644, "lacks the permission to run"),
        (b"#!/no/such/sh\nseq 4\n", 0o755, "names /no/such/sh, which is not there"),
        (b"seq 4\n", 0o755, "a script needs a #! line"),
    ],
)
def test_a_script_that_cannot_run(solve, text, mode, message):
    Path("s.sh").write_bytes(text)
    Path("s.sh").chmod(mode)
    write("s.toml", '[solvers.mine]\ncommand = ["./s.sh"]')
    status, _, error = solve("mine", "--config", "s.toml")
    assert (status > 0, message in error, "Traceback" in error) == (True, True, False)
