"""Own solvers on other shops and objectives."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fsrun.errors import InputError
from fsrun.problem import checker
from fsrun.problem.instance import Instance
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from fsrun.solvers.own import hosts
from fsrun.solvers.own.layouts import LAYOUTS
from fsrun.solvers.own.problem_data import problem_data
from support.own_solvers import function, write

PLAN = "Job,Saw,Oven,Due,Weight,Release\na,4,1,5.5,0.5,1\nb,1,4,20,2,0\nc,2,2,,1,0\n"
WEIGHTED = "--objective", "weighted-tardiness"
BLIND = "cannot see the problem"
BY_FAMILY = Instance(
    "", np.ones((3, 2), np.int64), setups=np.array([[[0, 4], [2, 0]]]), families=np.array([0, 1, 0])
)


@pytest.fixture
def solve(fsrun):
    """Solves the plan with a function: (row, messages)."""
    Path("plan.csv").write_text(PLAN)

    def run(arguments, body, *flags, parameters=""):
        variant = function(body, f"times, seed, budget, {arguments}") + parameters
        status, out, messages = fsrun("solve", "plan.csv", "--json", "--variant", variant, *flags)
        assert status == 0, messages
        return json.loads(out), messages

    yield run
    hosts.end_hosts()


def test_a_function_gets_the_data_scaled_as_its_times(solve):
    arguments = "objective, shop=None, *, due, weight=None, release=None, setups=None"
    body = "print(objective, shop, times[0], due.tolist(), weight, release, setups); return 1, 0, 2"
    row, messages = solve(arguments, body, *WEIGHTED, "--shop", "blocking")
    told = f"weighted-tardiness blocking [40 10] [55, 200, {2**62}] [ 5 20 10] [10  0  0] None"
    assert told in messages
    assert BLIND not in messages
    assert (row["value"], row["cmax"]) == (0.25, 9)


def test_data_that_do_not_count_are_not_given(solve):
    body = "print('got', objective, shop, due, weight); return 0, 1, 2"
    messages = solve("objective, due, weight, shop=None", body, "--ignore", "release")[1]
    assert "got makespan None None None" in messages


def test_parameters_with_the_same_names_stay_the_solvers_own(solve):
    arguments, body = (
        "due, weight=0.5, *shop, **setups",
        "print('got', due, weight, shop, setups); return 0, 1, 2",
    )
    row, messages = solve(arguments, body, *WEIGHTED, parameters="[due=7]")
    assert "got 7 0.5 () {}" in messages
    assert messages.count(BLIND) == 1
    assert "give it the arguments objective, due, weight and release." in messages
    plain, messages = solve(arguments, body, "--ignore", "release", parameters="[due=7]")
    assert (plain["solver_hash"], BLIND in messages) == (row["solver_hash"], False)


def test_yields_are_judged_by_the_objective(solve):
    body = "yield from ([1, 2, 0], [0, 2, 1], [2, 1, 0])"  # the second has the longest makespan
    row, _ = solve("", body, "--objective", "tardiness")
    assert (row["permutation"], row["trace_value"], row["cmax"]) == ([0, 2, 1], [2.5, 0.5], 13)


def test_the_warm_up_has_the_same_kind_of_problem(solve):
    body = "print(len(due), len(weight), len(release), shop, file=open('log', 'a')); "
    flags = *WEIGHTED, "--shop", "no-wait"
    solve("due, weight, release, shop", f"{body}return range(len(times))", *flags)
    assert set(Path("log").read_text().splitlines()) == {"2 2 2 no-wait", "3 3 3 no-wait"}


def test_a_host_stays_warm_from_one_problem_to_the_next(fsrun):
    compiles_once = """
        import time
        if not vars(solve):
            solve.began = time.process_time()
            print("compiled", file=open("log", "a"))
            while time.process_time() < solve.began + 0.1:
                pass
        return range(len(times))
    """
    status, *_ = fsrun("solve", "ta001,SDST10_ta001", "--variant", function(compiles_once))
    hosts.end_hosts()
    assert (status, Path("log").read_text()) == (0, "compiled\n")


def test_a_command_gets_the_data_as_json_and_the_words_as_placeholders(fsrun):
    Path("plan.csv").write_text(PLAN)
    write("s.py", "import sys\nprint(*sys.argv[1:], input(), file=sys.stderr)\nprint(1, 2, 3)")
    table = 'command = "{python} s.py {objective} {shop}"'
    tables = f"[solvers.new]\n{table}\ninput = 'json'\n[solvers.old]\n{table}\n"
    write("s.toml", tables + "parameters = {shop = 'mine'}")
    solve = "solve", "plan.csv", "--config", "s.toml", "--objective", "tardiness", "--variant"
    new, old = (fsrun(*solve, name)[2] for name in ("new", "old"))
    hosts.end_hosts()
    assert json.loads(new.partition("tardiness plain ")[2].splitlines()[0]) == {
        "n": 3,
        "m": 2,
        "times": [[40, 10], [10, 40], [20, 20]],
        "objective": "tardiness",
        "shop": "plain",
        "due": [55, 200, None],
        "release": [10, 0, 0],
    }
    assert BLIND not in new
    assert "tardiness mine 3 2" in old
    assert 'give it input = "json"' in old


@pytest.mark.parametrize("layout", sorted(LAYOUTS.keys() - {"json"}))
def test_other_layouts_are_the_same_for_every_problem(layout):
    posed = pose(BY_FAMILY, Terms(objective=Objective.FLOWTIME))
    assert LAYOUTS[layout](posed) == LAYOUTS[layout](BY_FAMILY)


@pytest.mark.parametrize(
    "instance", [BY_FAMILY, replace(BY_FAMILY, setups=np.array([[[5, 6, 7]]]), families=None)]
)
def test_setups_are_given_by_job_with_the_first_on_the_diagonal(instance):
    posed, order = pose(instance), [1, 2, 0]
    setups = problem_data(posed.model, posed.times.shape)["setups"]
    expected = [passage.setups for passage in checker.passages(posed, order)]
    assert setups[:, [1, 1, 2], order].T.tolist() == expected
    assert (setups.shape, setups.dtype) == ((2, 3, 3), np.int64)


def test_setups_too_large_to_give_matter_only_if_they_are_wanted():
    model, shape = pose(BY_FAMILY).model, (10**5, 2)
    assert problem_data(model, shape, ["shop"]) == {"shop": "plain"}
    with pytest.raises(InputError, match="100,000 jobs are too many"):
        problem_data(model, shape)
