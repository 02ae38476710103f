"""Due dates and the like in a table of their own, beside the times or on another sheet."""

from collections.abc import Iterator

from fsrun.notices import listed
from fsrun.reading import words
from fsrun.reading.cells.cell import EMPTY, Cell
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.figure_lines import holds_dates, review_figure_lines
from fsrun.reading.layouts.reading import Doubt, Fit, Mark, Reading
from fsrun.reading.layouts.setups.tables import key_of
from fsrun.reading.layouts.table import Line, Table, picked, timed_titles
from fsrun.reading.roles import FIGURES_OR_FAMILY, FOR_EACH_JOB, Role

_MOST_HEADINGS = 10  # rows


def lists_without_numbers(sheets: list[Sheet]) -> Iterator[Reading]:
    """Those with nothing but names, dates and families, in which no layout finds a table."""
    for sheet in sheets:
        for top, header in enumerate(sheet.rows[:-1][:_MOST_HEADINGS]):
            body = sheet.rows[top + 1 :]
            heads_dates = _has_a_date(body[0]) and not _has_a_date(header)
            if len(header.filled) < 2 or not (heads_dates or any(map(_role_of, header.texts))):
                continue
            table = Table.of([row.cells for row in body], [row.number for row in body])
            for column in table.columns:
                column.title = header.at(column.position).text
                column.role = _role_of(column.title) or Role.NOTE
                column.unit = words.unit_in(column.title)
            marks = [Mark(Role.TITLES, [header])]
            yield Reading(sheet, table, Fit.POSSIBLE, {}, len(sheet.rows), marks=marks)
            break


def _has_a_date(row: Row) -> bool:
    return any(holds_dates([cell]) for cell in row.cells)


def attach_figures(plan: Reading, tables: list[Reading]) -> None:
    """From those that have a row for each of the plan's jobs, by name."""
    for other in tables:
        if other.table.is_in_place:
            review_figure_lines(other.table.columns, other.table.rows, other.sheet)
        columns = other.table.columns
        if figures := {line: role for line in columns if (role := _figure_in(line))}:
            _attach(plan, other, figures)
        elif _has_only_other_dates(columns) and _names_a_job(plan, other):
            plan.attached.append(other)  # so that they are named as left out


def _has_only_other_dates(columns: list[Line]) -> bool:
    has_numbers = any(line.has_numbers and line.role is not Role.NAMES for line in columns)
    return not has_numbers and any(line.role is Role.DATE for line in columns)


def _names_a_job(plan: Reading, other: Reading) -> bool:
    sides = (plan.table.side("jobs", rows_are) for rows_are in plan.leanings)
    return any(_rows_of(timed_titles(jobs), other.table) for jobs in sides)


def _attach(plan: Reading, other: Reading, figures: dict[Line, Role]) -> None:
    faults = []
    for rows_are in plan.leanings:
        jobs = timed_titles(plan.table.side("jobs", rows_are))
        if not (rows_of := _rows_of(jobs, other.table)):
            continue
        if fault := _fault_of(jobs, rows_of, list(figures)):
            faults.append(fault)
            continue
        for line, role in figures.items():
            cells = [_filled(line, rows_of[key_of(job)])[0] for job in jobs]
            plan.take_figures(role, cells, line.unit, line.title)
        plan.attached.append(other)
        if all(len(rows) == 1 for rows in rows_of.values()):
            plan.lean(rows_are, orientation.FIGURES)
    has_dates = any(
        role in (Role.DUE, Role.RELEASE) and (line.has_numbers or holds_dates(line.cells))
        for line, role in figures.items()
    )
    if has_dates and not faults and other not in plan.attached:
        faults.append("it names none of the jobs; give it a column with their names")
    nouns = listed(list(dict.fromkeys(role.value for role in figures.values())))
    place = f"{other.sheet.origin}, cells {other.corners}"
    plan.doubts += [Doubt(f"{place}: its {nouns} are left out, as {why}", ()) for why in faults]


def _fault_of(jobs: list[str], rows_of: dict[str, list[int]], lines: list[Line]) -> str:
    if missing := [job for job in jobs if key_of(job) not in rows_of]:
        return f"it has no row for {listed(missing)}; add one, if only with the name"

    def has_rivals(job: str) -> bool:
        rows = rows_of[key_of(job)]
        return any(len({cell.text for cell in _filled(line, rows)}) > 1 for line in lines)

    if repeated := list(filter(has_rivals, jobs)):
        return f"it has rows that differ for {listed(repeated)}; keep one for each job"
    return ""


def _filled(line: Line, rows: list[int]) -> list[Cell]:
    """Its cells in these rows that have text, or else a single empty one."""
    return [cell for cell in picked(line, rows) if cell.text] or [EMPTY]


def _role_of(title: str) -> Role | None:
    role = Role.FAMILY if words.is_a("family", title) else words.role_of(title)
    return role if role in FIGURES_OR_FAMILY else None


def _figure_in(line: Line) -> Role | None:
    if line.role in FOR_EACH_JOB:
        return line.role
    return Role.FAMILY if words.is_a("family", line.title) else None


def _rows_of(jobs: list[str], table: Table) -> dict[str, list[int]]:
    """Each job's rows, by the column with the most of their names, and then the fewest repeats."""
    wanted, found = set(map(key_of, filter(None, jobs))), [dict[str, list[int]]()]
    for column in table.columns:
        if column.role is Role.NAMES or not column.has_numbers or words.heads_names(column.title):
            found.append({})
            for at, key in enumerate(map(key_of, column.texts)):
                if key in wanted:
                    found[-1].setdefault(key, []).append(at)
    return max(found, key=lambda rows_of: (len(rows_of), -sum(map(len, rows_of.values()))))
