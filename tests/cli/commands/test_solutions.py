"""`--start-from`, `verify` and `--bounds`, which read the same files."""

import json
from pathlib import Path

import pytest

from fsrun.catalogue import library
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.errors import InputError
from support.examples import TOY, TOY_TEXT, solved, store_in, taillard
from support.files import workbook
from support.toy_files import NAMED

# The order 1..20 gives 1448 on ta001.
FROM_0, FROM_1 = (" ".join(map(str, range(first, first + 20))) for first in (0, 1))
BRUNNER = "Name;n;m;LB;UB;Optimal;UBFoundBy;Permutation"


def start_of(fsrun, source):
    status, text, error = fsrun(
        "solve", "ta001", "--start-from", source, "--iterations", 0, "--json"
    )
    assert status == 0, error
    row = json.loads(text)
    return row["cmax"], row["started_from"]


@pytest.mark.parametrize(
    ("text", "credit"),
    [
        (FROM_0, "s.csv (Cmax 1448)"),
        (FROM_1.replace(" ", "\n"), "s.csv (Cmax 1448)"),
        (f"[{FROM_0.replace(' ', ', ')}]", "s.csv (Cmax 1448)"),
        (
            f"{BRUNNER}\nTa002;20;5;1;1;1;0;\nTa001;20;5;1278;1448;0;0; {FROM_1}\n",
            "s.csv (Cmax 1448)",
        ),
        (FROM_1.replace(" ", "-"), "s.csv (Cmax 1448)"),
        (f"Instance;Sequence\nta001;{FROM_1.replace(' ', ' → ')}", "s.csv (Cmax 1448)"),
        (f'instance,makespan,permutation\nta001,"1,448",{FROM_1}', "s.csv (Cmax 1448)"),
        (f"instance;cmax;permutation\nta001;1.448;{FROM_1}", "s.csv (Cmax 1448)"),
        (f"instance,cmax,source,permutation\nta001,1448,A table,{FROM_0}", "A table (Cmax 1448)"),
        (f"instance,cmax,started_from,permutation\nta001,1448,Its origin,{FROM_1}", "Its origin"),
        (
            f"\ufeffMy title\r\n\r\nInstance\tPermutation\r\nTA001\t{FROM_1}\r\n\t\r\n",
            "s.csv (Cmax 1448)",
        ),
    ],
)
def test_start_files(fsrun, tmp_path, text, credit):
    (tmp_path / "s.csv").write_text(text, "utf-8")
    assert start_of(fsrun, "s.csv") == (1448, credit)


@pytest.mark.parametrize(
    "rows", [[["Instance", "Cmax", "Permutation"], ["ta001", 1448, FROM_1]], [list(range(20))]]
)
def test_a_spreadsheet_as_a_start(fsrun, rows):
    Path("s.xlsx").write_bytes(workbook(Notes=[], Best=rows))
    assert start_of(fsrun, "s.xlsx") == (1448, "s.xlsx (Cmax 1448)")


@pytest.mark.parametrize("names", [("Table", "Stool"), ("=1", "0"), ("3", "1")])
def test_own_output_as_a_start(fsrun, names):
    plan = NAMED.replace("Table", names[0]).replace("Stool", names[1]).replace(",7", ",7.25")
    Path("plan.csv").write_text(plan)
    solve = "solve", "plan.csv,ta001", "--json"
    first = fsrun(*solve, "--variant", "neh", "--schedule", "s.csv")[1]
    Path("s.json").write_text(first)
    header, *rows = Path("s.csv").read_text().splitlines()
    Path("sorted.csv").write_text("\n".join([header, *sorted(rows, key=lambda row: row[::-1])]))
    for source in ("s.csv", "sorted.csv", "s.json"):
        status, again, error = fsrun(*solve, "--start-from", source, "--iterations", 0)
        assert status == 0, error
        orders = [
            [json.loads(row)["permutation"] for row in text.splitlines()] for text in (first, again)
        ]
        assert orders[0] == orders[1]
        assert "2 valid" in fsrun("verify", source, "--instances", "plan.csv")[1]


def test_a_results_folder_gives_its_best(fsrun, tmp_path):
    rows = [solved(taillard("ta001"), v) | {"instance": "renamed"} for v in ("neh", "11e", "5dp")]
    store_in(tmp_path).add(rows, [])
    assert start_of(fsrun, tmp_path) == (1278, "fsrun 11e seed 0 (Cmax 1278)")
    assert "3 valid, 0 invalid" in fsrun("verify", tmp_path)[1]


@pytest.mark.parametrize(
    ("text", "instances", "message"),
    [
        ("1 2 3", "ta001", "has 3 jobs, but ta001 has 20"),
        (FROM_1.replace("19", "18"), "ta001", "job 19 is missing"),
        (FROM_1, "ta001,ta002", "needs exactly one instance"),
        (f"instance,cmax,permutation\nta001,1400,{FROM_1}", "ta001", "line 2: claims Cmax 1400"),
        (f"instance,cmax,permutation\nta002,1400,{FROM_1}", "ta001", "no solution for any"),
        ("instance,permutation\nta001,1,2,3", "ta001", "has 4 cells"),
        ("instance,position,job\nta001,1,4\nta001,1,5", "ta001", "line 3: a second job at"),
        ('{"instance": "ta001"}', "ta001", "result 1: has no list under the key permutation"),
        ("name,order\nta001,1 2", "ta001", "no header line"),
    ],
)
def test_bad_start_files(fsrun, tmp_path, text, instances, message):
    (tmp_path / "s.csv").write_text(text)
    status, _, error = fsrun(
        "sweep", "--instances", instances, "--start-from", "s.csv", "--dry-run"
    )
    assert (status, message in error) == (2, True), error


