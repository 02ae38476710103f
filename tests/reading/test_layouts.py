"""One 4 × 3 shop, in every layout."""

import gzip
import json

import pytest

from fsrun.errors import InputError
from support.examples import TOY, TOY_TEXT, as_text, taillard
from support.files import read, workbook
from support.toy_files import (
    BY_JOB,
    BY_MACHINE,
    CELLS,
    JOBS,
    MACHINES,
    NAMED,
    PAIRS,
    TIMES,
    as_csv,
    only,
)

TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"


@pytest.mark.parametrize(
    "text",
    [
        "4 3\n" + BY_JOB,
        "4 3\n" + BY_MACHINE,
        "4\n3\n" + BY_JOB,
        "4\n3\n99\n" + BY_MACHINE,
        "4 3 17\n" + BY_JOB,
        "4 3 873654221 21 19\n" + BY_MACHINE,
        "4 3 8736 21\n" + BY_MACHINE,
        "4 3\n" + PAIRS,
        "4 3\n1 5 2 2 3 4\n1 1 2 6 3 3\n1 3 2 3 3 7\n1 4 2 1 3 2",
        "4 3 " + PAIRS.replace("\n", " "),
        f"{TAILLARD} 4 3 873654221 21 19\nprocessing times :\n{BY_MACHINE}",
        "# seed 12 7 9\n4 3 # the size\n// times\n" + BY_JOB + "% end 1 2 3\n",
        "A set of 31 instances (1978).\n+++++\nCarlier 4x3 instance\n4 3\n" + PAIRS + "++ END ++",
        "data.000:\n4 3\n" + BY_JOB + "\nneh:\n21\n2 3 1 4\n",
        "4 3\n1 5 2 4\n2 1 6 3\n3 3 3 7\n4 4 1 2",
        "4 3\nM1 M2 M3\nJ1 5 2 4\nJ2 1 6 3\nJ3 3 3 7\nJ4 4 1 2",
        "4 3\n1 2 3\n" + BY_JOB,
        "4 3\n5 2\n4\n1 6\n3\n3 3\n7\n4 1\n2",
        "4 3\n5 1 3\n4\n2 6 3\n1\n4 3 7\n2",
        "4 3\n" + BY_JOB.replace(" ", ","),
        "4,3,\n" + BY_JOB.replace(" ", ","),
        "jobs,machines\n4,3\n" + BY_MACHINE.replace(" ", ","),
        "jobs: 4\nmachines: 3\n" + BY_MACHINE,
        "Jobs\n4\nMachines\n3\n" + BY_MACHINE,
        "n = 4, m = 3\n" + BY_JOB,
        "# 4 jobs, 3 machines\n" + BY_MACHINE,
        "# M1 M2 M3\n" + BY_JOB,
        "M1,M2,M3\n" + BY_JOB.replace(" ", ","),
        "J1 J2 J3 J4\n" + BY_MACHINE,
        "Job 1: 5 2 4\nJob 2: 1 6 3\nJob 3: 3 3 7\nJob 4: 4 1 2",
        "Machine 1 5 1 3 4\nMachine 2 2 6 3 1\nMachine 3 4 3 7 2",
        "Job 1 2 3 4\nM1 5 1 3 4\nM2 2 6 3 1\nM3 4 3 7 2",
        "Job  Machine 1  Machine 2  Machine 3\n1 5 2 4\n2 1 6 3\n3 3 3 7\n4 4 1 2",
        "Zadanie,M1,M2,M3\n1,5,2,4\n2,1,6,3\n3,3,3,7\n4,4,1,2",
        "Tilaus,M1,M2,M3\n17,5,2,4\n9,1,6,3\n30,3,3,7\n4,4,1,2",
        "M1,M2,M3,Job\n5,2,4,1\n1,6,3,2\n3,3,7,3\n4,1,2,4",
        "M1,M2,M3,\n5,2,4,a\n1,6,3,b\n3,3,7,c\n4,1,2,d",
        "Job,M1,M2,M3\n,5,2,4\n#N/A,1,6,3\n3,3,3,7\n4,4,1,2",
        "Part,Cut,Thread,Coat\nM6,5,2,4\nM8,1,6,3\nM10,3,3,7\nM12,4,1,2",
        "Job,Saw,Drill,Paint\n#101,5,2,4\n#102,1,6,3\nx,3,3,7\ny,4,1,2",
        "#,M1,M2,M3\n1,5,2,4\n2,1,6,3\n3,3,3,7\n4,4,1,2",
        "Order,Saw,Drill,Paint\n#17,5,2,4\n#9,1,6,3\n#30,3,3,7\n#4,4,1,2",
        ",M1,M2,M3\n0,5,2,4\n1,1,6,3\n2,3,3,7\n3,4,1,2",
        '"M1","M2","M3"\n"a",5,2,4\n"b",1,6,3\n"c",3,3,7\n"d",4,1,2',
        "Machine,A,B,C,D\nSaw,5,1,3,4\nDrill,2,6,3,1\nPaint,4,3,7,2",
        "| Job | a | b | c |\n|--|--|--|--|\n| p | 5 | 2 | 4 |\n|q|1|6|3|\n|r|3|3|7|\n|s|4|1|2|",
        "job,machine,time\n"
        + "".join(f"{j},{m},{t}\n" for j, row in enumerate(TIMES) for m, t in enumerate(row)),
        json.dumps({"n": 4, "m": 3, "times": TOY.times.T.tolist()}),
        json.dumps({"jobs": [{"name": f"x{j}", "times": row} for j, row in enumerate(TIMES)]}),
        json.dumps([dict(zip(CELLS[0], row, strict=True)) for row in CELLS[1:]]),
        json.dumps({f"M{m}": dict(enumerate(row)) for m, row in enumerate(TOY.times.T.tolist())}),
        json.dumps({f"J{j}": row for j, row in enumerate(TIMES)}),
    ],
)
def test_layouts_that_speak_for_themselves(text):
    assert only(text)[1] == []


