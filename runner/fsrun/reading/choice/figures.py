"""Due dates, weights and release dates, as an instance keeps them.

Only some problems need them, so they are no reason to refuse a file. What cannot be understood is
kept as its text, with a warning that says why.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.units import UNIT_NAMES
from fsrun.reading import words
from fsrun.reading.cells import dates
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.choice.amounts import Amounts
from fsrun.reading.choice.shop import Shop
from fsrun.reading.layouts.dotted_dates import DAY_AND_MONTH
from fsrun.reading.layouts.figure_lines import may_be_release_dates
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.roles import FOR_EACH_JOB, Role

_GAPS = (Kind.EMPTY, Kind.DASH, Kind.PLACEHOLDER)
_DAY_NUMBERS = (43831, 51135)  # of a spreadsheet, in the 2020s and 2030s
_SECONDS = Amounts("s")
_MINUTES_A_DAY = 24 * 60


class _Column(NamedTuple):
    role: Role
    cells: Sequence[Cell]  # one for each job
    unit: str = ""
    title: str = ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in dict.fromkeys(self.cells) if cell.kind not in _GAPS]

    @property
    def is_ambiguous(self) -> bool:
        return words.is_a("ambiguous", self.title)

    @property
    def are_times_of_day(self) -> bool:
        """As 14:00 may be, whether it was typed or is a spreadsheet's time cell."""

        def is_one(cell: Cell) -> bool:
            is_a_clock = ":" in cell.text or (cell.is_exact and cell.text.endswith(" min"))
            return cell.kind is Kind.DURATION and is_a_clock and cell.roughly(".") < _MINUTES_A_DAY

        return bool(self.filled) and all(map(is_one, self.filled))


