"""Grids, targets and tuning keep their spelling, as stored names and labels depend on it."""

import json
import re

import pytest

import fsrun as api

FLAGS = {
    "sweep": "vary target",
    "solve": "target",
    "tune": "variant vary instances test-instances trials seeds test-seeds seed workers out config "
    "iterations time-limit time-factor clock objective shop address token-file",
}


@pytest.mark.parametrize("command", FLAGS)
def test_help_lists_every_flag(fsrun, command):
    listed = re.findall(r"--([a-z-]+)", fsrun(command, "--help")[1])
    assert set(FLAGS[command].split()) <= set(listed)


def test_stored_names_and_labels(fsrun):
    name = (
        "tabu[tenure=1,scale=machines,short_tenure=12,short_percent=50,reach=dp,extra_steps=2,"
        "iterations=9,start=neh]"
    )
    words = ["--variant", name, "--time-limit", "2m", "--target", "1.50%", "--json"]
    row = json.loads(fsrun("solve", "ta001", *words)[1])
    assert (row["variant"], row["budget"]) == (name, "time-limit=120,target=1.5%")
    assert (row["target"], row["value"]) == (1297, 1286)


def test_python_tunes():
    assert {"tune", "Tuned"} <= set(api.__all__)
    with pytest.raises(api.InputError, match="no parameter 'e'"):
        api.tune("ig", {"e": range(1, 9)}, "20x5", trials=3)
