import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import fsrun as api
from fsrun.request.axes import Choice, Range, parse_axes
from fsrun.request.variants import choose_variants, one_variant
from fsrun.request.varying import space_of
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.hosts import end_hosts
from support.own_solvers import command, function, write


@pytest.fixture
def planned(fsrun):
    def variants(words):
        status, text, messages = fsrun("sweep", "--instances", "ta001", "--dry-run", *words.split())
        assert status == 0, messages
        return text.splitlines()[1].removeprefix("Variants: ")

    yield variants
    end_hosts()


def test_words_and_python_values_give_the_same_axes():
    axes = [
        Choice("d", (2, 4, 5, 6)),
        Range("k", -1, 8, is_whole=True),
        Range("t", 0.1, 2.0, is_whole=False),
        Choice("mode", ("a", "../b", True, 1)),
    ]
    assert parse_axes(["d=2, 4..6,2", "k=-1..8", "t=.1..2", "mode=a,../b,true,1,1.0"]) == axes
    given = {"d": np.array([2, 4, 5, 6]), "k": range(-1, 9), "t": "0.1..2"}
    assert parse_axes(given | {"mode": ["a", "../b", True, 1]}) == axes


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("ig --vary d=2,4 --vary t=0.4,0.7", "ig[t=0.4] ig ig[d=4,t=0.4] ig[d=4]"),
        ("ig --vary D=3..4,3 --vary t=1,1.0", "ig[d=3,t=1] ig[d=4,t=1]"),
        ("ig --vary t=1..2", "ig[t=1] ig[t=2]"),
        (
            "neh,ig,tabu --vary d=3 --vary reach=DP,jdp",
            "neh ig[d=3] tabu[reach=dp] tabu[reach=jdp]",
        ),
        ("ig[t=1] --vary d=3,4", "ig[d=3,t=1] ig[d=4,t=1]"),
        ("ig[d=2],ig[d=4],ig --vary d=3,4", "ig ig[d=4] ig[d=3]"),
    ],
)
def test_grids(planned, words, expected):
    assert planned(f"--variants {words}") == expected


@pytest.mark.parametrize("vary", ['vary = "d=3,4"', 'vary = ["d=3..4"]', "[vary]\nd = [3, 4]"])
def test_a_config_file_has_a_grid_and_flags_replace_it(planned, vary):
    write("c.toml", f'variants = "ig"\n{vary}')
    assert planned("--config c.toml") == "ig[d=3] ig[d=4]"
    assert planned("--config c.toml --vary t=1") == "ig[t=1]"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("ig --vary d", "write it as d=2,4,6"),
        ("ig --vary d=", "d has no values"),
        ("ig --vary d=8..1", "did you mean 1..8?"),
        ("ig --vary d=1-8", "write it as d=1..8"),
        ("ig --vary d=1..", "bad range"),
        ("ig --vary d=1...8", "bad range"),
        ("ig --vary d=a..b", "bad range"),
        ("ig --vary t=0..1e999", "bad range"),
        ("ig --vary d=0..3", "d must be a whole number from 1 to 1000, not '0'"),
        ("ig --vary t=0.1..2.0", "endlessly many values"),
        ("ig --vary d=2,t=1", "a --vary of its own"),
        ("ig --vary d=2 --vary d=3", "varied twice"),
        ("ig --vary d=2 --vary D=3", "varied twice"),
        ("ig --vary dd=2", "ig has no parameter 'dd'; did you mean 'd'?"),
        ("neh --vary d=2", "`fsrun variants` lists"),
        ("thesis --vary tenure=2", "vary tabu"),
        ("ig[d=2] --vary d=3", "already set in ig[d=2]"),
        ("ig --vary d=1..999999999999", "limit of 100,000 values"),
        ("tabu --vary tenure=1..9999 --vary extra_steps=1..9999", "limit of 20,000,000"),
        ("ig --vary d=1..999 --vary t=1..999 --instances ta001", "998,001 settings"),
        ("mine.py:solve --vary kk=1", "did you mean 'k'?"),
        ("mine.py:solve --vary k=[1]", "k cannot be [1]"),
    ],
)
def test_a_bad_grid_gets_one_line(fsrun, words, message):
    function("pass", "times, seed, budget, k=1")
    status, _, messages = fsrun("sweep", "--variants", *words.split())
    assert (status, len(messages.splitlines())) == (2, 1)
    assert message in messages
    assert not Path("outputs").exists()


def test_own_solvers_vary_what_they_take(planned):
    name = function("pass", "times, seed, budget, k, mode='a'")
    command("", "{depth}")
    Path("s.toml").write_text(Path("s.toml").read_text() + "parameters = { depth = 1 }")
    words = f"--config s.toml --variants {name}[mode=b],mine --vary k=1,2 --vary depth=1"
    assert planned(words) == f"{name}[k=1,mode=b] {name}[k=2,mode=b] mine[depth=1]"
    function("pass", "*usual, k=1")
    assert planned(f"--variants {name} --vary k=3") == f"{name}[k=3]"
    function("pass", "times, seed, budget, **more")
    assert planned(f"--variants {name} --vary any=x") == f"{name}[any=x]"


def test_a_setting_is_the_variant_that_its_name_gives(planned):
    name = function("pass", "times, seed, budget, k=2, t=0.5, start=None")
    space = pickle.loads(pickle.dumps(space_of(name, parse_axes(["t=0..1", "k=1..3"]), Budget())))
    assert space.axes == (Range("t", 0, 1, is_whole=False), Range("k", 1, 3, is_whole=True))
    assert space.defaults == {"k": 2, "t": 0.5}
    assert space.variant({"t": 0.25, "k": 3}) == one_variant(f"{name}[k=3,t=.25]", Budget())
    assert space.variant({}) == one_variant(name, Budget())


@pytest.mark.usefixtures("engine")
def test_a_grid_from_python_runs_each_setting(planned):
    def turned(times, seed, budget, by=0):
        return np.roll(range(len(times)), -by)

    rows = api.sweep(turned, "ta001", vary={"by": range(3)}, workers=1).to_pylist()
    firsts = {row["variant"]: row["permutation"][0] for row in rows}
    assert firsts == {f"turned[by={by}]": by for by in range(3)}


def test_an_own_solver_may_be_called_tabu(fsrun, planned):
    name = function("return range(len(times))", "times, seed, budget, tenure=1")
    write("sub/s.toml", f'[solvers.tabu]\nfunction = "{name}"\nfolder = ".."')
    words = "solve ta001 --config sub/s.toml --variant tabu[tenure=11] --json"
    row = json.loads(fsrun(*words.split())[1])
    assert (row["variant"], row["cmax"]) == ("tabu[tenure=11]", 1448)

    def tabu(times, seed, budget): ...

    own, built_in = choose_variants([tabu, "tabu"])
    assert (own.name, built_in.name) == (f"tabu@{own.own.hash[:6]}", "tabu")
