import csv
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fsrun.problem.instance import Instance
from fsrun.request.inputs import named_instances
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant, select_variants
from fsrun.solvers.solve import Solver
from support.examples import solved, taillard


def test_all_variants_match_an_independent_implementation():
    """The file sums each variant's Cmax over ta001–ta060, from a separate scalar C program."""
    with Path(__file__).with_name("reference_totals.csv").open() as file:
        expected = {row["variant"]: int(row["cmax_total"]) for row in csv.DictReader(file)}
    totals, variants = Counter(), select_variants(["starts", "thesis"])
    for instance in named_instances(["ta001-ta060"]):
        solver = Solver(instance, 0, Budget())
        totals.update({variant.name: solver.solve(variant).value for variant in variants})
    assert totals == expected


@pytest.mark.parametrize("unit", [50, 10**4, 10**7, 10**13])
def test_a_finer_time_unit_changes_the_lanes_but_not_the_order(unit):
    instance = taillard("ta011")
    plain, scaled = (solved(Instance("x", instance.times * k), "15dp3p") for k in (1, unit))
    assert (scaled["permutation"], scaled["cmax"]) == (plain["permutation"], plain["cmax"] * unit)


@pytest.mark.parametrize("times", [[[0]], [[7]], [[1, 2, 3]], [[1], [2], [2]], [[0, 0]] * 3])
def test_degenerate_shops_are_solved_optimally(times):
    for variant in ("neh", "mneh500", "6xe", "7jdp", "dpztdp5", "ig", "beam", "auto"):
        row = solved(Instance("tiny", np.array(times)), variant)
        assert (row["cmax"], row["optimal"]) == (np.sum(times), True)


def test_only_mneh_depends_on_the_seed():
    instance = taillard("ta061")

    def results(variant):
        return {tuple(solved(instance, variant, seed)["permutation"]) for seed in (1, 2, 3, 1)}

    assert [len(results(variant)) for variant in ("neh", "v3", "mneh2")] == [1, 1, 3]


def test_a_shared_start_shows_its_cost_in_every_result():
    solver = Solver(taillard("ta051"), 0, Budget(iterations=7))
    start, first, second = map(solver.solve, select_variants(["mneh500", "11e", "7dp"]))
    assert start.start_seconds == first.start_seconds == second.start_seconds > 0
    assert first.trace[: len(start.trace)] == start.trace
    assert (first.start_value, first.iterations) == (start.value, 7)


def test_a_shared_start_counts_against_the_time_limit():
    solver, variant = Solver(taillard("ta051"), 0, Budget(time_limit=1000)), parse_variant("11e")
    solver.starts[variant.start] = replace(
        solver.solve(parse_variant("mneh500")), start_seconds=1000
    )
    assert solver.solve(variant).iterations == 0


def test_a_timed_search_uses_its_time_and_traces_each_improvement():
    row = solved(taillard("ta051"), "11e", time_limit=0.3)
    assert row["start_seconds"] + row["search_seconds"] >= 0.3
    assert row["trace_seconds"] == sorted(row["trace_seconds"])
    assert row["trace_cmax"] == sorted(set(row["trace_cmax"]), reverse=True)
    assert row["trace_cmax"][-1] == row["cmax"] < row["start_cmax"]


def test_a_timed_search_ends_at_the_lower_bound():
    assert solved(Instance("x", np.array([[1, 5], [2, 5]])), "11e", time_limit=1e6)["optimal"]


def test_no_time_at_all_still_gives_a_schedule():
    row = solved(taillard("ta111"), "11e", time_limit=1e-9)
    assert (sorted(row["permutation"]), row["iterations"]) == (list(range(500)), 0)
