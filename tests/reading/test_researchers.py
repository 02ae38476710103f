"""The files of programs: pairs, lists of operations, JSON, and modelling languages."""

import json

import pytest

from support.files import read
from support.toy_files import (
    BY_JOB,
    BY_MACHINE,
    JOBS,
    MACHINES,
    PAIRS,
    TIMES,
    as_csv,
    only,
    turned,
)

OPERATIONS = [(job, k, time) for job, row in enumerate(TIMES) for k, time in enumerate(row)]
NAMED_OPERATIONS = [(JOBS[job], MACHINES[k], time) for job, k, time in OPERATIONS]
RECORDS = [dict(zip(MACHINES, row, strict=True)) for row in TIMES]
ROWS = [", ".join(map(str, row)) for row in TIMES]
FLAT = ", ".join(ROWS)
AMPL_TABLE = "".join(f"j{job} {row}\n" for job, row in enumerate(BY_JOB.splitlines()))


@pytest.mark.parametrize(
    "text",
    [
        PAIRS,
        PAIRS.replace(" ", ","),
        "".join(
            f"{job};Saw;{a};Drill;{b};Paint;{c}\n"
            for job, (a, b, c) in zip(JOBS, TIMES, strict=True)
        ),
        "".join(f"{a} 1 {b} 2 {c} 3\n" for a, b, c in TIMES),
        "4 3\n" + "".join(f"3 0 {a} 1 {b} 2 {c}\n" for a, b, c in TIMES),
        "".join(f"(0,{a}) (1,{b}) (2,{c})\n" for a, b, c in TIMES),
        "".join(f"Job {job}: {row}\n" for job, row in enumerate(ROWS, 1)),
        "1\n4 3\n" + BY_JOB,
        str({"n": 4, "times": TIMES}),
        "4x3\n" + BY_MACHINE,
        "4 3\n" + "".join(f"{job} {k} {time}\n" for job, k, time in OPERATIONS),
        as_csv([("j", "m", "p"), *OPERATIONS]),
        json.dumps({"machines": MACHINES, "jobs": RECORDS}, sort_keys=True),
        json.dumps({"route": MACHINES, "jobs": [{"times": r} for r in RECORDS]}, sort_keys=True),
        json.dumps([[{"step": k, "time": row[k]} for k in (2, 0, 1)] for row in TIMES]),
        f"n = 4; m = 3;\np = array2d(1..m, 1..n, [{', '.join(BY_MACHINE.split())}]);",
        "4 3\n24 21\n" + BY_MACHINE,
        "4 3\n" + BY_JOB + "LB 21\nUB 24",
        "jobs: 4\nmachines: 3\n5 1 3\n4\n2 6 3\n1\n4 3 7\n2",
        as_csv([("Erzeugnis", "Gewerk", "Aufwand"), *NAMED_OPERATIONS]),
        as_csv([("Pedido", "Máquina", "Tiempo"), *OPERATIONS]),
        as_csv(
            [
                ("Job", "variable", "value"),
                *sorted(NAMED_OPERATIONS, key=lambda o: MACHINES.index(o[1])),
            ]
        ),
        as_csv([("Job", "Step", "Time"), *sorted(OPERATIONS, key=lambda o: (-o[1], o[0]))]),
        as_csv(
            (job if machine == "Saw" else "", machine, t) for job, machine, t in NAMED_OPERATIONS
        ),
        "".join(f"{job} {k} {time}\n" for job, k, time in OPERATIONS),
        json.dumps([list(enumerate(row)) for row in TIMES]),
        json.dumps([[[time, k] for k, time in enumerate(row)] for row in TIMES]),
        json.dumps(
            {
                "jobs": [
                    {"ops": [{"machine": k, "duration": t} for k, t in enumerate(r)]} for r in TIMES
                ]
            }
        ),
        json.dumps([{"job": job, "machine": k, "time": time} for job, k, time in OPERATIONS]),
        json.dumps({"stations": [{"id": k, "p": row} for k, row in enumerate(turned(TIMES))]}),
        json.dumps({"times_by_machine": turned(TIMES)}),
        json.dumps({"n": 4, "m": 3, "p": TIMES, "route": [[0, 1, 2]] * 4, "best": [2, 1, 3, 0]}),
        f"% a comment, 1 2\nm = 3;\nn = 4;\nt = [|{chr(10).join(row + ' |' for row in ROWS)}];",
        f"n_jobs = 4; n_machines = 3;\np = array2d(1..4, 1..3, [{FLAT}]);",
        f"nbJobs = 4;\nnbMchs = 3;\n/* times */ Ops = [{', '.join(f'[{row}]' for row in ROWS)}];",
        f"% rows are machines\nP = [{BY_MACHINE}];\ndisp(P)",
        f"n = 4;\nP = [{BY_MACHINE.replace(chr(10), '; ')}]';",
        f"data;\nset JOBS := j0 j1 j2 j3;\nparam p : a b c :=\n{AMPL_TABLE};\nend;",
        "param n := 4;\nparam p :=\n" + "".join(f"{j} {k} {t}\n" for j, k, t in OPERATIONS) + ";",
    ],
    ids=lambda text: text[:24],
)
def test_layouts_that_speak_for_themselves(text):
    assert only(text)[1] == []


