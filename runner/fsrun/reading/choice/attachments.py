"""Due dates and the like in a table of their own, beside the times or on another sheet."""

from collections.abc import Iterator

from fsrun.notices import listed
from fsrun.reading import words
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.reading import Doubt, Fit, Mark, Reading
from fsrun.reading.layouts.setups.tables import key_of
from fsrun.reading.layouts.table import Line, Table, picked, timed_titles
from fsrun.reading.roles import FOR_EACH_JOB, Role

_MOST_HEADINGS = 10  # rows


def lists_without_numbers(sheets: list[Sheet]) -> Iterator[Reading]:
    """Those with nothing but names, dates and families, in which no layout finds a table."""
    for sheet in sheets:
        for top, header in enumerate(sheet.rows[:-1][:_MOST_HEADINGS]):
            body = sheet.rows[top + 1 :]
            if len(header.filled) < 2 or not any(map(_role_of, header.texts)):
                continue
            table = Table.of([row.cells for row in body], [row.number for row in body])
            for column in table.columns:
                column.title = header.at(column.position).text
                column.role, column.unit = (
                    _role_of(column.title) or Role.NOTE,
                    words.unit_in(column.title),
                )
            yield Reading(
                sheet, table, Fit.POSSIBLE, {}, len(sheet.rows), marks=[Mark(Role.TITLES, [header])]
            )
            break


def attach_figures(plan: Reading, tables: list[Reading]) -> None:
    """From those that have a row for each of the plan's jobs, by name."""
    for other in tables:
        figures = {line: role for line in other.table.columns if (role := _figure_in(line))}
        for rows_are in plan.leanings if figures else ():
            jobs = timed_titles(plan.table.side("jobs", rows_are))
            row_of = _rows_of(jobs, other.table)
            if missing := [job for job in jobs if key_of(job) not in row_of]:
                if row_of:
                    plan.doubts.append(_doubt_of_part(other, list(figures.values()), missing))
                continue
            for line, role in reversed(figures.items()):
                plan.take_figures(
                    role, picked(line, [row_of[key_of(job)] for job in jobs]), line.unit
                )
            plan.attached.append(other)
            plan.lean(rows_are, orientation.FIGURES)


def _role_of(title: str) -> Role | None:
    role = Role.FAMILY if words.is_a("family", title) else words.role_of(title)
    return role if role in (*FOR_EACH_JOB, Role.FAMILY) else None


def _figure_in(line: Line) -> Role | None:
    if line.role in FOR_EACH_JOB:
        return line.role
    return Role.FAMILY if words.is_a("family", line.title) else None


def _rows_of(jobs: list[str], table: Table) -> dict[str, int]:
    """By the column that has the most of their names, each once."""
    wanted, best = set(map(key_of, filter(None, jobs))), dict[str, int]()
    for column in table.columns:
        found = [
            (key_of(text), at) for at, text in enumerate(column.texts) if key_of(text) in wanted
        ]
        may_name = (
            column.role is Role.NAMES or not column.has_numbers or words.heads_names(column.title)
        )
        if may_name and len(best) < len(dict(found)) == len(found):
            best = dict(found)
    return best


def _doubt_of_part(other: Reading, roles: list[Role], missing: list[str]) -> Doubt:
    nouns = listed([role.value for role in roles])
    text = (
        f"{other.sheet.origin}, cells {other.corners}: its {nouns} are left out, as it has no row "
        f"for {listed(missing)}; add one, if only with the name"
    )
    return Doubt(text, ())
