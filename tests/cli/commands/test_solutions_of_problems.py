"""`verify` and `--start-from` on other problems than the plain makespan."""

import json
from pathlib import Path

import pytest

from fsrun.catalogue import Entry
from fsrun.problem.checker import score
from fsrun.request.inputs import given_starts
from fsrun.results.rows import in_own_unit
from fsrun.results.schedules import as_rows, operations
from fsrun.results.spreadsheets import as_csv
from support.examples import TOY, generated
from support.problems import FIGURES, best_order, posed, row_of, save, write_plan

# On ta001, this order has a Cmax of 1448 and a flow time of 18286; with blocking, 1721 and 20209.
ORDER = " ".join(map(str, range(1, 21)))
ORDER_OF_50 = " ".join(map(str, range(50)))
PROBLEMS = [
    {},
    {"objective": "weighted-tardiness"},
    {"objective": "flowtime", "shop": "blocking", "ignore": "setups"},
    {"shop": "no-wait", "ignore": "setups,release"},
    {"ignore": "setups,release"},
]


@pytest.fixture
def plans(fsrun):
    write_plan(**FIGURES)
    return [posed("plan.json", **terms) for terms in PROBLEMS]


def as_json(rows):
    return "\n".join(json.dumps(in_own_unit(row), default=str) for row in rows)


def test_a_folder_of_many_problems_stands_alone(fsrun, plans):
    instances = [
        *plans,
        posed("ta001", shop="blocking"),
        posed("SDST50_ta001", objective="flowtime"),
    ]
    save("out", instances, list(map(row_of, instances)))
    Path("plan.json").unlink()
    status, text, _ = fsrun("verify", "out")
    assert (status, "7 valid, 0 invalid, 0 unchecked" in text) == (0, True)
    for line, instance in zip(text.splitlines()[1:], instances, strict=False):
        assert f" {instance.model.label}  " in line
    assert "valid, 347 above" in text


def test_json_knows_its_problems(fsrun, plans):
    rows = [*map(row_of, plans), row_of(posed("ta001", shop="no-wait", objective="flowtime"))]
    Path("s.json").write_text(as_json(rows))
    assert "6 valid" in fsrun("verify", "s.json", "--instances", "plan.json")[1]
    write_plan(**FIGURES | {"due": [1, 2, 3, 4]})
    status, text, _ = fsrun("verify", "s.json", "--instances", "plan.json")
    assert (status, "5 valid, 0 invalid, 1 unchecked" in text) == (1, True)
    assert "it is for other times, dates or setups" in text


@pytest.mark.parametrize(
    ("table", "flags", "verdict"),
    [
        (ORDER, "--instances ta001 --objective flowtime", "18286 14033"),
        (f"instance,cmax,permutation\nta001,1721,{ORDER}", "--shop blocking", "valid, 347 above"),
        (f"instance,cmax,permutation\nta001,1721,{ORDER}", "", "claims Cmax 1721, but gives 1448"),
        (f"instance,value,permutation\nta001,18286,{ORDER}", "", "claims Cmax 18286, but"),
        (
            f"instance,cmax,flowtime,permutation\nta001,1448,18000,{ORDER}",
            "--objective flowtime",
            "claims Flow time 18000, but gives 18286",
        ),
        (
            f"instance,objective,cmax,value,permutation\nta001,flowtime,1448,20209,{ORDER}",
            "--shop blocking",
            "claims Cmax 1448, but gives 1721",
        ),
        (
            f"instance,problem,value,permutation\nta001,blocking flow time,20209,{ORDER}",
            "",
            "1 valid",
        ),
        (f"instance,problem,cmax,permutation\nSDST10_ta001,makespan,1448,{ORDER}", "", "170 above"),
        (f"instance,cmax,permutation\nSDST10_ta001,1535,{ORDER}", "", "valid, 205 above"),
        (
            f'instance,value,permutation\n"I_0,2_0,2_50_10_1",12105,{ORDER_OF_50}',
            "--objective tardiness",
            "12105 1871",
        ),
    ],
)
def test_columns_or_else_flags_give_the_problem(fsrun, table, flags, verdict):
    Path("s.csv").write_text(table)
    assert verdict in " ".join(fsrun("verify", "s.csv", *flags.split())[1].split())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--objective makespan", "its objective is flowtime; leave out --objective makespan"),
        ("--shop blocking", "its shop is plain; leave out --shop blocking"),
        ("--ignore setups", "its problem has setups"),
        ("--export e.csv", "--export is for the plain makespan"),
    ],
)
def test_flags_that_conflict_with_a_folder_are_refused(fsrun, flags, message):
    instance = posed("SDST10_ta001", objective="flowtime")
    save("out", [instance], [row_of(instance)])
    status, text, error = fsrun("verify", "out", *flags.split())
    assert (status, text, message in error) == (2, "", True)


def test_a_bare_order_on_an_instance_without_due_dates_is_bad_input(fsrun):
    Path("s.txt").write_text(ORDER)
    status, _, error = fsrun("verify", "s.txt", "--instances", "ta001", "--objective", "tardiness")
    assert (status, "ta001 has no due dates" in error) == (2, True)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({"value": 1}, "claims Weighted tardiness 0.1, but gives"),
        ({"cmax": 1}, "claims Cmax 1, but gives"),
        ({"objective": "tardiness"}, "is for another problem than weighted tardiness with"),
        ({"optimal": True}, "claims to be optimal, but its lower bound is"),
        ({"lower_bound": 10**6}, "its lower bound 100000.0 is above its own value"),
    ],
)
def test_a_run_that_contradicts_its_order_is_invalid(fsrun, plans, change, verdict):
    save("out", plans, [row_of(plans[1]) | change])
    status, text, _ = fsrun("verify", "out")
    assert (status, f"INVALID: {verdict}" in text) == (1, True)


