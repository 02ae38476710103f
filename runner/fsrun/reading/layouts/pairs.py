"""A row for each job, of (machine, time) pairs, as VRF and OR-Library have it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fsrun.reading import labels
from fsrun.reading.cells.cell import Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.appendices import read_appendices
from fsrun.reading.layouts.plain_table import take_heading
from fsrun.reading.layouts.reading import Fit, Mark, Misfit, Reading
from fsrun.reading.layouts.routes import check_routes
from fsrun.reading.layouts.sized import MOST_LEADING_ROWS, sized
from fsrun.reading.layouts.spot import Spot
from fsrun.reading.layouts.table import Table
from fsrun.reading.roles import Role

_FEWEST_SURE = 6  # operations, without a size


class _Form(NamedTuple):
    """Which cells of a row are machines, and which are times."""

    lead: int = 0  # a name or a count may come first
    is_time_first: bool = False

    @property
    def machines(self) -> slice:
        return slice(self.lead + self.is_time_first, None, 2)

    @property
    def times(self) -> slice:
        return slice(self.lead + (not self.is_time_first), None, 2)

    def fits(self, rows: Sequence[Row]) -> bool:
        """Whether each row names each machine once."""

        def route_of(row: Row) -> list[str]:
            return sorted(cell.text for cell in row.filled[self.machines])

        first, route = rows[0].filled, route_of(rows[0])
        are_words = all(cell.kind is Kind.TEXT for cell in first[self.machines])
        is_a_route = len(set(route)) == len(route) if are_words else labels.is_numbering(route)
        if (len(first) - self.lead) % 2 or not is_a_route:
            return False
        return all(len(row.filled) == len(first) and route_of(row) == route for row in rows)


def are_pairs(rows: Sequence[Row]) -> bool:
    return _Form().fits(rows)


def _form_of(rows: Sequence[Row]) -> _Form | None:
    """The rarer forms need enough operations to rule chance out."""
    machines, lead = divmod(len(rows[0].filled), 2)
    is_telling = machines > 1 and len(rows) * machines >= _FEWEST_SURE
    forms = [_Form(lead), _Form(lead, is_time_first=True)] if is_telling else [_Form(lead)]
    return next((form for form in forms if form.fits(rows)), None)


def sized_pairs(spot: Spot) -> Iterator[Reading | Misfit]:
    if not (size := spot.size) or not size.cells:
        return
    below = size.below
    most_skipped = MOST_LEADING_ROWS if size.stands_out else 0
    for skipped in range(min(most_skipped + 1, len(below))):
        for jobs, machines in ((size.jobs, size.machines), (size.machines, size.jobs)):
            is_telling = machines > 1 or jobs > 2 or size.stands_out
            if is_telling and (form := _just_so_many(below[skipped:], jobs, machines)):
                rows = below[skipped : skipped + jobs]
                reading = sized(from_pairs(spot.sheet, rows, form), size, below[:skipped], rows)
                may_be_a_job = not size.is_stated and form.fits([rows[0], *size.rows])
                yield replace(reading, fit=Fit.POSSIBLE) if may_be_a_job else reading
                return
    is_wide = size.machines > 2 and len(below) > 1 and size.is_binding and size.stands_out
    if is_wide and _just_so_many(below, len(below), size.machines):
        yield size.misfit(spot.sheet.origin, f"has {len(below)} rows of times", Fit.SURE)


def _just_so_many(below: list[Row], jobs: int, machines: int) -> _Form | None:
    widths = (2 * machines, 2 * machines + 1) if machines > 2 else (2 * machines,)
    if len(below) < jobs or len(below[0].filled) not in widths:
        return None
    form = _form_of(below[:jobs])
    goes_on = form and len(below) > jobs and form.fits([below[0], below[jobs]])
    return None if goes_on else form


def bare_pairs(spot: Spot) -> Iterator[Reading]:
    if not (extent := spot.extent):
        return
    rows = [row for row in extent.body if not row.comment]
    if len(rows) < 2 or len(rows[0].filled) < 4 or not (form := _form_of(rows)):
        return
    titles = [title.text for title in extent.header.titles if title.text][form.lead :]
    if labels.is_series(titles):
        return
    reading = from_pairs(spot.sheet, rows, form)
    titles_alternate = len({re.sub(r"\d", "", title) for title in titles}) <= 2
    is_telling = len(rows) * reading.table.shape[1] >= _FEWEST_SURE and titles_alternate
    reading.fit = Fit.LIKELY if is_telling else Fit.POSSIBLE
    reading.end = extent.end
    reading.marks.append(Mark(Role.TITLES, extent.header.rows))
    take_heading(reading, extent.heading)
    read_appendices(reading)
    yield reading


def from_pairs(sheet: Sheet, rows: Sequence[Row], form: _Form | None = None) -> Reading:
    form = form or _Form()
    routes = [(sheet.place(row), [cell.text for cell in row.filled[form.machines]]) for row in rows]
    table = Table.of([row.filled[form.times] for row in rows])
    table.fault, route = check_routes(routes), routes[0][1]
    if not labels.is_counting(route):
        table.name_lines(table.rows[0], route)
    names = [row.filled[0].text for row in rows]
    if form.lead and set(names) != {str(len(route))}:
        table.name_lines(table.columns[0], names)
    at = [index for index, cell in enumerate(rows[0].cells) if cell.text]
    roles = {
        Role.NAMES: at[: form.lead],
        Role.MACHINES: at[form.machines],
        Role.TIMES: at[form.times],
    }
    feature = "(time, machine) pairs" if form.is_time_first else "(machine, time) pairs"
    marks = [Mark(role, rows, columns) for role, columns in roles.items()]
    return Reading(sheet, table, Fit.POSSIBLE, {"jobs": 0}, 0, features=[feature], marks=marks)
