"""A shop's times as whole numbers, all in one unit."""

from collections import defaultdict
from decimal import Decimal
from itertools import accumulate, chain, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.notices import listed
from fsrun.problem.units import SECONDS_IN, UNIT_NAMES
from fsrun.reading.cells.cell import Cell, Kind
from fsrun.reading.cells.durations import HOURS_FIRST, MINUTES_FIRST, Part
from fsrun.reading.choice import scaling
from fsrun.reading.choice.amounts import Amounts
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.table import timed
from fsrun.reading.roles import SIDES, Role

_UNITS = ("", *SECONDS_IN)


class Times(NamedTuple):
    values: NDArray[np.int64]  # [job, machine]
    decimals: int
    unit: str
    doubts: list[Doubt]
    remark: str  # on how clock times are read
    amounts: Amounts  # for the figures beside them


class _Entry(NamedTuple):
    """A cell, with the unit that the file states for its place."""

    cell: Cell
    unit: str


def times_of(shop: Shop, choices: Choices) -> Times:
    origin = shop.reading.sheet.origin
    entries, indices = _distinct_entries(shop, choices)
    values, units = _in_one_unit(shop, entries, choices)
    unit = _finest(units)
    counts = np.bincount(indices.ravel()).tolist()
    decimals = scaling.decimals_that_fit(values, counts, origin)
    doubts = _doubts_of_units(shop, entries, indices, unit)
    if decimals < scaling.decimals_needed(values):
        text = f"{origin}: the times are rounded to {decimals} decimal places, as no more fit"
        doubts.append(Doubt(text, ()))
    scaled = np.array([round(value.scaleb(decimals, scaling.EXACT)) for value in values], np.int64)
    times, decimals = _added_up(shop, scaled[indices], decimals)
    clocks = (entry for entry in entries if entry.cell.is_open_clock)
    remark = next((f"{e.cell.text} as {_clock_format(e, choices)}" for e in clocks), "")
    stated = choices.unit or shop.reading.unit
    amounts = Amounts(unit, stated or unit, len(units) > 1 and not stated, choices.unit == "s")
    return Times(times, decimals, unit, doubts, remark, amounts)


def _distinct_entries(shop: Shop, choices: Choices) -> tuple[list[_Entry], NDArray[np.intp]]:
    """Each is converted only once. With them comes the index of each operation's entry."""
    jobs, machines = shop.used("jobs"), shop.used("machines")
    code_of: dict[Cell, int] = defaultdict(count().__next__)
    in_order = chain.from_iterable(map(shop.cells, jobs))
    codes = np.fromiter(map(code_of.__getitem__, in_order), np.intp).reshape(len(jobs), -1)
    cells, usual = list(code_of), choices.unit or shop.reading.unit
    job_units = [job.unit or usual for job in jobs] if _jobs_have_units(shop) else [usual]
    units = [[machine.unit or unit for machine in machines] for unit in dict.fromkeys(job_units)]
    if len(stated := set(chain.from_iterable(units))) == 1:
        return [_Entry(cell, *stated) for cell in cells], codes
    by_job_unit = dict(zip(dict.fromkeys(job_units), units, strict=True))
    unit_codes = np.array([list(map(_UNITS.index, by_job_unit[unit])) for unit in job_units])
    pairs, indices = np.unique(codes * len(_UNITS) + unit_codes, return_inverse=True)
    found = (divmod(pair, len(_UNITS)) for pair in pairs.tolist())
    return [_Entry(cells[code], _UNITS[unit]) for code, unit in found], indices.reshape(codes.shape)


def _jobs_have_units(shop: Shop) -> bool:
    """Without a column for them, all must have one, as a name may end like a unit by chance."""
    has_a_column = any(line.role is Role.UNITS for line in shop.side("machines"))
    return has_a_column or all(job.unit for job in shop.used("jobs"))


