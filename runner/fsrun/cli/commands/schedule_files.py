"""The schedule and the chart that `fsrun solve` is asked to write."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from fsrun.cli.files import check_output, write_output
from fsrun.cli.views.terminal import note
from fsrun.errors import InputError
from fsrun.notices import warn
from fsrun.problem.instance import Instance
from fsrun.results import schedules
from fsrun.results.spreadsheets import MOST_SHEET_ROWS, as_csv, as_xlsx

Solved = Sequence[tuple[Instance, Sequence[int]]]


class ScheduleFiles(NamedTuple):
    schedule: Path | None
    gantt: Path | None

    def check(self, instances: Sequence[Instance], inputs: Iterable[Path | None]) -> None:
        """Before the work, so that none is lost."""
        if self.schedule:
            _check_kind(_kind(self.schedule), instances)
        check_output(self.schedule, inputs)
        if self.gantt and (len(instances) > 1 or _kind(self.gantt) not in ("svg", "png", "pdf")):
            raise InputError(
                "--gantt takes one instance, and a file that ends in .svg, .png or .pdf"
            )
        check_output(self.gantt, [self.schedule])
        undated = [i.name for i in instances if i.model.plan_start and not i.unit]
        if undated and (self.schedule or self.gantt):
            warn(f"The schedule of {undated[0]} gets dates only if you give its times' --unit.")

    def write(self, solved: Solved, by: str) -> None:
        if self.schedule and solved:
            write_output(self.schedule, _schedule(solved, _kind(self.schedule)))
            note(f"Wrote the schedule to {self.schedule}.")
        if self.gantt and solved:
            from fsrun.analysis.report.gantt import gantt_chart  # matplotlib is slow to import

            write_output(self.gantt, gantt_chart(*solved[0], by).as_bytes(_kind(self.gantt)))
            note(f"Wrote the chart to {self.gantt}.")


def _check_kind(kind: str, instances: Sequence[Instance]) -> None:
    if kind in ("xls", "xlsm", "xlsb", "ods", "json"):
        raise InputError("the schedule is written as CSV or xlsx, so end its name in .csv or .xlsx")
    operations = sum(instance.times.size for instance in instances)
    if kind == "xlsx" and operations > MOST_SHEET_ROWS:
        raise InputError(
            f"a sheet holds {MOST_SHEET_ROWS:,} operations, not {operations:,}; "
            "end the schedule's name in .csv"
        )


def _schedule(solved: Solved, kind: str) -> bytes:
    operations = schedules.as_rows([schedules.operations(*each) for each in solved])
    if kind != "xlsx":
        return as_csv(operations)
    jobs = schedules.as_rows([schedules.jobs(*each) for each in solved])
    return as_xlsx({"Operations": operations, "Jobs": jobs}, red_if="late_by")


def _kind(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
