"""Own solvers at a target. On the toy, the order 0 1 2 3 gives 25, and 1 2 0 3 gives 23."""

from pathlib import Path

import psutil
import pytest

from support.own_solvers import command, function

WAIT = "import time; time.sleep(600)"


def test_a_function_is_not_resumed_after_the_hit(solve):
    name = function(
        """
        assert budget == (None, None)
        yield from ([0, 1, 2, 3], [1, 2, 0, 3])
        raise RuntimeError
        """
    )
    status, row, _ = solve(name, "--target", 24, "--no-warm-up")
    assert (status, row["trace_value"], row["optimal"]) == (0, [25, 23], False)


@pytest.mark.parametrize(
    ("script", "arguments", "keys"),
    [
        ("print('1 2 3 4\\nbetter:\\n2 3 1 4\\n3 2 1 4', flush=True)", [], {}),
        ("print('order 2 3 1 4', flush=True)", [], {"output": "order (.*)"}),
        ("print('2\\n3\\n1\\n4', flush=True)", [], {}),
        ("import sys; open(sys.argv[1], 'w').write('1 2 0 3')", ["{output}"], {}),
    ],
)
def test_a_command_is_ended_at_its_first_hit(solve, script, arguments, keys):
    noted = "import os; open('pid', 'w').write(str(os.getpid()))"
    words = command(f"{noted}\n{script}\n{WAIT}", *arguments, **keys)
    status, row, _ = solve(*words, "--target", 23)
    assert (status, row["permutation"]) == (0, [1, 2, 0, 3])
    assert not psutil.pid_exists(int(Path("pid").read_text()))


def test_a_command_that_misses_ends_as_usual(solve):
    child = f"import subprocess, sys; subprocess.Popen([sys.executable, '-c', '{WAIT}'])"
    words = command(f"{child}\nprint('2 3 1 4\\n' * 50_000, '1 2 3 4', end='')")
    assert solve(*words, "--target", 22)[1]["value"] == 25
    status, _, messages = solve(*command("print('2 3 1 4'); exit(3)"), "--target", 22)
    assert (status, "status 3" in messages) == (1, True)
