"""Stating a problem, by flags, by a config file and from Python."""

import json
import pickle
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

import fsrun as api
from fsrun.errors import InputError
from fsrun.request.inputs import posed_instances, split_list
from fsrun.request.sweep import Settings, resolve
from fsrun.request.terms import parse_terms
from support.examples import TOY, TOY_TEXT
from support.own_solvers import function
from support.problems import SETUPS, write_plan

FIRST, SECOND = "I_0,2_0,2_50_10_1", "I_0,2_0,2_50_10_2"


@pytest.fixture
def solve(fsrun):
    return lambda *words: fsrun("solve", "plan.json", "--variant", "neh", *words)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ({"objective": "lateness"}, "objective must be makespan, flowtime, .* not 'lateness'"),
        ({"shop": ["plain"]}, "shop must be plain, blocking or no-wait"),
        ({"plan_start": "04/01/2027"}, "bad plan start '04/01/2027'; write it as 2027-01-04"),
        ({"plan_start": "2027-01-04 06:00Z"}, "without a time zone"),
        ({"ignore": "setups,due"}, "must be setups or release, not 'due'"),
        ({"ignore": True}, "must be setups or release, not True"),
    ],
)
def test_bad_terms_are_refused(words, message):
    with pytest.raises(InputError, match=message):
        parse_terms(**words)


@pytest.mark.parametrize(
    ("given", "hour"),
    [
        ("2027-01-04", 0),
        ("2027-01-04 6:00", 6),
        (date(2027, 1, 4), 0),
        (datetime(2027, 1, 4, 6), 6),
    ],
)
def test_a_plan_start_may_be_text_or_a_date(given, hour):
    assert parse_terms(plan_start=given).plan_start == datetime(2027, 1, 4, hour)


def test_flags_lie_over_a_config_files_terms(tmp_path):
    config = tmp_path / "s.toml"
    write_plan(tmp_path / "plan.json", setups=SETUPS)
    config.write_text(
        'instances = "plan.json"\nobjective = "flowtime"\nshop = "blocking"\n'
        'plan_start = 2027-01-04 06:00:00\nignore = ["setups"]\n'
    )
    [instance] = resolve(Settings(), config).sweep.instances
    assert instance.model.label == "blocking flow time"
    assert instance.model.plan_start == datetime(2027, 1, 4, 6)
    [instance] = resolve(Settings(shop="plain", ignore=""), config).sweep.instances
    assert instance.model.label == "flow time with setups"


@pytest.mark.parametrize(
    ("ignore", "words"),
    [
        ("", "). Setups and release dates are used."),
        ("setups", "). Release dates are used. Setups are ignored."),
        ("release,setups", "). Setups and release dates are ignored."),
    ],
)
def test_the_read_line_tells_of_setups_and_release_dates(fsrun, ignore, words):
    write_plan(setups=SETUPS, release=[0, 3, 0, 0])
    messages = fsrun("sweep", "--instances", "plan.json", "--ignore", ignore, "--dry-run")[2]
    assert messages.splitlines()[0].endswith(words)


def test_due_dates_leave_the_plain_makespans_identity_alone(solve):
    write_plan(due=[1, 2, 3, 4], weight=[1, 1, 2, 2])
    row = json.loads(solve("--json")[1])
    assert (row["fingerprint"], row["problem"]) == (TOY.fingerprint, "makespan")


def test_setups_travel_once_and_in_their_narrowest_type():
    [instance] = posed_instances("SDST125_ta101")
    assert len(pickle.dumps(instance)) < 1.1 * instance.n**2 * instance.m


@pytest.mark.parametrize(
    "command",
    [
        "solve plan.json --variant 11e",
        "solve plan.json --variant exact[method=plain]",
        "sweep --instances ta001,plan.json --variants all,7DP",
        "sweep --instances plan.json --variants thesis",
        "hunt --instances plan.json --variant 11e",
        "prove --instances plan.json",
    ],
)
def test_what_is_only_for_the_plain_makespan_is_refused_with_the_cure(fsrun, command):
    write_plan(setups=SETUPS, release=[0, 3, 0, 0])
    status, _, messages = fsrun(*command.split())
    error = messages.splitlines()[-1]
    assert (status, Path("outputs").exists()) == (2, False)
    assert "only for the plain makespan, but the problem on plan is makespan with setups" in error
    assert error.endswith("or give --ignore setups,release")


