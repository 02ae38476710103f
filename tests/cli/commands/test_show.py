"""`fsrun instances show`, and the flags, keys and arguments that choose how a file is read."""

from pathlib import Path

import pytest

import fsrun as api
from support.changeovers import PLAN as WITH_FAMILIES
from support.changeovers import matrix
from support.files import merged, workbook
from support.toy_files import CELLS, NAMED, as_csv, with_column

PLAN = as_csv(
    [["Week 12"], *with_column("Due", [90, 60, 70, 80], cells=with_column("Qty", [20, 50, 12, 75]))]
)


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_roles_and_what_is_left_out(fsrun):
    Path("plan.csv").write_text(PLAN + "Total,13,12,16\n")
    status, text, warnings = fsrun("instances", "show", "plan.csv", "--machines", "Paint,Saw")
    assert (status, warnings) == (0, "")
    assert {
        "plan: 4 jobs × 2 machines",
        "names machine 2 not chosen machine 1 quantities due dates",
        "column A B C D E F",
        "job 2 Big chair 1 6 3 50 60",
        "column Due: due dates (by its title)",
        "column Drill: not chosen",
        "column Qty: quantities (by its title)",
        "row Total: totals (by its title)",
        "line 1: text (Week 12)",
    } <= set(words(text))


def test_due_dates_that_others_beat_are_not_shown_as_kept(fsrun):
    cells = with_column("Due (revised)", [95, 65, 75, 85], cells=with_column("Due", [90] * 4))
    Path("plan.csv").write_text(as_csv(cells))
    lines = words(fsrun("instances", "show", "plan.csv")[1])
    assert lines[lines.index("Kept:") + 1 :][:3] == [
        "column Due (revised): due dates (by its title)",
        "Left out:",
        "column Due: figures that do not count (by its title)",
    ]


def test_a_column_of_a_list_of_operations_is_kept_once(fsrun):
    rows = "a,Saw,2,90", "a,Paint,30,90", "b,Saw,3,70", "b,Paint,45,70"
    Path("ops.csv").write_text("\n".join(["Job,Machine,Time,Due", *rows]))
    assert fsrun("instances", "show", "ops.csv")[1].count("column Due:") == 1


def test_a_merged_cell_is_shown_for_all_its_jobs(fsrun):
    sheet = workbook(Plan=with_column("Due", [90, None, 70, 80]))
    Path("plan.xlsx").write_bytes(merged(sheet, "E2:E3"))
    assert "job 2 Big chair 1 6 3 90" in words(fsrun("instances", "show", "plan.xlsx")[1])


def test_other_sheets_are_accounted_for(fsrun):
    Path("b.xlsx").write_bytes(workbook(Plan=CELLS, Read=[["Hello"]], Results=[["a", 3], ["b", 4]]))
    lines = words(fsrun("instances", "show", "b.xlsx")[1])
    assert "sheet Read: it has no times" in lines
    assert "'Results!A1:B2': results, left out (by its title)" in lines


def test_setups_and_their_roles(fsrun):
    Path("b.xlsx").write_bytes(workbook(Plan=WITH_FAMILIES, Saw=matrix(), Costs=matrix(1)))
    status, text, warnings = fsrun("instances", "show", "b.xlsx")
    assert (status, warnings) == (0, "")
    assert {
        "names families machine 1 machine 2 machine 3",
        "b.xlsx, sheet Saw, cells A1:E5: by family, on Saw",
        "b.xlsx, sheet Costs, cells A1:E5: left out",
    } <= set(words(text))


def test_the_cells_are_shown_even_if_one_is_refused(fsrun):
    Path("plan.csv").write_text(NAMED.replace("6", "six"))
    status, text, error = fsrun("instances", "show", "plan.csv")
    assert (status, "job 2 Big chair 1 six 3" in words(text)) == (2, True)
    assert "line 3, column Drill: 'six' is not a number" in error


def test_flags_override_the_keys_of_a_config(fsrun):
    Path("plan.csv").write_text(PLAN)
    Path("s.toml").write_text('instances = "plan.csv"\nmachines = ["Paint", 1]\njobs = "1:3"')
    sweep = "sweep", "--config", "s.toml", "--dry-run"
    assert (
        "3 jobs × 2 machines (CSV, a row for each job, with due dates; Paint → Saw"
        in fsrun(*sweep)[2]
    )
    assert "3 jobs × 1 machine (" in fsrun(*sweep, "--machines", "Drill")[2]


def test_solve_shows_the_unit(fsrun):
    Path("plan.csv").write_text(NAMED)
    assert (
        "Cmax      13 h (optimal)"
        in fsrun("solve", "plan.csv", "--machines", "Saw", "--unit", "h", "--variant", "neh")[1]
    )


def test_arguments_in_python(tmp_path):
    (tmp_path / "plan.csv").write_text(PLAN)
    [instance] = api.read_instances(
        tmp_path / "plan.csv", machines=["Paint"], cells="2:4", unit="s"
    )
    assert (instance.times.tolist(), instance.due.tolist(), instance.unit) == (
        [[4], [3]],
        [90, 60],
        "s",
    )


@pytest.mark.parametrize("command", [("solve", "ta001"), ("instances",), ("verify", "s.csv")])
def test_a_choice_without_a_file_is_refused(fsrun, command):
    status, _, error = fsrun(*command, "--machines", "1,2")
    assert (status, "--machines tells how to read an instance file" in error) == (2, True)
