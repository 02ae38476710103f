"""Whole sweeps and hunts on other problems than the plain makespan."""

import csv
from pathlib import Path

import pytest

import fsrun as api
from fsrun.problem.checker import score
from support.examples import TOY_TEXT
from support.problems import FIGURES, best_order, posed, write_plan


@pytest.mark.usefixtures("engine")
def test_a_sweep_of_mixed_problems_runs_what_applies_resumes_and_verifies(fsrun):
    write_plan(**FIGURES)
    Path("toy.txt").write_text(TOY_TEXT)
    sweep = "sweep", "--instances", "toy.txt,plan.json", "--variants", "neh*,beam", "--out", "out"
    status, text, _ = fsrun(*sweep, "--workers", 1)
    assert (status, text.count("Problem: ")) == (0, 2)
    assert "Nothing to run: all 6 results" in fsrun(*sweep)[1]

    terms = {"objective": "weighted-tardiness", "ignore": ["release"]}
    [row] = api.sweep("beam", "plan.json", workers=1, out="out", **terms).to_pylist()
    instance = posed("plan.json", **terms)
    assert row["value"] == score(instance, best_order(instance)).value
    result = api.solve("plan.json", "beam", **terms)
    assert (result.value, result.objective) == (row["value"] / 10, "weighted-tardiness")
    Path("plan.json").unlink()
    assert "7 valid, 0 invalid, 0 unchecked" in fsrun("verify", "out")[1]


@pytest.mark.usefixtures("engine")
def test_a_hunt_improves_another_problems_order_and_goes_on_from_its_own_record(fsrun):
    order = " ".join(map(str, range(50)))
    Path("start.csv").write_text(f"instance,source,permutation\nta051,Theirs,{order}")
    Path("bounds.csv").write_text("instance,flowtime\nta051,200000")
    hunt = "hunt --instances ta051 --objective flowtime --shop blocking --bounds bounds.csv"
    hunt += " --variant ig --duration 0.3s --workers 1 --out out"
    status, text, _ = fsrun(*hunt.split(), "--start-from", "start.csv")
    assert (status, "beat the best published value for blocking flow time" in text) == (0, True)
    with Path("out/records.csv").open() as file:
        [record] = csv.DictReader(file)
    runs = api.load_results("out").to_pylist()
    start = score(posed("ta051", objective="flowtime", shop="blocking"), range(50)).value
    assert (runs[0]["start_value"], record["cmax"]) == (start, "")
    assert record["started_from"] == f"Theirs (Flow time {start})"

    assert fsrun(*hunt.split())[0] == 0
    assert api.load_results("out")["start_value"][len(runs)].as_py() == int(record["value"])
    assert fsrun("verify", "out/records.csv")[0] == 0
