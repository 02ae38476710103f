"""What `fsrun solve` prints of a result."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fsrun import catalogue
from fsrun.analysis.improvements import compare_with_published, tables_beaten
from fsrun.cli.views.terminal import note, say
from fsrun.notices import counted
from fsrun.problem.instance import Instance, job_label, value_decimals
from fsrun.problem.timetable import lateness
from fsrun.problem.units import as_text
from fsrun.results.rows import Row, gap_percent, has_reached_target, is_record, seconds_to_target
from fsrun.results.schedules import on_calendar

_LABEL_WIDTH = 9
_MOST_LATE_JOBS_NAMED = 8


def print_result(instance: Instance, row: Row) -> None:
    lines = list(_lines(instance, row))
    width = max(_LABEL_WIDTH, *(len(label) for label, _ in lines))
    for label, text in lines:
        say(f"{label:{width}} {text}")


def hint_at_due_dates(solved: Iterable[tuple[Instance, Sequence[int]]]) -> None:
    """The makespan is the default, so its user may have meant the due dates to count."""
    for instance, permutation in solved:
        if instance.due is None or instance.model.objective.is_sum:
            continue
        if (late_by := lateness(instance, permutation)) is None or late_by.any():
            note("The makespan takes no account of due dates; --objective tardiness does.")
            return


def _lines(instance: Instance, row: Row) -> Iterator[tuple[str, str]]:
    model = instance.model

    def value(column: str) -> str:
        return _in_unit(as_text(row[column], value_decimals(instance)), instance)

    size = f"{counted(instance.n, 'job')} × {counted(instance.m, 'machine')}"
    yield "Instance", f"{row['instance']}: {size}"
    if not model.is_classic:
        yield "Problem", model.label
    work = f"{row['start_seconds'] + row['search_seconds']:.3f} s"
    if row["iterations"]:
        measure = model.objective.noun if model.objective.is_sum else "Cmax"
        work += f", {counted(row['iterations'], 'iteration')} from {measure} {value('start_value')}"
    yield "Variant", f"{row['variant']}, seed {row['seed']}: {work}"
    if row["started_from"]:
        yield "Start", row["started_from"]

    gap = (
        f", gap {gap_percent(row['lower_bound'], row['value']):.2f}%" if row["lower_bound"] else ""
    )
    bounds = ["optimal" if row["optimal"] else f"lower bound {value('lower_bound')}{gap}"]
    if row["ub_best"] is not None:
        distance = "" if row["rpd"] is None else f", {row['rpd']:+.2f}%"
        bounds.append(f"best published {value('ub_best')}{distance}")
    yield model.objective.heading, f"{value('value')} ({'; '.join(bounds)})"
    if row["target"] is not None:
        reached = f"reached after {seconds_to_target(row):.3f} s"
        yield (
            "Target",
            f"{value('target')}, {reached if has_reached_target(row) else 'not reached'}",
        )
    if is_record(row) and (entry := catalogue.look_up(instance.fingerprint)):
        verdict = compare_with_published(row["value"], entry, value_decimals(instance))
        yield "Record", f"A {verdict}. {tables_beaten([entry.ub_source])}"
    if model.objective.is_sum:
        yield "Cmax", _in_unit(as_text(row["cmax"], instance.decimals), instance)
    if (ends := on_calendar(instance, np.array([row["cmax"]]))) and ends[0]:
        yield "Ends", f"{ends[0]:%a %Y-%m-%d %H:%M}"
    if late := _late_jobs(instance, row["permutation"]):
        yield "Late", late
    yield "Order", _job_list(instance, row["permutation"])


def _late_jobs(instance: Instance, permutation: list[int]) -> str:
    """Empty without due dates."""
    if (late_by := lateness(instance, permutation)) is None:
        return "" if instance.due is None else f"unknown, as {_why_unusable(instance)}"
    positions = np.flatnonzero(late_by).tolist()
    count = f"{len(positions):,} of {counted(instance.n, 'job')}"
    if not 0 < len(positions) <= _MOST_LATE_JOBS_NAMED:
        return count

    def by(position: int) -> str:
        time = late_by[position] / 10**instance.decimals
        return _in_unit(np.format_float_positional(time, instance.decimals + 2, trim="-"), instance)

    named = (f"{job_label(instance, permutation[at])} by {by(at)}" for at in positions)
    return f"{count}: {', '.join(named)}"


def _why_unusable(instance: Instance) -> str:
    if np.asarray(instance.due).dtype.kind != "M":
        return "the due dates are not all numbers, nor all dates"
    return f"the due dates need {'--unit' if instance.model.plan_start else '--plan-start'}"


def _job_list(instance: Instance, permutation: list[int]) -> str:
    jobs = [job_label(instance, job) for job in permutation]
    return (", " if any(" " in job for job in jobs) else " ").join(jobs)


def _in_unit(number: str, instance: Instance) -> str:
    return f"{number} {instance.unit}" if instance.unit else number
