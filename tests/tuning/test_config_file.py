"""`tuned.toml`, read from another folder, asks for the very runs of the test."""

import importlib
import sys
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from fsrun import Instance
from fsrun.engine.tuning.resuming import resumed
from fsrun.request import sweep
from fsrun.request.terms import parse_terms
from fsrun.solvers.budget import Budget
from fsrun.tuning.config_file import write_config
from fsrun.tuning.verdict import verdict_of
from support.tunings import PLANTED, pretending, really, request_of, rows_of

pytestmark = pytest.mark.filterwarnings("ignore:No gain can be significant")
WORKSHOP = Path(__file__).parents[2] / "configs" / "examples" / "workshop.xlsx"
FLAT = pretending(lambda *_: 10**6)
SOLVERS = """
[solvers.function]
function = "planted.py:solve"
parameters = { b = 3 }

[solvers.command]
command = ["{python}", "-S", "print.py", "{a}"]
parameters = { a = 1 }
"""
PRINT = "import sys; a = int(sys.argv[1]); print(*range(a, 20), *range(a))"


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    (project := tmp_path / "my [project]").mkdir()
    monkeypatch.chdir(project)
    for name, text in {"planted.py": PLANTED, "solvers.toml": SOLVERS, "print.py": PRINT}.items():
        Path(name).write_text(text)


def tuned_and_swept(monkeypatch, run=really, **options):
    """The config's contents, and the sweep that it asks for."""
    request = request_of(**{"instances": "ta001-ta004", "seeds": "0"} | options)
    with resumed(request.question, Path("out")) as (history, store):
        rows_of(history, run, store=store)
        config = write_config(request, history, verdict_of(history), store).absolute()
    monkeypatch.chdir(config.anchor)
    asked = sweep.resolve(sweep.Settings(), config).sweep
    test = history.question.test
    assert [one.fingerprint for one in asked.instances] == [i.fingerprint for i in test.instances]
    assert (asked.seeds, asked.budget) == (test.seeds, history.question.budget)
    meant = dict.fromkeys([history.variant_of(history.winner), history.question.defaults])
    assert [(v.search, v.own) for v in asked.variants] == [(v.search, v.own) for v in meant]
    return tomllib.loads(config.read_text("utf-8")), asked


@pytest.mark.parametrize("variant", ["planted.py:solve[b=3]", "planted:solve[b=3]", "function"])
def test_own_functions_are_found(monkeypatch, variant):
    options = {"variant": variant, "vary": ["a=1,6"], "config": Path("solvers.toml")}
    config, asked = tuned_and_swept(monkeypatch, **options)
    assert [variant.own.parameters for variant in asked.variants] == [
        {"a": 6, "b": 3},
        {"a": 1, "b": 3},
    ]
    assert "[a=6" in config["variants"][0]


def test_a_command_runs_in_its_own_folder(monkeypatch):
    project = Path.cwd()
    options = {"variant": "command", "vary": ["a=1..6"], "config": Path("solvers.toml")}
    _, asked = tuned_and_swept(monkeypatch, **options)
    assert asked.variants[0].own.program.folder == project


def config_of_object(monkeypatch, wrap=lambda function: function):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.delitem(sys.modules, "planted", raising=False)
    request = request_of(wrap(importlib.import_module("planted").solve), ["a=6"], "ta001-ta004")
    with resumed(request.question, Path("out")) as (history, store):
        rows_of(history, really, store=store)
        return write_config(request, history, verdict_of(history), store), history


@pytest.mark.parametrize("idle", ["b", "5", np.inf, None])
def test_a_partial_keeps_its_arguments(monkeypatch, idle):
    config, _ = config_of_object(monkeypatch, lambda solve: partial(solve, a=40, b=3, idle=idle))
    variants = sweep.resolve(sweep.Settings(), config).sweep.variants
    assert [v.own.parameters for v in variants] == [{"a": a, "b": 3, "idle": idle} for a in (6, 40)]


