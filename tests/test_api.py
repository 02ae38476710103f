import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fsrun as api
from fsrun.request.variants import choose_variants
from support.examples import TOY, solved, taillard
from support.processes import PATIENCE

INSIDE_RAY = """
import os, pathlib, sys
from fsrun.engine.on_ray.guard import start_private_ray
start_private_ray(pathlib.Path(sys.argv[1]), 1, 2**27)
import fsrun, ray

def turned(times, seed, budget):
    return [*range(seed, len(times)), *range(seed)]

kept, before = ray.put("mine"), dict(os.environ)
table = fsrun.sweep([turned, "neh"], [[[1, 5], [4, 2], [3, 3]], "ta001"], seeds=range(2))
assert (ray.get(kept), dict(os.environ)) == ("mine", before)
assert table.num_rows == 8 == fsrun.load_results().num_rows
mine = [r["permutation"] for r in table.to_pylist() if (r["variant"], r["n"]) == ("turned", 3)]
assert sorted(mine) == [[0, 1, 2], [1, 2, 0]]
assert fsrun.sweep(turned, "ta001").num_rows == 1
assert (fsrun.load_results().num_rows, fsrun.load_results(failures=True).num_rows) == (8, 0)
"""


def test_the_public_names():
    assert all(getattr(api, name).__doc__ for name in api.__all__)
    assert dir(api) == sorted(api.__all__)


def test_solve_takes_names_paths_instances_and_arrays(tmp_path, capfd):
    instance, expected = taillard("ta001"), solved(taillard("ta001"), "11e", seed=2)
    np.savetxt(tmp_path / "a, b.txt", instance.times)
    times = instance.times
    for given in ("ta001", tmp_path / "a, b.txt", instance, times, times.tolist(), times * 1.0):
        result = api.solve(given, "11e", seed=2)
        assert (result.cmax, result.permutation) == (expected["cmax"], expected["permutation"])
    assert capfd.readouterr() == ("", "")


def test_results_are_in_the_files_unit_and_names(tmp_path):
    (tmp_path / "plan.csv").write_text("Job;Saw;Drill\nbed;0,2;0,1\nsofa;0,1;0,25")
    [instance] = api.read_instances(tmp_path / "plan.csv")
    assert (instance.times.tolist(), instance.decimals) == ([[20, 10], [10, 25]], 2)
    result = api.solve(instance, "neh")
    assert (result.cmax, result.job_order, result.optimal) == (0.45, ["sofa", "bed"], True)
    assert api.solve(np.array([[0.2, 0.1], [0.1, 0.25]], np.float32), "neh").cmax == 0.45


def test_a_doubt_is_a_warning(tmp_path):
    (tmp_path / "bare.txt").write_text("7 2 9\n4 5 6")
    with pytest.warns(UserWarning, match="rows are jobs or machines"):
        assert api.read_instances(tmp_path / "bare.txt")[0].n == 2
    assert api.read_instances(tmp_path / "bare.txt", rows="machines")[0].n == 3


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[1, 2], [3]],), {}, "rows differ in length"),
        (([1, 2, 3],), {}, "a table of numbers"),
        (([[1, -2]],), {}, "job 0, machine 1: the time '-2' is negative"),
        (([[1, float("nan")]],), {}, "job 0, machine 1: 'nan' is not a number"),
        (("20x5",), {}, "solve takes one instance, not 10"),
        (("ta001", "starts"), {}, "stands for 5 variants"),
        (("ta001",), {"seed": 0.5}, "a seed must be"),
        (("ta001",), {"time_limit": [1]}, "time-limit must be a number"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(api.InputError, match=message):
        api.solve(*arguments, **options)


def test_a_function_from_a_notebook_keeps_its_identity_until_it_changes():
    def cell(source, file):
        names = {"__name__": "__main__", "SHIFT": 1}
        exec(compile(source, file, "exec"), names)
        return names["f"]

    source = "def f(times, seed, budget): return [(job + SHIFT) % 4 for job in range(4)]"
    functions = [
        cell(source, "/a/1.py"),
        cell(f"\n{source}", "/b/2.py"),
        cell(source.replace("+", "-"), "/a/1.py"),
    ]
    first, again, changed = (choose_variants([f])[0].own.hash for f in functions)
    assert first == again != changed
    assert api.solve(TOY, functions[0]).permutation == [1, 2, 3, 0]
    with pytest.raises(api.RunError, match="ZeroDivisionError"):
        api.solve(TOY, lambda times, seed, budget: 1 // seed)


@pytest.mark.system
def test_a_quiet_sweep_inside_a_program_that_runs_ray(short_folder):
    Path(short_folder, "program.py").write_text(INSIDE_RAY)
    command = [sys.executable, f"{short_folder}/program.py", short_folder]
    program = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (program.returncode, program.stdout) == (0, ""), program.stderr