def _in_one_unit(
    shop: Shop, entries: list[_Entry], choices: Choices
) -> tuple[list[Decimal], set[str]]:
    """Their values in the finest unit, so that none is rounded, and all units that occur."""

    def place(cell: Cell) -> str:
        return _place_of(shop, cell)

    for cell, _ in entries:
        scaling.check_time(cell, place)
    mark = scaling.decimal_mark(
        (cell for cell, _ in entries), shop.reading.sheet.decimal_mark, place
    )
    parts = [_parts(entry, choices) for entry in entries]
    units = {unit for entry in parts for _, unit in entry if unit}
    finest = _finest(units)
    factors = {"": 1} | {unit: SECONDS_IN[unit] // SECONDS_IN[finest] for unit in units}
    values = [
        sum(
            (scaling.value_of(number, cell, mark, place) * factors[unit] for number, unit in own),
            Decimal(),
        )
        for (cell, _), own in zip(entries, parts, strict=True)
    ]
    return values, units


def _finest(units: set[str]) -> str:
    return min(units, key=SECONDS_IN.__getitem__, default="")


def _parts(entry: _Entry, choices: Choices) -> list[Part]:
    parts = entry.cell.parts(_clock_format(entry, choices))
    return [(number, unit or entry.unit) for number, unit in parts]


def _clock_format(entry: _Entry, choices: Choices) -> str:
    """Below a title in minutes, 1:30 is a minute and a half."""
    is_short = choices.unit == "s" if choices.unit else entry.unit in ("min", "s")
    return MINUTES_FIRST if is_short else HOURS_FIRST


def _doubts_of_units(
    shop: Shop, entries: list[_Entry], indices: NDArray[np.intp], unit: str
) -> list[Doubt]:
    """Where the times are written in several ways, and one of these leaves its unit open."""
    if not unit:
        return []
    taking_time = [entry for entry in entries if entry.cell.roughly(".")]
    bare = [e for e in taking_time if e.cell.kind is Kind.NUMBER and not e.unit]
    clocks = [e for e in taking_time if e.cell.is_open_clock]
    unsure_clocks = [e for e in clocks if e.unit in ("", "min") and len(clocks) < len(taking_time)]

    def columns_with(wanted: list[_Entry]) -> str:
        is_wanted = np.array(list(map(set(wanted).__contains__, entries)))
        has_one = np.atleast_1d(is_wanted[indices].any(axis=0))
        machines = zip(shop.used("machines"), has_one, strict=True)
        return listed([shop.name_of(machine) for machine, has in machines if has])

    origin = shop.reading.sheet.origin
    if bare:
        stated = [entry for entry in taking_time if entry.unit or entry.cell.kind is Kind.DURATION]
        others = " or ".join(f"--unit {other}" for other in dict.fromkeys([unit, "min", "h", "s"]))
        beside = f", unlike those in {columns_with(stated)}" if stated else ""
        text = (
            f"{origin}, {columns_with(bare)}: numbers such as {bare[0].cell.text} have no unit"
            f"{beside}; they are read as {UNIT_NAMES[unit]}, but may be in another unit, or no "
            f"times; {others} settles the unit, and --machines chooses the machines"
        )
        return [Doubt(text, ("unit",))]
    if unsure_clocks:
        formats = [HOURS_FIRST, MINUTES_FIRST]
        used, other = reversed(formats) if unsure_clocks[0].unit else formats
        text = (
            f"{origin}, {columns_with(unsure_clocks)}: {unsure_clocks[0].cell.text} is read as "
            f"{used}, but may be {other}; --unit min means h:mm, and --unit s means m:ss"
        )
        return [Doubt(text, ("unit",))]
    return []


def _added_up(shop: Shop, times: NDArray[np.int64], decimals: int) -> tuple[NDArray[np.int64], int]:
    """Where the user made one job or machine of several lines."""
    for axis, side in enumerate(SIDES):
        if len(sums := shop.sums(side)) < times.shape[axis]:
            times = np.add.reduceat(times, [0, *accumulate(map(len, sums[:-1]))], axis)
            while decimals and not (times % 10).any():
                times, decimals = times // 10, decimals - 1
    return times, decimals


def _place_of(shop: Shop, cell: Cell) -> str:
    sheet, table = shop.reading.sheet, shop.reading.table
    if not table.is_in_place:
        sources = (
            row for mark in shop.reading.marks if mark.role is Role.TIMES for row in mark.rows
        )
        return next((sheet.place(row) for row in sources if cell in row.cells), sheet.origin)
    columns = timed(table.columns)
    row = next(row for row in timed(table.rows) if cell in shop.cells(row))
    column = next(column for column in columns if row.cells[column.position] is cell)
    where = shop.name_of(column) if column.title else f"time {columns.index(column) + 1}"
    return f"{sheet.origin}, {sheet.row_word} {row.position}, {where}"
