"""Users' own functions and executables, through `fsrun solve`."""

import sys
from pathlib import Path

import psutil
import pytest

from fsrun.request.config import read_config
from fsrun.request.variants import choose_variants, variants_of
from fsrun.solvers.own import session, warm_up
from fsrun.solvers.own.program import SolverError
from support.examples import TOY, TOY_TEXT
from support.own_solvers import command, function, write
from support.processes import alive

START_A_DAEMON = """
import subprocess
daemon = subprocess.Popen(["sleep", "999"], start_new_session=True)
open("daemon", "w").write(str(daemon.pid))
"""


def daemon_is_alive():
    pid = int(Path("daemon").read_text())
    return psutil.pid_exists(pid) and bool(alive([psutil.Process(pid)]))


def test_a_function_gets_the_times_the_seed_and_the_budget(solve):
    body = "print(times.tolist(), seed, budget.seconds, budget.iterations, k)\n"
    body += "times[:] = 0\nreturn reversed(range(4))"
    name = function(body, "times, seed, budget, k")
    status, row, messages = solve(f"{name}[k=2.5]", "--seed", "7", "--time-factor", "1000")
    assert (status, row["permutation"], row["cmax"]) == (0, [3, 2, 1, 0], 24)
    assert (row["variant"], len(row["solver_hash"])) == ("mine.py:solve[k=2.5]", 16)
    assert f"{TOY.times.tolist()} 7 6.0 None 2.5" in messages


def test_a_generator_counts_with_its_best_and_is_stopped_by_the_budget(solve):
    name = function(
        "yield [0, 1, 2, 3]\nyield [3, 2, 1, 0]\nyield [2, 1, 0, 3]\nwhile True: yield range(4)"
    )
    for budget, trace in (
        (("--iterations", "2"), [25, 24]),
        (("--time-limit", "0.3"), [25, 24, 22]),
    ):
        status, row, _ = solve(name, *budget)
        assert (status, row["trace_cmax"], row["cmax"]) == (0, trace, trace[-1])


@pytest.mark.parametrize(
    ("body", "error"),
    [
        ("return 1 / 0", "ZeroDivisionError: division by zero (mine.py, line 2)"),
        ("import ctypes; ctypes.string_at(0)", "was ended by signal 11"),
        ("import os; os._exit(3)", "exited with status 3"),
        ("return [1, 2, 3, 4]", "no permutation of 0 to 3: job 0 is missing"),
        ("return [0, 1]", "gave 2 jobs, not a permutation of 4"),
        ("yield range(4)\nyield None", "gave None, not a list of whole numbers"),
        ("yield from ()", "yielded no permutation"),
    ],
)
def test_a_faulty_function_fails_with_its_reason(solve, body, error):
    status, row, messages = solve(function(body))
    assert (status, row) == (1, "")
    assert error in messages.splitlines()[-1]


@pytest.mark.parametrize("limit", ["--time-limit", "--solver-timeout"])
def test_a_hang_fails_and_leaves_no_process(solve, limit, monkeypatch):
    monkeypatch.setattr(warm_up, "_LONGEST_SECONDS", 1)
    status, _, messages = solve(function(START_A_DAEMON + "while True: pass"), limit, "0.5")
    assert (status, "still ran after" in messages, daemon_is_alive()) == (1, True, False)


@pytest.mark.parametrize(
    ("source", "name", "error"),
    [
        ("def solve(t, s, b): pass", "mine.py:slove", "did you mean 'solve'?"),
        ("def solve(t): pass", "mine.py:solve", "must take (times, seed, budget)"),
        ("def solve(t, s, b): pass", "mine.py:solve[k=1]", "unexpected keyword argument 'k'"),
        ("\ndef solve(:", "mine.py:solve", "mine.py, line 2: invalid syntax"),
        ("import no_such_thing", "mine:solve", "No module named 'no_such_thing'"),
        ("", "mine.py", "name the function too"),
        ("", "yours.py:solve", "no solver file yours.py"),
        ("", "yours:solve", "no module 'yours'"),
    ],
)
def test_a_function_that_cannot_run_is_bad_input(solve, source, name, error):
    write("mine.py", source)
    status, _, messages = solve(name)
    assert (status, error in messages) == (2, True)


def test_a_solver_travels_with_the_modules_that_it_imports(solve, tmp_path):
    write("lab/pack/__init__.py", "")
    write("lab/pack/mine.py", "from .rules import ORDER\ndef solve(t, s, b): return ORDER")
    write("lab/pack/rules.py", "from helpers.plain import ORDER")
    write("lab/helpers/plain.py", "ORDER = [3, 1, 0, 2]")
    [before] = choose_variants(["lab/pack/mine.py:solve"])
    write("lab/helpers/plain.py", "ORDER = [0, 1, 2, 3]")
    [after] = variants_of("pack.mine:solve", {}, Path("lab"), None)
    assert before.own.hash != choose_variants(["lab/pack/mine.py:solve"])[0].own.hash

    (tmp_path / "lab").rename(tmp_path / "gone")
    orders = [
        session.run(v.own, TOY, 0, session.Budget(), None).permutation for v in (before, after)
    ]
    assert orders == [[3, 1, 0, 2], [0, 1, 2, 3]]


