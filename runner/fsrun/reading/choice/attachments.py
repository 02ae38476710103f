"""Due dates and the like in a table of their own, beside the times or on another sheet."""

from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.reading import Reading
from fsrun.reading.layouts.table import Line, picked, timed_indices, timed_titles
from fsrun.reading.roles import FOR_EACH_JOB


def attach_figures(plan: Reading, tables: list[Reading]) -> None:
    """From those that have a row for each of the plan's jobs, by name."""
    for rows_are in plan.leanings:
        jobs = timed_titles(plan.table.side("jobs", rows_are))
        for other in tables:
            figures = [line for line in other.table.columns if line.role in FOR_EACH_JOB]
            if figures and (rows := _indices_of(jobs, other.table.rows)):
                for line in figures:
                    plan.take_figures(line.role, picked(line, rows), line.unit)
                plan.attached.append(other)
                plan.lean(rows_are, orientation.FIGURES)


def _indices_of(jobs: list[str], lines: list[Line]) -> list[int]:
    index_of = {lines[index].title: index for index in timed_indices(lines)}
    has_them_all = all(jobs) and sorted(index_of) == sorted(jobs)
    return [index_of[job] for job in jobs] if has_them_all else []