@pytest.mark.parametrize(
    "text",
    [
        BY_JOB,
        "4\n" + BY_JOB,
        BY_JOB.replace(" ", ", "),
        "Times of week 12\n\n" + BY_JOB.replace(" ", ";"),
        "4 3 " + BY_JOB.replace("\n", " "),
        "4\n3\n" + BY_JOB.replace(" ", "\n"),
        "a,5,2,4\nb,1,6,3\nc,3,3,7\nd,4,1,2",
        "\n".join(" ".join(f"{time:.18e}" for time in row) for row in TIMES),
        json.dumps(TIMES, indent=4),
        json.dumps({"name": "plant", "processing_times": TIMES}),
        "\n".join(map(json.dumps, TIMES)),
        workbook(Sheet1=TIMES),
    ],
    ids=lambda data: repr(data)[:30] if isinstance(data, str) else "xlsx",
)
def test_rows_are_jobs_with_a_warning_where_nothing_tells(text):
    [warning] = only(text)[1]
    assert "--rows" in warning
    assert only(text, rows="jobs")[1] == []


def test_the_flag_and_the_catalogue_settle_the_orientation():
    assert only(BY_MACHINE, rows="machines")[1] == []
    assert only("4 3\n" + PAIRS, rows="machines")[1] == []
    assert only("3 4\n" + BY_MACHINE, rows="machines")[1] == []
    square = taillard("ta021")
    columns = "\n".join(" ".join(map(str, row)) for row in square.times.T)
    for text in (as_text(square), "20 20\n" + columns, columns):
        [instance], warnings = read(text)
        assert (instance.fingerprint, warnings) == (square.fingerprint, [])
        assert "the same as ta021" in instance.layout


def test_taillards_text_settles_a_square():
    [instance], warnings = read(f"{TAILLARD}2 2 9 9 9\nprocessing times :\n1 2\n3 4")
    assert (instance.times.tolist(), warnings) == ([[1, 3], [2, 4]], [])


