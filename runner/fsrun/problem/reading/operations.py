"""Layouts that name the machine of each operation, and so can also describe a job shop."""

import re

from fsrun.errors import InputError
from fsrun.problem.reading.labels import JOB_WORDS, MACHINE_WORDS, is_counting
from fsrun.problem.reading.matrix import Matrix
from fsrun.problem.reading.sheet import Row, Sheet

_SUFFIX = r"(?:[ _]?(?:id|name|no|nr|number)\.?)?"
_JOB_TITLE = re.compile(rf"(?i)(?:{JOB_WORDS}){_SUFFIX}")
_MACHINE_TITLE = re.compile(rf"(?i)(?:{MACHINE_WORDS}){_SUFFIX}")
_TIME_TITLE = re.compile(r"(?i).*(?:time|duration|minutes|hours|seconds|czas|dauer|zeit).*|p|value")


def from_pairs(sheet: Sheet, rows: list[Row]) -> Matrix:
    """VRF and OR-Library files put its machine, from 0 or 1, before each time."""
    routes = [(row, row.filled[::2]) for row in rows]
    for row, route in routes:
        if not is_counting(sorted(route, key=lambda machine: (len(machine), machine))):
            raise InputError(
                f"{sheet.place(row)}: has two numbers for each machine, "
                "but they are not (machine, time) pairs"
            )
    check_routes(sheet, routes)
    route = routes[0][1]
    return Matrix(
        sheet,
        [row.filled[1::2] for row in rows],
        rows,
        column_labels=None if is_counting(route) else route,
        rows_are="jobs",
        is_fixed=True,
        features=["(machine, time) pairs"],
    )


def check_routes(sheet: Sheet, routes: list[tuple[Row, list[str]]]) -> None:
    for row, route in routes:
        if route != routes[0][1]:
            raise InputError(
                f"{sheet.place(row)}: this job visits the machines in another order than the "
                "first, so the file is a job shop; fsrun solves flow shops"
            )


def from_listing(sheet: Sheet, header: list[str], rows: list[Row]) -> Matrix | None:
    """A row for each operation, under titles such as job, machine, time. Else None."""
    jobs, machines, times = (
        [index for index, title in enumerate(header) if pattern.fullmatch(title)]
        for pattern in (_JOB_TITLE, _MACHINE_TITLE, _TIME_TITLE)
    )
    if not (jobs and machines and times):
        return None
    # "Operation" beside "machine" only counts the steps.
    machine = min(machines, key=lambda index: header[index].lower().startswith(("op", "step")))
    time = min(times, key=lambda index: "process" not in header[index].lower())
    listed: dict[str, dict[str, str]] = {}
    first_rows: dict[str, Row] = {}
    for row in rows:
        cells = row.cells + [""] * len(header)
        job, name = cells[jobs[0]], cells[machine]
        if not (job and name and cells[time]):
            raise InputError(f"{sheet.place(row)}: its job, machine or time is empty")
        if name in listed.setdefault(job, {}):
            raise InputError(f"{sheet.place(row)}: a second time for {job} on {name}")
        listed[job][name] = cells[time]
        first_rows.setdefault(job, row)
    route = list({name: None for operations in listed.values() for name in operations})
    for job, operations in listed.items():
        if absent := [name for name in route if name not in operations]:
            raise InputError(f"{sheet.place(first_rows[job])}: {job} has no time on {absent[0]}")
    check_routes(sheet, [(first_rows[job], list(listed[job])) for job in listed])
    return Matrix(
        sheet,
        [list(operations.values()) for operations in listed.values()],
        rows,
        row_labels=list(listed),
        column_labels=route,
        rows_are="jobs",
        is_fixed=True,
        is_listing=True,
    )
