"""CSV files that are safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from fsrun.problem.instance import Instance, job_label, machine_label
from fsrun.problem.timetable import end_times
from fsrun.problem.units import as_text

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    # Without the mark, Excel reads UTF-8 as its local code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _inert(cell: object) -> object:
    """A name such as =A1 gets the apostrophe that marks text."""
    is_formula = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def timed_schedules(solved: Iterable[tuple[Instance, Sequence[int]]]) -> Iterator[Sequence[object]]:
    """A header, and a row for each operation."""
    yield "instance", "position", "job", "machine", "start", "end"
    for instance, permutation in solved:
        ends = end_times(instance.times, permutation)
        starts = ends - instance.times[list(permutation)]
        machines = [machine_label(instance, machine) for machine in range(instance.m)]
        for position, job in enumerate(permutation):
            spans = zip(machines, starts[position].tolist(), ends[position].tolist(), strict=True)
            for machine, *span in spans:
                times = (as_text(time, instance.decimals) for time in span)
                yield instance.name, position + 1, job_label(instance, job), machine, *times