def test_a_partial_that_cannot_be_written_down_is_not_named_as_the_plain_function(monkeypatch):
    with pytest.warns(UserWarning, match="cannot hold the arguments that are bound to solve"):
        config, _ = config_of_object(monkeypatch, lambda solve: partial(solve, idle=[1, 2]))
    assert "planted.py" not in config.read_text("utf-8")


def test_a_function_object_is_named_by_its_file(monkeypatch):
    config, history = config_of_object(monkeypatch)
    variants = sweep.resolve(sweep.Settings(), config).sweep.variants
    assert variants[0].name == f"planted.py:{history.winner.name}"


def test_defaults_that_win_are_spelled_out(monkeypatch):
    config, _ = tuned_and_swept(monkeypatch, FLAT, vary=["d=2"], budget=Budget(iterations=3))
    assert config["variants"] == ["ig[d=2]"]


def test_the_problem_and_the_users_instances_go_with_it(monkeypatch):
    options = {"instances": "I_0,4_0,6_50_10_1", "test_instances": str(WORKSHOP)}
    terms = parse_terms("tardiness", plan_start="2027-01-04 06:00")
    config, asked = tuned_and_swept(monkeypatch, FLAT, terms=terms, **options)
    assert config["objective"] == "tardiness"
    assert asked.instances[0].model.setups


def test_instances_that_were_in_no_file_go_with_it(monkeypatch):
    tables = list(np.random.default_rng(0).integers(1, 99, (4, 12, 3)) / 10)
    options = {"variant": "planted.py:solve", "vary": ["a=6", "b=3"], "instances": tables}
    config, _ = tuned_and_swept(monkeypatch, **options)
    assert len(config["instances"]) == 2


def test_own_instances_keep_their_names(monkeypatch):
    names = ["week 1", "plant.v2#3", "a,b [old]", "north/south"]
    tables = np.random.default_rng(0).integers(1, 99, (4, 12, 3))
    shops = list(map(Instance, names, tables))
    _, asked = tuned_and_swept(monkeypatch, FLAT, test_instances=shops)
    assert [one.name for one in asked.instances] == [*names[:3], "north-south"]


def test_an_unfair_test_is_noted(monkeypatch):
    run = pretending(
        lambda search, *_: 9000 - 100 * search.d,
        lambda search, instance: 10.0 if search.d == 5 and instance.n == 50 else 1.0,
    )
    out, options = Path("out").absolute(), {"vary": ["d=5"], "budget": Budget(time_limit=1)}
    tuned_and_swept(monkeypatch, run, test_instances="50x5", **options)
    assert "# The test was unfair: ig[d=5] overran" in (out / "tuned.toml").read_text("utf-8")


def test_defaults_that_are_left_to_the_solver_have_no_brackets(monkeypatch):
    Path("open.py").write_text(
        "import planted\ndef solve(times, seed, budget, **more):\n"
        "    return planted.solve(times, seed, budget, more.get('a', 6), 3)"
    )
    config, _ = tuned_and_swept(monkeypatch, variant="open.py:solve", vary=["a=40,50"])
    assert [Path(word).name for word in config["variants"]] == ["open.py:solve"]


@pytest.mark.parametrize(
    ("instances", "terms"),
    [
        ("SDST50_ta001,SDST50_ta002", parse_terms("flowtime")),
        ("SDST50_ta001,SDST50_ta002", parse_terms(ignore="setups")),
        ("ta001,ta002", parse_terms("flowtime", "blocking")),
        ("ta001,ta002", parse_terms(shop="no-wait")),
    ],
)
def test_benchmarks_keep_their_names_on_any_problem(monkeypatch, instances, terms):
    config, _ = tuned_and_swept(monkeypatch, FLAT, instances=instances, terms=terms)
    assert "ta00" in config["instances"][0]
