"""Instances as separate words, and times with units."""

import json
from pathlib import Path

import pytest

import fsrun as api
from fsrun.request.inputs import parse_seconds
from fsrun.solvers.budget import Budget
from support.examples import as_text, generated


def test_solve_takes_what_a_shell_glob_gives(fsrun):
    files = ["a,b.txt", "line 2.txt", "c[1].txt"]
    for seed, file in enumerate(files, 1):
        Path(file).write_text(as_text(generated(4, 3, seed)))
    text = fsrun("solve", *files[:2], "--variant", "neh", "ta001,ta002", files[2], "--json")[1]
    names = [json.loads(line)["instance"] for line in text.splitlines()]
    assert names == ["a,b", "line 2", "ta001", "ta002", "c[1]"]
    assert fsrun("solve", "ta001", *files, "--schedule", "line 2.txt")[0] == 2
    assert "name an instance" in fsrun("solve")[2]


@pytest.mark.parametrize(
    ("spellings", "label"),
    [
        ([120, 120.0, "120", "2m", "120s", "1m60s", "1.2e2"], "time-limit=120"),
        ([1.8, "0.03m", "1800ms", "1s800ms"], "time-limit=1.8"),
        ([0.5, ".5", ".5s"], "time-limit=0.5"),
    ],
)
def test_equal_time_limits_have_one_label(spellings, label):
    assert {Budget(time_limit=parse_seconds(each)).label for each in spellings} == {label}


def test_flags_and_config_files_take_units(fsrun):
    Path("c.toml").write_text('time_limit = "2m"\nsolver_timeout = "1h"')
    assert "time-limit=120 " in fsrun("sweep", "--config", "c.toml", "--dry-run")[1]
    assert "time-limit=5 " in fsrun("sweep", "--time-limit", "5s", "--dry-run")[1]


@pytest.mark.parametrize("text", ["5x", "", "m", "0s", "-1", "nan", "2 minutes"])
def test_bad_time_limits(text):
    with pytest.raises(api.InputError, match=r"time.limit"):
        api.solve("ta001", time_limit=text)
