"""The rows, records and instance copies of other problems than the plain makespan."""

import csv
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from fsrun import catalogue
from fsrun.catalogue import Entry
from fsrun.problem.instance import Instance
from fsrun.problem.timetable import lateness
from fsrun.results.instances import keep_instances, kept_instance
from fsrun.results.records import Records
from fsrun.results.rows import in_own_unit
from support.examples import TOY, pretend_row, taillard
from support.problems import SETUPS, posed, row_of

ORDER = range(4)
DATES = np.array(
    ["2027-01-04T09:20", "2027-01-05T18:00", "NaT", "2027-01-03T12:00"], "datetime64[s]"
)
BY_FAMILY = {"setups": np.array([[[0, 0.25], [1.5, 0]]]), "families": np.array([0, 1, 1, 0])}


def test_a_sums_row_has_its_value_and_the_orders_makespan():
    # The jobs end at 11, 16, 23 and 25.
    weighted = replace(TOY, due=np.array([12, 9, 20, 8]), weight=np.array([1, 2.5, 1, 3]))
    row = row_of(posed(weighted, objective="weighted-tardiness"))
    assert (row["problem"], row["objective"]) == ("weighted tardiness", "weighted-tardiness")
    assert (row["value"], row["value_decimals"], row["decimals"]) == (715, 1, 0)
    shown = in_own_unit(row)
    assert (shown["value"], shown["start_value"], shown["trace_value"]) == (71.5, 71.5, [71.5])
    assert (shown["cmax"], shown["start_cmax"], shown["trace_cmax"]) == (25, None, None)


def test_a_row_names_the_finer_unit_that_a_date_needs():
    in_hours = replace(TOY, due=DATES, unit="h")
    row = row_of(posed(in_hours, objective="tardiness", plan_start="2027-01-04 06:00"))
    assert (row["unit"], row["cmax"]) == ("min", 25 * 60)


def test_published_values_are_those_of_the_runs_own_problem():
    row = row_of(posed("ta001", shop="blocking"))
    assert (row["value"], row["cmax"], row["start_cmax"], row["ub_best"]) == (1721,) * 3 + (1374,)
    assert row["ub_original"] is row_of(posed("ta001", shop="no-wait", objective="flowtime"))["rpd"]


def test_no_per_cent_is_taken_of_zero():
    entry = next(e for e in catalogue.entries(["vallada"]) if e.ub_best == 0)
    row = row_of(posed(entry.name, objective="tardiness"))
    assert (row["ub_best"], row["rpd"], row["value"] > 0) == (0, None, True)


def test_each_problem_keeps_its_own_record_and_only_the_plain_one_has_a_cmax(tmp_path):
    path, plain = tmp_path / "records.csv", taillard("ta051")

    def add(row, entry):
        Records(path).add(row, entry)
        with path.open() as file:
            return list(csv.DictReader(file))

    [before] = add(pretend_row(plain, "ig", 3840), catalogue.named("ta051"))
    for terms in ({"shop": "blocking"}, {"objective": "flowtime"}):
        instance = posed("ta051", **terms)
        entry = Entry("ta051", instance.fingerprint, 50, 20, 10**6, "A table")
        for value in (3000, 2000, 2500):
            first, *others = add(row_of(instance, bounds=entry) | {"value": value}, entry)
    assert {column: cell for column, cell in first.items() if column in before} == before
    found = [(row["problem"], row["cmax"], row["value"]) for row in others]
    assert found == [("blocking makespan", "", "2000"), ("flow time", "", "2000")]
    after = add(pretend_row(plain, "ig", 3839), catalogue.named("ta051"))
    assert [row["cmax"] for row in after] == ["", "", "3839"]


@pytest.mark.parametrize(
    ("figures", "terms"),
    [
        ({"setups": np.array(SETUPS)}, {}),
        ({"setups": np.array([[[1, 2, 3, 4]], [[0, 0, 1, 1]], [[2, 2, 2, 2]]])}, {}),
        ({"setups": np.array([[[1], [2], [3], [4]]])}, {"objective": "flowtime"}),
        (BY_FAMILY, {}),
        (BY_FAMILY | {"release": np.array([0, 1, 0, 0])}, {"ignore": "setups", "shop": "no-wait"}),
        ({"release": np.array([-2, 0.1, 0, 0])}, {"objective": "flowtime", "shop": "blocking"}),
        ({"weight": np.array([0.1, 1 / 3, 0, 7])}, {"objective": "weighted-flowtime"}),
        ({"due": np.array([12.125, np.nan, 3, 4])}, {}),
        ({"due": DATES, "unit": "h"}, {"plan_start": "2027-01-04 06:00"}),
        (
            {"due": DATES, "release": DATES[::-1], "unit": "h"} | BY_FAMILY,
            {"plan_start": "2027-01-04 06:00", "objective": "tardiness"},
        ),
    ],
)
def test_a_kept_copy_poses_the_same_problem(tmp_path, figures, terms):
    instance = posed(replace(TOY, **figures), **terms)
    keep_instances(tmp_path, [instance])
    kept = kept_instance(tmp_path, instance.fingerprint, "toy")
    assert (kept.fingerprint, kept.unit) == (instance.fingerprint, instance.unit)
    assert kept.model.plan_start == (datetime(2027, 1, 4, 6) if "plan_start" in terms else None)
    np.testing.assert_equal(lateness(kept, ORDER), lateness(instance, ORDER))


def test_a_benchmark_is_kept_only_for_what_the_catalogue_does_not_have(tmp_path):
    with_dates = Instance("mine", taillard("ta002").times, due=np.arange(20))
    known = [posed("ta001", shop="blocking"), posed("SDST10_ta001")]
    unknown = [posed("SDST10_ta031", objective="flowtime"), posed(with_dates)]
    keep_instances(tmp_path, known + unknown)
    sizes = {path.stem: path.stat().st_size for path in (tmp_path / "instances").iterdir()}
    assert (set(sizes), max(sizes.values()) < 2000) == ({i.fingerprint for i in unknown}, True)
    for instance in known + unknown:
        kept = kept_instance(tmp_path, instance.fingerprint, instance.name)
        assert kept.fingerprint == instance.fingerprint