def test_a_small_instances_lower_bound_is_checked_against_every_order(fsrun, plans):
    instance = plans[1]
    best = score(instance, best_order(instance)).value
    assert instance.lower_bound < best < score(instance, range(4)).value
    save("true", plans, [row_of(instance, best_order(instance), lower_bound=best)])
    save("false", plans, [row_of(instance, lower_bound=best + 1)])
    assert fsrun("verify", "true", "--replay", "all")[0] == 0
    status, text, _ = fsrun("verify", "false", "--replay", "all")
    assert (status, "INVALID: claims that no order is below" in text) == (1, True)


def test_a_larger_instances_bound_falls_to_a_move_another_run_or_a_table(fsrun):
    own, benchmark = posed(generated(12, 4), shop="blocking"), posed("ta001", shop="blocking")
    worse, better = sorted((row_of(own), row_of(own, range(11, -1, -1))), key=lambda r: -r["value"])
    cases = {
        "but one gives": [worse | {"optimal": True, "lower_bound": worse["value"]}],
        f"but one gives {better['value']}": [worse | {"lower_bound": better["value"] + 1}, better],
        "but Teixeira 2025 has 1374": [row_of(benchmark, lower_bound=1375)],
    }
    for number, (verdict, rows) in enumerate(cases.items()):
        save(str(number), [own], rows)
        status, text, _ = fsrun("verify", number, "--replay", "all")
        assert (status, verdict in text, "1 invalid" in text) == (1, True, True)


def test_records_of_several_problems_verify_and_only_plain_ones_are_exported(fsrun, plans):
    bounds = {i.fingerprint: Entry("plan", i.fingerprint, 4, 3, 9000, "Mine") for i in plans}
    save("out", plans, [row_of(i, bounds=bounds[i.fingerprint]) for i in plans], bounds.get)
    assert "5 valid" in fsrun("verify", "out/records.csv", "--instances", "plan.json")[1]
    Path("b.csv").write_text("instance,ub_best\nplan,9000")
    status, text, messages = fsrun("verify", "out", "--bounds", "b.csv", "--export", "e.csv")
    assert (status, "10 valid" in text, "leaving out 4 records" in messages) == (0, True, True)
    assert Path("e.csv").read_text().splitlines()[1:] == ["plan;4;3;0;25;0;fsrun; 1 2 3 4"]


@pytest.mark.parametrize("source", ["out", "s.json"])
def test_an_order_of_any_problem_is_a_start_for_any_other_at_its_own_value(plans, source):
    order = (3, 1, 0, 2)
    save("out", plans, [])
    for solved in plans:
        Path("out/runs/part-00000.parquet").unlink()
        save("out", plans, [row_of(solved, order)])
        Path("s.json").write_text(as_json([row_of(solved, order)]))
        for instance in plans:
            [given] = given_starts(Path(source), [instance]).values()
            assert (given.permutation, given.value) == (order, score(instance, order).value)


@pytest.mark.parametrize(
    ("name", "terms", "credit"),
    [
        ("ta001", {"shop": "blocking"}, "s.csv (Cmax 1721)"),
        ("ta001", {"objective": "flowtime"}, "s.csv (Flow time 18286)"),
        ("SDST10_ta001", {}, "s.csv (Cmax 1535)"),
    ],
)
def test_a_table_of_plain_makespans_is_evaluated_anew(fsrun, name, terms, credit):
    Path("s.csv").write_text(f"Name;UB;Permutation\nTa001;1448;{ORDER}")
    [given] = given_starts(Path("s.csv"), [posed(name, **terms)]).values()
    assert given.credit == credit


def test_a_blocking_schedule_verifies_as_one_and_is_a_start_for_the_plain_shop(fsrun):
    Path("s.csv").write_bytes(
        as_csv(as_rows([operations(posed("ta001", shop="blocking"), range(20))]))
    )
    assert "valid, 347 above" in fsrun("verify", "s.csv")[1]
    [given] = given_starts(Path("s.csv"), [posed("ta001")]).values()
    assert given.value == 1448


def test_a_namesake_with_other_jobs_gives_no_start(fsrun, plans):
    save("out", [], [row_of(posed(TOY, shop="blocking")) | {"instance": "ta001"}])
    status, _, error = fsrun("sweep", "--instances", "ta001", "--start-from", "out", "--dry-run")
    assert (status, "has no solution for any" in error) == (2, True)


def test_a_file_in_a_results_folder_finds_the_instances_beside_it(fsrun, plans):
    save("out", plans[1:2], [row_of(plans[1])])
    Path("out/best.json").write_text(as_json([row_of(plans[1])]))
    Path("plan.json").unlink()
    assert "1 valid, 0 invalid, 0 unchecked" in fsrun("verify", "out/best.json")[1]


def test_a_no_wait_schedule_is_told_which_flag_it_lacks(fsrun):
    schedule = operations(posed("ta001", shop="no-wait"), range(20))
    Path("s.csv").write_bytes(as_csv(as_rows([schedule])))
    assert "give --shop no-wait" in fsrun("verify", "s.csv")[1]
    assert fsrun("verify", "s.csv", "--shop", "no-wait")[0] == 0