DUE = [90, 60, 120, 80]
DUE_LINE = " ".join(map(str, DUE))


@pytest.mark.parametrize(
    "text",
    [
        "4\n3\n991\n"
        + "".join(f"{j}\n{DUE[j]}\n{row}\n" for j, row in enumerate(BY_JOB.splitlines())),
        f"4 3\n{PAIRS}Reldue\n" + "".join(f"-1 {due} -1 -1\n" for due in DUE),
        f"4 3\n{BY_JOB}Due dates:\n{DUE_LINE}",
        f"4 3\n{DUE_LINE}\n{BY_JOB}",
        as_csv(
            [("M1", "M2", "M3", "d"), *([*row, due] for row, due in zip(TIMES, DUE, strict=True))]
        ),
        as_csv([("job", "machine", "time", "due"), *((*o, DUE[o[0]]) for o in OPERATIONS)]),
        json.dumps({"times": TIMES, "due": DUE}),
        json.dumps([{"times": row, "deadline": due} for row, due in zip(TIMES, DUE, strict=True)]),
        f"p = [{'; '.join(ROWS)}];\nd = [{DUE_LINE}];",
    ],
    ids=lambda text: text[:24],
)
def test_due_dates(text):
    instance, warnings = only(text)
    assert (instance.due.tolist(), instance.weight, warnings) == (DUE, None, [])


def test_setup_matrices():
    setups = [[[100 * k + 10 * a + b for b in range(4)] for a in range(4)] for k in range(3)]
    lines = (f"M{k}\n{as_csv(rows)}".replace(",", " ") for k, rows in enumerate(setups))
    for text in (f"4 3\n{PAIRS}SSD\n{''.join(lines)}", json.dumps({"p": TIMES, "setups": setups})):
        instance, warnings = only(text)
        assert (instance.setups.tolist(), warnings) == (setups, [])
        [part], _ = read(text, jobs="4,2", machines="3")
        assert part.setups.tolist() == [[[233, 231], [213, 211]]]


def test_operations_with_units_of_their_own():
    operations = [{"machine": "a", "minutes": 30}, {"machine": "b", "time": 2, "unit": "h"}]
    listed = "Job,Machine,Time,Unit\nx,a,30,min\nx,b,2,h\ny,a,30,min\ny,b,2,h"
    for text in (json.dumps([operations] * 2), listed):
        [instance], warnings = read(text)
        assert (instance.times.tolist(), instance.unit, warnings) == ([[30, 120]] * 2, "min", [])


@pytest.mark.parametrize(
    "times",
    [
        "[1,*] 1 5 2 2 [2,*] 2 6 1 1 [3,*] 1 3 2 7",
        "1 1 5  1 2 2  2 1 1  2 2 6  3 1 3  3 2 7",
    ],
)
def test_ampl_parameters_go_by_their_indices(times):
    figures = "param: due weight := 3 30 1  1 10 2  2 20 3;"
    [instance], warnings = read(f"param n := 3; param m := 2; param p := {times}; {figures}")
    assert (instance.times.tolist(), warnings) == ([[5, 2], [1, 6], [3, 7]], [])
    assert (instance.due.tolist(), instance.weight.tolist()) == ([10, 20, 30], [2, 3, 1])