def test_a_neighbour_counts_even_if_the_folder_is_a_package(solve):
    write("pack/__init__.py", "")
    write("pack/mine.py", "import rules\ndef solve(t, s, b): return rules.ORDER")
    rows = []
    for order in ([0, 1, 2, 3], [3, 2, 1, 0]):
        write("pack/rules.py", f"ORDER = {order}")
        rows.append(solve("pack/mine.py:solve")[1])
        assert rows[-1]["permutation"] == order
    assert rows[0]["solver_hash"] != rows[1]["solver_hash"]


def test_an_entry_point(solve, fsrun, monkeypatch):
    write("site/plug-1.dist-info/METADATA", "Name: plug\nVersion: 1")
    write("site/plug-1.dist-info/entry_points.txt", "[fsrun.solvers]\nbackwards = plug:solve")
    write("site/plug.py", "def solve(t, s, b): return [3, 2, 1, 0]")
    monkeypatch.syspath_prepend("site")
    assert solve("backwards")[1]["cmax"] == 24
    assert "backwards" in fsrun("variants")[1]
    assert "did you mean 'backwards'" in solve("backwrds")[2]


def test_a_command_speaks_the_thesis_protocol_with_no_shell(solve):
    script = f"import sys\nassert sys.stdin.read() == {TOY_TEXT!r}\n"
    script += "assert sys.argv[1:] == ['$HOME; x', '7', '1500', '4x3', '{n}'], sys.argv\n"
    script += START_A_DAEMON + "print('Cmax 25')\nprint(1, 2, 3, 4)\nprint(4, 3, 2, 1)\nprint(24)"
    words = command(script, "$HOME; x", "{seed}", "{milliseconds}", "{n}x{m}", "{{n}}")
    status, row, _ = solve(*words, "--seed", "7", "--time-limit", "1.5")
    assert (status, row["permutation"], daemon_is_alive()) == (0, [3, 2, 1, 0], False)


def test_a_command_with_its_own_layout_files_and_pattern(solve):
    script = """
        import json, sys
        assert json.load(open(sys.argv[1]))["n"] == 4
        open(sys.argv[2], "w").write("order: [0, 1, 2, 3]\\ncost 9\\norder: [2, 1, 0, 3]\\n1 2 3 4")
    """
    words = command(script, "{instance}", "{output}", input="json", output=r"^order: (.*)")
    assert solve(*words)[1]["permutation"] == [2, 1, 0, 3]


@pytest.mark.parametrize(
    ("script", "error"),
    [
        ("raise SystemExit('out of licences')", "exited with status 1: out of licences"),
        ("print('done')", "printed no line that holds only job numbers"),
        ("print(1, 2, 2, 4)", "printed 1 2 2 4, not a permutation of 4 jobs"),
        ("while True: print('1 2 3 4' * 999)", "still ran after"),
    ],
)
def test_a_faulty_command_fails_with_its_reason(solve, script, error):
    status, _, messages = solve(*command(script), "--time-limit", "0.5")
    assert (status, error in messages.splitlines()[-1]) == (1, True)


@pytest.mark.parametrize(
    ("table", "error"),
    [
        ('command = "./nothing"', "there is no executable ./nothing"),
        ('command = "cat < {instance}"', "no shell runs the command"),
        ('command = "cat {sed}"', "did you mean {seed}?"),
        ('command = "cat {seconds}"', "give --time-limit or --time-factor"),
        ('command = "cat"\ninput = "xml"', "unknown input 'xml'"),
        ('command = "cat"\noutput = "("', "no regular expression"),
        ('command = "cat"\nseeds = 3', "put it above the first [table]"),
        ('input = "csv"', "either a command or a function"),
    ],
)
def test_a_faulty_definition_is_bad_input(solve, table, error):
    write("s.toml", f"[solvers.mine]\n{table}")
    status, _, messages = solve("mine", "--config", "s.toml")
    assert (status, error in messages) == (2, True)


def test_a_rebuilt_executable_is_another_solver(solve):
    def build(order):
        write("solver", f"#!{sys.executable}\nprint({order!r})")
        Path("solver").chmod(0o755)
        write("s.toml", '[solvers.mine]\ncommand = "./solver"')
        return choose_variants(["mine"], read_config(Path("s.toml"))[1])[0].own

    old, new = build("1 2 3 4"), build("4 3 2 1")
    assert old.hash != new.hash
    with pytest.raises(SolverError, match="its files differ"):
        session.run(old, TOY, 0, session.Budget(), None)
