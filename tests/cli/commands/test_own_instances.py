import csv
import json
from pathlib import Path

import pytest

from fsrun.request.inputs import named_instances
from support.examples import TOY_TEXT, taillard
from support.files import read

PLAN = "Order;Saw;=Drill\n=1+1;0,2;0,1\nBig sofa;0,1;0,25\n"


def test_names_and_units_reach_every_output(fsrun):
    Path("plan.csv").write_text(PLAN)
    status, out, messages = fsrun("solve", "plan.csv", "--variant", "neh", "--schedule", "a/s.csv")
    assert (
        "Read plan.csv: 2 jobs × 2 machines (CSV with semicolons, a row for each job; Saw →"
        in messages
    )
    assert (status, out.splitlines()[2:]) == (
        0,
        ["Cmax      0.45 (optimal)", "Order     Big sofa, =1+1"],
    )
    assert list(csv.reader(Path("a/s.csv").read_text().splitlines())) == [
        ["instance", "position", "job", "machine", "start", "end"],
        ["plan", "1", "Big sofa", "Saw", "0.00", "0.10"],
        ["plan", "1", "Big sofa", "'=Drill", "0.10", "0.35"],
        ["plan", "2", "'=1+1", "Saw", "0.10", "0.30"],
        ["plan", "2", "'=1+1", "'=Drill", "0.35", "0.45"],
    ]
    row = json.loads(fsrun("solve", "plan.csv", "--variant", "neh", "--json")[1])
    assert (row["cmax"], row["trace_cmax"], row["job_order"]) == (
        0.45,
        [0.45],
        ["Big sofa", "=1+1"],
    )

    Path("order.txt").write_text("=1+1, Big sofa")
    Path("bounds.csv").write_text("instance,ub_best\nplan,0.5")
    status, table, _ = fsrun(
        "verify", "order.txt", "--instances", "plan.csv", "--bounds", "bounds.csv"
    )
    assert (status, "0.55" in table, "0.05 above" in table) == (0, True, True)


@pytest.mark.parametrize("target", ["toy.txt", ".", "toy.txt/s.csv"])
def test_a_schedule_that_cannot_be_written_is_refused_before_solving(fsrun, target):
    Path("toy.txt").write_text(TOY_TEXT)
    assert fsrun("solve", "toy.txt#1", "--schedule", target)[:2] == (2, "")
    assert Path("toy.txt").read_text() == TOY_TEXT


def test_rows_and_parts(fsrun):
    Path("two.txt").write_text("7 2 9\n4 5 6\n\n1 2\n3 4\n5 6\n7 8")
    _, table, messages = fsrun("instances", "two.txt#2")
    assert ("4x2" in table, "warning: two.txt, line 4: nothing shows" in messages) == (True, True)
    _, table, messages = fsrun("instances", "tw*.txt", "--rows", "machines")
    assert ("3x2" in table, "2x4" in table, "warning" in messages) == (True, True, False)


def test_generate_follows_taillard(fsrun):
    [first, second], warnings = read(
        fsrun("instances", "generate", "20x5", "--seed", "873654221", "--count", "2")[1]
    )
    assert (first.fingerprint, warnings) == (taillard("ta001").fingerprint, [])
    stream = read(fsrun("instances", "generate", "20x10", "--seed", "873654221")[1])[0][0]
    assert second.times.tolist() == stream.times[:, 5:].tolist()


@pytest.mark.parametrize("layout", ["taillard", "thesis", "pairs", "csv", "json"])
def test_generated_files_read_back(fsrun, layout):
    expected = [
        i.fingerprint for i in read(fsrun("instances", "generate", "6x4", "--count", "3")[1])[0]
    ]
    fsrun("instances", "generate", "6x4", "--count", "3", "--layout", layout, "--out", "new")
    assert [instance.fingerprint for instance in named_instances(["new"])] == expected


@pytest.mark.parametrize("words", [["20"], ["0x5"], ["5x5", "--seed", "0"], ["99999x9999"]])
def test_generate_refuses(fsrun, words):
    assert fsrun("instances", "generate", *words)[:2] == (2, "")