@dataclass
class Figures:
    kept: dict[Role, NDArray[Any]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # the titles of columns that others beat
    doubts: list[Doubt] = field(default_factory=list)


def job_figures(shop: Shop, amounts: Amounts, date_order: str | None, work: float) -> Figures:
    """`work` is the least that any job has, in the unit of the times."""
    figures, columns = Figures(doubts=list(_doubts_of_counts(shop))), list(_columns(shop))
    mark, origin = shop.reading.sheet.decimal_mark, shop.reading.sheet.origin
    all_dates = [date for column in columns for date in _dates_in(column).values()]
    for role in FOR_EACH_JOB:
        if not (own := [column for column in columns if column.role is role]):
            continue
        first, *others = sorted(own, key=_rank)
        rivals = [other for other in others if other is not _clock_for(first, others)]
        figures.left_out += [
            rival.title for rival in rivals if rival.title not in ("", first.title)
        ]
        figures.doubts += [Doubt(f"{origin}: {text}", ()) for text in _rivalry(first, rivals)]
        try:
            if _dates_in(first):
                values = _as_dates(first, others, date_order or _order_for(first, all_dates))
            else:
                _check_period(first, shop, amounts)
                values = _as_numbers(first, Amounts() if role is Role.WEIGHT else amounts, mark)
        except InputError as error:
            figures.kept[role] = np.array([f"{c.text} {first.unit}".strip() for c in first.cells])
            figures.doubts.append(
                Doubt(f"{origin}: the {role.value} cannot be used, as {error}", ())
            )
            continue
        figures.kept[role] = values
        figures.remarks += _remarks(first, rivals, values, amounts, work)
        figures.doubts += [
            Doubt(f"{origin}: {text}", cures) for text, cures in _doubts(first, values, amounts)
        ]
    if Role.RELEASE not in figures.kept:
        figures.doubts += _doubts_of_release(shop)
    _set_aside(shop, figures.left_out)
    return figures


def _set_aside(shop: Shop, titles: list[str]) -> None:
    """So that the lines and keys that others beat are not shown as kept."""
    for line in shop.side("machines"):
        if line.role in FOR_EACH_JOB and line.title in titles:
            line.role = Role.UNUSED
    for at, mark in enumerate(shop.reading.marks):
        if mark.role in FOR_EACH_JOB and mark.name in titles:
            shop.reading.marks[at] = mark._replace(role=Role.UNUSED)


def _rank(column: _Column) -> tuple[bool, bool, bool, int]:
    """The first is used: "Due date" before "Delivery", and a revised date before the original."""
    title = words.unbracketed(column.title)
    age = words.mentions("earlier", title) - words.mentions("later", title)
    return not column.filled, column.are_times_of_day, column.is_ambiguous, age


def _rivalry(column: _Column, rivals: list[_Column]) -> Iterator[str]:
    """A title that may mean something else is no rival to a plain one."""
    texts = [cell.text for cell in column.cells]
    for rival in rivals:
        is_as_plain = column.is_ambiguous or not rival.is_ambiguous
        if is_as_plain and rival.filled and [cell.text for cell in rival.cells] != texts:
            used, other = (c.title or "the lines after the times" for c in (column, rival))
            yield (
                f"the {column.role.value} are read from {used}, but may be in "
                f"{'another ' * (used == other)}{other}; to choose, write (unused) in the title "
                "of the one that does not count"
            )


def _doubts_of_release(shop: Shop) -> Iterator[Doubt]:
    for line in filter(may_be_release_dates, shop.side("machines")):
        is_a_machine = line.role is Role.TIMES
        how = "read as a machine" if is_a_machine else "left out"
        otherwise = "give --machines" if is_a_machine else "write (unused) in its title"
        text = (
            f"{shop.place_of(line)}: {how}, but may be release dates; call it Release date if no "
            f"job may start before, or else {otherwise}"
        )
        yield Doubt(text, ("machines",) if is_a_machine else ())


def _check_period(column: _Column, shop: Shop, amounts: Amounts) -> None:
    """The number of a week, a day or a shift is no time, unless the times count those too."""
    has_bare_numbers = any(cell.kind is Kind.NUMBER for cell in column.filled)
    if column.role is Role.WEIGHT or column.unit or not has_bare_numbers:
        return
    of_times = words.unbracketed(shop.used("machines")[0].title).split()
    for word in words.unbracketed(column.title).split():
        is_a_day = words.is_a("day", word) and amounts.bare_unit != "d"
        is_shared = any(word.rstrip("s") == other.rstrip("s") for other in of_times)
        if is_a_day or (words.is_a("period", word) and not is_shared):
            raise InputError(
                f"{column.title} counts in another unit than the times; write calendar dates, or "
                "the time from the start of the plan below a title with (h) or (days)"
            )


def _columns(shop: Shop) -> Iterator[_Column]:
    if shop.adds_up_jobs:
        return
    for line in (line for line in shop.side("machines") if line.role in FOR_EACH_JOB):
        unit = "" if line.role is Role.WEIGHT else line.unit
        yield _Column(line.role, shop.cells(line), unit, line.title)
    for role, cells, title in shop.reading.figures:
        if role in FOR_EACH_JOB and len(cells) == shop.count_in_file("jobs"):
            yield _Column(role, [cells[job] for job in shop.indices_in_file("jobs")], title=title)


def _doubts_of_counts(shop: Shop) -> Iterator[Doubt]:
    jobs = shop.count_in_file("jobs")
    for role, cells, _ in shop.reading.figures:
        if len(cells) != jobs:
            text = (
                f"{shop.reading.sheet.origin}: its {len(cells):,} {role.value} are left out, as it "
                f"is read with {counted(jobs, 'job')}; give one for each job, or another --rows"
            )
            yield Doubt(text, ())


def _dates_in(column: _Column) -> dict[Cell, dates.Written]:
    """Empty unless all its cells are dates."""
    if column.role is Role.WEIGHT:
        return {}
    found = {}
    for cell in column.filled:
        if not (date := dates.written(cell.text)):
            return {}
        found[cell] = date
    return found


def _order_for(column: _Column, all_dates: list[dates.Written]) -> str:
    """The file's other dates may tell what its own do not."""
    with suppress(InputError):
        return dates.order_of(_dates_in(column).values())
    return dates.order_of(all_dates)


def _as_dates(column: _Column, others: list[_Column], order: str) -> NDArray[Any]:
    """The time of day may have a column of its own."""
    moments = {cell: date.moment(order) for cell, date in _dates_in(column).items()}
    values = np.array([moments.get(cell) for cell in column.cells], "datetime64[s]")
    if clock := _clock_for(column, others):
        seconds = np.nan_to_num(_as_numbers(clock._replace(unit=""), _SECONDS, "."))
        values += seconds.astype("timedelta64[s]")
    return values


def _clock_for(column: _Column, others: list[_Column]) -> _Column | None:
    days = _dates_in(column).values()
    are_whole_days = bool(days) and not any(any(date.clock) for date in days)
    return next((other for other in others if are_whole_days and other.are_times_of_day), None)


def _as_numbers(column: _Column, amounts: Amounts, mark: str) -> NDArray[Any]:
    for cell in column.filled:
        if not cell.is_time and not dates.written(cell.text):
            kinds = "" if column.role is Role.WEIGHT else ", nor a date with its year"
            raise InputError(f"{cell!r} is not a number{kinds}")
    if not all(cell.is_time for cell in column.filled):
        raise InputError("some are numbers and some are dates")
    values = amounts.values(column.filled, mark, column.unit)
    return np.array([values.get(cell, np.nan) for cell in column.cells])


def _remarks(
    column: _Column, rivals: list[_Column], values: NDArray[Any], amounts: Amounts, work: float
) -> Iterator[str]:
    if rivals and column.title:
        yield f"{column.role.value} from {column.title}"
    if column.role is Role.DUE and (gaps := sum(cell.kind in _GAPS for cell in column.cells)):
        yield f"no due date for {counted(gaps, 'job')}"
    are_numbers = values.dtype.kind == "f" and bool(column.filled)
    if column.role is Role.DUE and are_numbers and amounts.unit:
        are_bare = not column.unit and all(cell.kind is Kind.NUMBER for cell in column.filled)
        are_too_soon = np.nanmax(values) < work  # as if they were in days
        if are_bare and (amounts.is_open or are_too_soon):
            yield f"due dates taken as {UNIT_NAMES[amounts.bare_unit]}"


def _doubts(
    column: _Column, values: NDArray[Any], amounts: Amounts
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each with the choices that settle it."""
    noun, filled = column.role.value, column.filled
    if column.role is Role.RELEASE:
        for cell in [c for c in column.cells if c.kind is Kind.PLACEHOLDER][:1]:
            yield f"a job with the release date {cell!r} is read as ready from the start", ()
        if values.dtype.kind == "f" and amounts.guesses_unit(filled, column.unit):
            yield amounts.guess_in_words(noun), ("unit",)
    if any(date.is_in_utc for date in _dates_in(column).values()):
        yield f"the {noun} are in UTC, so --plan-start must be too", ()
    if column.role is Role.WEIGHT or column.unit or values.dtype.kind != "f" or not filled:
        return
    if column.are_times_of_day:
        text = (
            f"the {noun} are counted from the start of the plan, but may be times of day; "
            "write their dates with them, or (h) in their title"
        )
        yield text, ()
    if len(filled) > 2 and all(DAY_AND_MONTH.fullmatch(cell.text) for cell in filled):
        text = (
            f"{noun} such as {filled[0].text} are read as numbers, but may be days and months; "
            "write their year, or their unit in their title"
        )
        yield text, ()
    first, last = _DAY_NUMBERS
    if all(first <= cell.roughly(".") <= last for cell in filled):
        text = (
            f"{noun} such as {filled[0].text} are read as numbers, but may be a spreadsheet's "
            "dates; format them as dates, or write their unit in their title"
        )
        yield text, ()