def with_totals(label):
    rows = [[*CELLS[0], label], *([*row, sum(row[1:])] for row in CELLS[1:]), [label, 13, 12, 16]]
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "data",
    [
        *(NAMED.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(NAMED.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", " \n\n", ",,\n,,,\n")),
        *(
            NAMED.replace(",", gap)
            for gap in ("\t", ";", " ; ", " , ", "   ", "\N{NO-BREAK SPACE}")
        ),
        NAMED.replace(",", "\t").replace("Table", "Table\t"),
        f"```csv\n{NAMED}```\n",
        ",Job,Saw,Drill,Paint\n3,Table,5,2,4\n0,Big chair,1,6,3\n2,Stool,3,3,7\n1,Shelf,4,1,2",
        json.dumps({title: dict(enumerate(column)) for title, *column in zip(*CELLS, strict=True)}),
        json.dumps(
            {
                "machines": MACHINES,
                "jobs": [
                    {"name": job, "times": dict(zip(MACHINES, row, strict=True))}
                    for job, *row in CELLS[1:]
                ],
            },
            sort_keys=True,
        ),
        "sep=;\n" + NAMED.replace(",", ";"),
        "Plan for 2024\nWeek,12,3\n\n" + NAMED + "\nSource: the planning office",
        NAMED.replace("Paint\n", "Paint\n,min,min,min\n"),
        NAMED.replace("Paint\n", "Paint\n-,min,min,min\n"),
        NAMED.replace("Stool", "Job,Saw,Drill,Paint\nStool"),
        NAMED.replace(",5,2,4", ',"5,0", 2 ,+4'),
        "," + NAMED.replace("\n", "\n,"),
        with_totals("Total"),
        NAMED + "\nSum:,=SUM(B2:B5),=SUM(C2:C5),=SUM(D2:D5)",
        NAMED.encode() + b"\x1a",
        gzip.compress(NAMED.encode(), mtime=0),
        workbook(
            Notes=[["Made by planning"]], Plan=[["Week 12"], [], *([None, *r] for r in CELLS)]
        ),
        json.dumps({"jobs": JOBS, "machines": MACHINES, "times": TIMES}),
        json.dumps({"jobs": JOBS, "machines": MACHINES, "times": TOY.times.T.tolist()}),
    ],
    ids=lambda _: "saved",
)
def test_files_as_people_save_them(data):
    instance, warnings = only(data)
    assert (instance.job_names, instance.machine_names, warnings) == (JOBS, MACHINES, [])


@pytest.mark.parametrize(
    ("code", "name"),
    [("cp1252", "Fräse"), ("cp1250", "Gięcie płyt"), ("cp1250", "Řezání"), ("cp1251", "Сверление")],
)
def test_code_pages(code, name):
    instance, [warning] = only(NAMED.replace("Drill", name).encode(code))
    assert (instance.machine_names[1], "not UTF-8" in warning) == (name, True)


@pytest.mark.parametrize(
    "text",
    [
        "Pracoviště/Výrobek,Víko,Stůl\nA,5,1\nB,2,6",
        ";Vrtání;Mytí;Nejdřívější začátek\nMüller;5;2;25\nNovak;1;6;29",
    ],
)
def test_a_known_word_in_a_longer_title_shows_the_code_page(text):
    [instance], [warning] = read(text.encode("cp1250"))
    assert (instance.times.tolist(), "read as cp1250" in warning) == ([[5, 2], [1, 6]], True)


def test_totals_without_a_title_do_not_shift_a_two_way_corner():
    text = "Work centre/Item,Gear,Door,Shelf\nDrill,3,4,8,15\nWeld,5,9,2,16\nGrind,7,1,6,14"
    assert read(text)[0][0].times.tolist() == [[3, 5, 7], [4, 9, 1], [8, 2, 6]]


@pytest.mark.parametrize("jobs", [2, 3, 4])
@pytest.mark.parametrize("first_number", [0, 1, 4711])
@pytest.mark.parametrize("totals", ["below", "beside", "below and beside"])
def test_numbered_jobs_with_totals_that_have_no_title(jobs, first_number, totals):
    times = [[35, 12, 24], [41, 16, 53], [23, 33, 17], [14, 61, 22]][:jobs]
    rows = [[number, *own] for number, own in enumerate(times, first_number)]
    if "below" in totals:
        rows.append(["", *map(sum, zip(*times, strict=True))])
    if "beside" in totals:
        rows = [[*row, sum(row[1:])] for row in rows]
    [instance], warnings = read(as_csv([["", "M1", "M2", "M3"], *rows]))
    assert instance.times.tolist() == times
    assert all("it adds up the others" in warning for warning in warnings)


def test_two_totals_below_rows_that_are_mostly_text_are_no_size_line():
    rows = ["bed,Rossi,25,24,12/03/25", "sofa,Hotel,11,20,21/04/25", ",,36,44,"]
    [instance], [warning] = read("\n".join(["Job,Customer,Saw,Drill,Date", *rows]))
    assert instance.times.tolist() == [[25, 24], [11, 20]]
    assert "it adds up the others" in warning


@pytest.mark.parametrize("name", ["J1", "Desk", "1"])
def test_a_nameless_row_that_repeats_the_only_job_is_its_total(name):
    [instance], [warning] = read(f"Job,M1,M2,M3\n{name},27,29,54\n,27,29,54")
    assert instance.times.tolist() == [[27, 29, 54]]
    assert "left out as totals (it adds up the others), but may be a job" in warning


@pytest.mark.parametrize("text", ["J1,27,29,54,{}", "M1\n27\n29\n54\n{}"])
def test_a_last_time_that_adds_up_a_single_line_is_doubted(text):
    [instance], warnings = read(text.format(110))
    assert instance.times.ravel().tolist() == [27, 29, 54, 110]
    assert any("but may be totals (it adds up the others)" in warning for warning in warnings)
    assert not any("adds up" in warning for warning in read(text.format(111))[1])


@pytest.mark.parametrize(
    "text",
    ["machine,A,\nSaw,3,3\nDrill,4,{}", "job,Saw,\nA,3,3\nB,5,5\nC,4,{}", "M1,M2\n3,4\n3,{}"],
)
def test_an_untitled_copy_of_the_only_other_line_is_doubted(text):
    assert any("may be totals (it adds up" in warning for warning in read(text.format(4))[1])
    assert not any("adds up" in warning for warning in read(text.format(7))[1])


def test_a_step_without_a_number_does_not_shuffle_the_route():
    steps = ["{0},1,Saw,5", "{0},,Drill,2", "{0},3,Paint,4"]

    def listing(steps):
        rows = (step.format(job) for job in ("bed", "sofa") for step in steps)
        return "\n".join(["Job,Step,Machine,Time", *rows])

    [instance], _ = read(listing(steps))
    assert instance.machine_names == ("Saw", "Drill", "Paint")
    with pytest.raises(InputError, match="line 3: its step has no number"):
        read(listing(steps[::-1]))


def test_totals_without_a_title_do_not_make_the_first_row_a_size_line():
    # Machine 1 begins with a time of 10, and ten more numbers follow.
    times = [[10 + (job * job + 7 * machine) % 23 for job in range(10)] for machine in range(3)]
    header = ",".join(["Machine", *(f"J{job}" for job in range(1, 11))])
    rows = [",".join(map(str, [k, *row, sum(row)])) for k, row in enumerate(times, 1)]
    assert read("\n".join([header, *rows]))[0][0].times.T.tolist() == times


@pytest.mark.parametrize(
    ("text", "times", "decimals"),
    [
        ("M1,M2\n1.5,0.25\n2,.1", [[150, 25], [200, 10]], 2),
        ("M1;M2\n1,5;0,25\n2;0,1", [[150, 25], [200, 10]], 2),
        ("2 3\n1,5 2 3\n4 5 6,0", [[15, 20, 30], [40, 50, 60]], 1),
        ("M1;M2\n1.200,5;3\n1.000;2 000", [[12005, 30], [10000, 20000]], 1),
        ('M1,M2\n"1,200.5",3\n1e3,2', [[12005, 30], [10000, 20]], 1),
        ("M1 M2\n0.30000000000000004 1\n2 3", [[3, 10], [20, 30]], 1),
        (workbook(S=[["M1", "M2"], [0.1 + 0.2, 1], ["2", 3]]), [[3, 10], [20, 30]], 1),
    ],
    ids=range(7),
)
def test_decimals_are_scaled_exactly(text, times, decimals):
    [instance], _ = read(text)
    assert (instance.times.tolist(), instance.decimals) == (times, decimals)


@pytest.mark.parametrize("text", ["J1  120 345\nJ2  670 890", "J1  120 345  \nJ2  670  890"])
def test_spaces_between_numbers_are_no_thousands_marks(text):
    assert read(text)[0][0].times.tolist() == [[120, 345], [670, 890]]


def test_another_unit_is_another_instance():
    [[tenths], [whole]] = (read(f"M1,M2\n{row}")[0] for row in ("1.5,2.5", "15,25"))
    assert tenths.fingerprint != whole.fingerprint


def test_decimals_that_do_not_fit_are_rounded_aloud():
    [instance], [warning] = read("M1,M2\n0.333333333333333,20000")
    assert (instance.times.tolist(), instance.decimals) == ([[3333333333333, 2 * 10**17]], 13)
    assert "rounded to 13 decimal places" in warning


def test_repeated_names_are_told_apart():
    assert only(NAMED.replace("Shelf", "Table"))[0].job_names[::3] == ("Table", "Table (2)")


OTHER = [[7, 8], [9, 1], [4, 4]]


@pytest.mark.parametrize(
    ("data", "names"),
    [
        (TOY_TEXT + "3 2\n7 8\n9 1\n4 4", ["f#1", "f#2"]),
        (f"instance car1\n+++\n{TOY_TEXT}+++\ninstance car2\n3 2\n7 9 4\n8 1 4", ["car1", "car2"]),
        (f"d.0:\n{TOY_TEXT}neh:\n21\n2 3 1 4\nd.1:\n3 2\n7 8\n9 1\n4 4\nneh:\n9", ["d.0", "d.1"]),
        (BY_JOB + "\n7 8\n9 1\n4 4", ["f#1", "f#2"]),
        (NAMED + "\nJob,Saw,Drill\na,7,8\nb,9,1\nc,4,4", ["f#1", "f#2"]),
        (json.dumps([TIMES, OTHER]), ["f#1", "f#2"]),
        (json.dumps({"may": {"times": TIMES}, "june": OTHER}), ["may", "june"]),
        (workbook(May=CELLS, June=OTHER), ["May", "June"]),
    ],
    ids=range(8),
)
def test_several_instances_in_a_file(data, names):
    instances, _ = read(data)
    assert [(i.name, i.times.tolist()) for i in instances] == [(names[0], TIMES), (names[1], OTHER)]
    for part in ("2", *([names[1].upper()] if "#" not in names[1] else [])):
        assert [i.times.tolist() for i in read(data, part=part)[0]] == [OTHER]
    assert len(read(data, part="1-2")[0]) == 2
