"""Stored runs that must not be ranked without a word: starved, late, or of older code."""

from pathlib import Path

import pytest

import fsrun as api
from fsrun.results.fairness import Flaw, flaw_of
from fsrun.solvers.greedy import Greedy
from fsrun.system.machine import usable_cpus
from support.examples import solved, store_in, taillard
from support.processes import stored

SWEEP = "sweep", "--instances", "ta051", "--variants", "ig,11e", "--seeds", "0-2", "--out", "out"


def timed(variant, seed, cpu=1.0, answered=0.5, seconds=1.0):
    times = {"start_seconds": 0, "search_seconds": seconds, "cpu_seconds": cpu}
    row = solved(taillard("ta051"), seed=seed) | times
    return row | {"variant": variant, "budget": "time-limit=1", "trace_seconds": [answered]}


@pytest.mark.parametrize(
    ("times", "flaw"),
    [
        ({"cpu": 0.9}, None),
        ({"cpu": 0.37}, Flaw.STARVED),
        ({"cpu": 0.01, "seconds": 0.04, "answered": 0.04}, None),
        ({"seconds": 3.0}, None),
        ({"answered": 1.1, "seconds": 1.1}, None),
        ({"answered": 1.7, "seconds": 1.7, "cpu": 0}, Flaw.OVERRAN),
    ],
)
def test_what_counts_as_unfair(times, flaw):
    assert flaw_of(timed("ig", 0, **times), 1) is flaw


@pytest.mark.usefixtures("engine", "charts")
def test_unfair_runs_are_named_and_can_be_run_again(fsrun):
    rows = [timed("ig", 0, cpu=0.2), timed("ig", 1), timed("ig", 2, answered=2, seconds=2)]
    store_in(Path("out")).add([*rows, *(timed("11e", seed) for seed in range(3))], [])
    before = stored(Path("out"))
    sweep = *SWEEP, "--time-limit", 1
    for text in (fsrun(*sweep)[1], fsrun("report", "out", "--export", "tables")[1]):
        assert "1 of 6 runs got less than 80% of the time limit as CPU time: 1 of ig" in text
        assert "1 of 6 runs overran the time limit before answering: 1 of ig" in text
        assert "--rerun-unfair" in text
    for file in ("out/report.html", "tables/ranking.md"):
        assert "overran the time limit" in Path(file).read_text()
    with pytest.warns(UserWarning, match="1 of 6 runs overran"):
        api.sweep("ig,11e", "ta051", seeds="0-2", time_limit=1, out="out")

    assert "4 stored, 2 to run" in fsrun(*sweep, "--rerun-unfair", "--dry-run")[1]
    assert "Ran 2 tasks" in fsrun(*sweep, "--rerun-unfair", "--workers", 1)[1]
    after = stored(Path("out"))
    assert (after[:6], sorted(row["seed"] for row in after[6:])) == (before, [0, 2])
    report = fsrun("report", "out")[1]
    assert "Left out 2 runs that the same folder has run again since" in report
    assert "overran" not in report


@pytest.mark.filterwarnings("ignore:Unfair")
def test_python_gets_the_last_run_of_each_task(tmp_path):
    store_in(tmp_path).add([timed("ig", 0, cpu=0.2), timed("ig", 0, cpu=0.99)], [])
    rows = api.sweep("ig", "ta051", time_limit=1, out=tmp_path)
    assert rows["cpu_seconds"].to_pylist() == [0.99]


def test_too_many_workers_draw_a_warning_before_a_timed_sweep(fsrun):
    crowded = *SWEEP[:5], "--seeds", "0-999", "--workers", usable_cpus() + 1, "--dry-run"
    assert "--clock cpu" in fsrun(*crowded, "--time-limit", 1)[2]
    for fair in ((), ("--time-limit", 1, "--clock", "cpu")):
        assert "warning" not in fsrun(*crowded, *fair)[2]


def test_a_new_revision_runs_again_and_is_ranked_alone(fsrun, monkeypatch):
    def run_all():
        return [solved(taillard("ta051"), v, seed) for v in ("ig", "11e") for seed in range(3)]

    store_in(Path("out")).add(old := run_all(), [])
    assert "6 stored, 0 to run" in fsrun(*SWEEP, "--dry-run")[1]
    monkeypatch.setattr(Greedy, "revision", Greedy.revision + 1)
    _, plan, messages = fsrun(*SWEEP, "--dry-run")
    assert "3 stored, 3 to run" in plan
    assert "ig has changed; leaving out 3 stored runs" in messages
    store_in(Path("out")).add(run_all()[:3], [])
    assert "6 stored, 0 to run" in fsrun(*SWEEP, "--dry-run")[1]
    assert "Left out 3 runs of earlier versions of ig" in fsrun("report", "out")[1]
    assert [row["solver_hash"] for row in stored(Path("out"))[:6]] == [
        r["solver_hash"] for r in old
    ]