def test_ignoring_is_not_offered_where_it_would_not_help(solve, fsrun):
    write_plan(setups=SETUPS)
    messages = fsrun("solve", "plan.json", "--variant", "11e", "--objective", "flowtime")[2]
    assert messages.endswith("use neh, ig, beam or auto\n")
    assert json.loads(solve("--ignore", "setups", "--json")[1])["fingerprint"] == TOY.fingerprint


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--instances ta001 --shop blocking", ["Variants: neh ig beam auto\n", "4 tasks: 0"]),
        ("--instances ta001 --shop no-wait --variants neh*,thesis", ["Variants: neh\n"]),
        ("--instances toy.txt,plan.json --seeds 0-1", ["154 tasks: 0 stored, 154 to run"]),
        ("--instances toy.txt,plan.json --variants ?e", ["Instances: toy\n", "5 tasks: 0"]),
    ],
)
def test_sets_and_globs_mean_the_variants_that_apply(fsrun, words, expected):
    write_plan(setups=SETUPS)
    Path("toy.txt").write_text(TOY_TEXT)
    status, text, _ = fsrun("sweep", *words.split(), "--dry-run")
    assert (status, [part for part in expected if part not in text]) == (0, [])


@pytest.mark.parametrize(
    "items",
    [
        [FIRST, SECOND, "ta001", "I_0,6_1_350_50_5", "50x20"],
        [f"{FIRST}-{SECOND}", "I_0,2_*", "i_0,*", "*_0,6_50_*", "I_?,?_1_*", "I_0,[24]_*"],
        [f"data/{FIRST}.txt", f"all.txt#{SECOND}", "I_*", "20x5"],
        ["plan_0", "2_b.csv", "inst_0", "50x20", "*_10_*", "*_20_*", "*.txt"],
    ],
)
def test_only_the_commas_of_tardiness_names_do_not_part_a_list(items):
    assert split_list(",".join(items), "instances") == items


def test_tardiness_names_work_in_flags_and_config_files(fsrun):
    Path("s.toml").write_text(f'instances = "{FIRST},{SECOND}"\n')
    Path("list.toml").write_text(f'instances = ["{FIRST}", "{SECOND}"]\n')
    for words in (
        ("--config", "s.toml"),
        ("--config", "list.toml"),
        ("--instances", f"{FIRST}-{SECOND}"),
        ("--instances", "I_0,2_0,2_50_10_[12]"),
    ):
        assert f"Instances: {FIRST} {SECOND}\n" in fsrun("sweep", *words, "--dry-run")[1]


def test_a_folder_named_like_a_newer_collection_is_still_read(fsrun):
    Path("vallada").mkdir()
    Path("vallada/toy.txt").write_text(TOY_TEXT)
    assert "Instances: toy\n" in fsrun("sweep", "--instances", "vallada", "--dry-run")[1]


def test_a_solver_that_sees_only_the_times_draws_a_warning_on_other_problems(fsrun):
    mine = function("return range(len(times))")
    sweep = "sweep", "--instances", "ta001", "--variants", mine, "--dry-run"
    assert "warning" not in fsrun(*sweep)[2]
    assert f"warning: {mine}" in fsrun(*sweep, "--shop", "blocking")[2]
    with pytest.warns(UserWarning, match=mine):
        assert api.solve("ta001", mine, objective="flowtime").value == 18286


def test_python_gives_the_late_jobs_of_a_makespan():
    instance = api.Instance("toy", TOY.times, due=np.array([100, 100, 5, np.nan]))
    result = api.solve(instance, "neh")
    assert (result.value, result.objective, result.shop) == (result.cmax, "makespan", "plain")
    assert (result.late_jobs, api.solve(TOY, "neh").late_jobs) == ([2], None)
    with pytest.raises(InputError, match="11e is only for the plain makespan"):
        api.solve(instance, "11e", objective="tardiness")