def test_verify_judges_each_row(fsrun, tmp_path, monkeypatch):
    monkeypatch.setattr(library, "cache_root", lambda: tmp_path)  # with nothing fetched
    best = " ".join(map(str, solved(taillard("ta001"), "11e")["permutation"]))
    (tmp_path / "toy.txt").write_text(TOY_TEXT)
    rows = {
        f"ta001,1448,{FROM_0}": "valid, 170 above",
        f"ta001,1278.0,{best}": "valid, equal",
        f"ta001,1200,{best}": "INVALID: claims Cmax 1200, but gives 1278",
        f"ta001,n/a,{best}": "INVALID: Cmax 'n/a' is not a whole number",
        "ta001,1278,": "INVALID: has 0 jobs",
        "toy,,4 3 2 1": "valid, no published value",
        "VFR10_5_1,695,1 2": "unchecked: run `fsrun instances fetch vrf`",
        "other,5,1 2": "unchecked: give --instances one that is called other",
    }
    (tmp_path / "s.csv").write_text("\n".join(["instance,cmax,permutation", *rows]))
    status, text, _ = fsrun("verify", "s.csv", "--instances", "toy.txt")
    for line, verdict in zip(text.splitlines()[1:], rows.values(), strict=False):
        assert verdict in line
    assert (status, "3 valid, 3 invalid, 2 unchecked" in text) == (1, True)


def test_records_export_in_brunners_format_and_read_back(fsrun, tmp_path):
    (tmp_path / "toy.txt").write_text(TOY_TEXT)
    (tmp_path / "s.csv").write_text(
        "instance,source,permutation\ntoy,a,0 1 2 3\ntoy,b,1 2 0 3\ntoy,c,3 0 1 2"
    )
    (tmp_path / "b.csv").write_text("instance,lb_best,ub_best\ntoy,20,30")
    known = "--instances", "toy.txt", "--bounds", "b.csv"
    status, text, _ = fsrun("verify", "s.csv", *known, "--export", "out.csv")
    assert (status, "beaten on 1 instance" in text) == (0, True)
    assert (tmp_path / "out.csv").read_text() == f"{BRUNNER}\ntoy;4;3;20;23;0;b; 2 3 1 4\n"
    assert "valid, record by 7" in fsrun("verify", "out.csv", *known)[1]
    assert fsrun("verify", "s.csv", *known, "--export", "s.csv")[0] == 2


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Ta051;50;20;3780;3840;0;0;", (3780, 3840, "b.csv", "open")),
        ("Ta051;50;20;3780;;0;0;", (3780, 3846, "Brunner v9", "open")),
        ("Ta051;50;20;3700;3900;1;0;", (3771, 3846, "Brunner v9", "open")),
        ("Ta051;50;20;3771;3846;1;0;", (3771, 3846, "Brunner v9", "claimed")),
        ("Ta051;50;20;3846;3846;1;0;", (3846, 3846, "Brunner v9", "proven")),
    ],
)
def test_a_newer_table_only_tightens_bounds(tmp_path, line, expected):
    (tmp_path / "b.csv").write_text(f"{BRUNNER}\n{line}")
    [entry] = best_bounds([taillard("ta051"), TOY], tmp_path / "b.csv").values()
    assert (entry.lb_best, entry.ub_best, entry.ub_source, entry.status) == expected


@pytest.mark.parametrize(
    "data",
    [
        b"instance,best_makespan\nta051,3840",
        b"Problem;BKS\nta051;3.840",
        b'Name,Best known solution value\nTa051,"3,840"',
        b"instance  best_known\nta051  3840",
        b"ta050,3065\nta051,3840",
        b"ta051 50 20 3771 3840",
        b"ta051,50x20,3840",
        workbook(S=[["Bounds"], ["Instance", "Upper bound"], ["ta051", 3840]]),
    ],
    ids=range(8),
)
def test_tables_of_bounds_as_they_are_published(tmp_path, data):
    (tmp_path / "b").write_bytes(data)
    [entry] = best_bounds([taillard("ta051")], tmp_path / "b").values()
    assert (entry.lb_best, entry.ub_best) == (3771, 3840)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ta051,384", "cannot have the bounds"),
        ("ta052,3699", "no bound for any"),
        ("ta051,3.8e3", "not a whole"),
    ],
)
def test_bad_tables_of_bounds(tmp_path, line, message):
    (tmp_path / "b.csv").write_text(f"instance,ub_best\n{line}")
    with pytest.raises(InputError, match=message):
        best_bounds([taillard("ta051")], tmp_path / "b.csv")
