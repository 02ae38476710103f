from dataclasses import replace

import numpy as np
import pytest

from fsrun.analysis.report.section import Section
from fsrun.problem.model import Model, Objective
from fsrun.request.inputs import named_instances
from support.examples import TOY, solved, taillard
from support.reports import columns_of, comparisons, save, traced

FIRST = taillard("ta001")  # best 1278
TIMED = {"budget": "time-limit=2"}


def table_of(folder, rows, instances=()):
    [comparison] = comparisons(save(folder, rows, instances=instances))
    return Section(comparison).tables.get("primal-integral")


def integrals(table):
    columns = columns_of(table)
    return dict(zip(columns["variant"], columns["integral %"], strict=True))


def test_it_is_the_area_under_the_gap_up_to_the_limit(tmp_path):
    traces = {
        "steady": {0.1: 1420, 0.5: 1300, 1.5: 1278},
        "stops early": {0.1: 1420},
        "goes on late": {0.1: 1420, 2.5: 1278},
        "once": {1.0: 1278},
        "too late": {3.0: 1278},
    }
    rows = [traced(FIRST, name, trace) | TIMED for name, trace in traces.items()]
    rows[3]["solver_hash"] = "abc"
    table = table_of(tmp_path, rows)
    assert integrals(table) == pytest.approx(
        {
            "steady": 50 * (0.1 + 0.4 * 0.1 + 22 / 1300),
            "stops early": 14.5,
            "goes on late": 14.5,
            "once": 50,
            "too late": 100,
        }
    )
    assert columns_of(table)["waiting %"] == pytest.approx([5, 5, 5, 50, 100])
    assert columns_of(table)["final %"] == pytest.approx([0, 0, 10, 0, 0])
    assert "Only a final result came from once, so" in table.note


def test_it_agrees_with_sampling_the_traces_of_real_runs(tmp_path):
    rows = [
        solved(instance, "ig", seed, iterations=30) | {"budget": "time-factor=0.02"}
        for instance, seeds in zip(named_instances(["ta031", "ta051"]), (1, 3), strict=True)
        for seed in range(seeds)
    ]
    sampled = {}
    for row in rows:
        limit = row["n"] * row["m"] / 2 * 0.02 / 1000
        gaps = np.ones(1_000_000)
        for seconds, value in zip(row["trace_seconds"], row["trace_value"], strict=True):
            gaps[round(len(gaps) * seconds / limit) :] = 1 - row["ub_best"] / value
        sampled.setdefault(row["instance"], []).append(100 * gaps.mean())
    expected = np.mean([np.mean(values) for values in sampled.values()])
    assert integrals(table_of(tmp_path, rows))["ig"] == pytest.approx(expected, abs=1e-3)


def test_a_best_value_of_zero_still_tells_near_from_far(tmp_path):
    late = replace(
        TOY, model=Model(objective=Objective.TARDINESS, due=np.full(4, 20.0))
    )  # work: 41
    rows = [traced(late, name, {0: v, 1: 0}) | TIMED for name, v in (("near", 1), ("far", 41))]
    found = integrals(table_of(tmp_path, rows, [late]))
    assert found == pytest.approx({"near": 50 / 42, "far": 25})


def test_a_record_is_the_best_known_value(tmp_path):
    rows = [traced(FIRST, name, {0: v}) | TIMED for name, v in (("a", 1200), ("b", 1250))]
    assert integrals(table_of(tmp_path, rows)) == pytest.approx({"a": 0, "b": 4})


def test_a_run_loses_nothing_by_stopping_at_its_target(tmp_path):
    aim = {"budget": "time-limit=2,target=1350", "target": 1350}
    rows = [traced(FIRST, name, {0: 1500, 1: v}) | aim for name, v in (("a", 1350), ("b", 1278))]
    assert integrals(table_of(tmp_path, rows)) == pytest.approx({"a": 5, "b": 5})


def test_there_is_none_without_a_time_limit(tmp_path):
    assert table_of(tmp_path, [traced(FIRST, "a", {1: 1300})]) is None
