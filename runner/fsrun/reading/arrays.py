"""Instances from arrays, nested lists and data frames."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from fsrun.errors import InputError
from fsrun.problem.instance import Instance, check_size
from fsrun.reading import words
from fsrun.reading.cells.cell import exact_number
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.choice.settling import NameOf
from fsrun.reading.choice.setups.assembling import setups_of
from fsrun.reading.choice.setups.sources import sources_among
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choice.times import times_of
from fsrun.reading.choices import Choices
from fsrun.reading.files import read, speak
from fsrun.reading.layouts.reading import Fit, Reading
from fsrun.reading.layouts.table import Table
from fsrun.reading.roles import other_side
from fsrun.reading.source import Source


def from_array(table: Any, choices: Choices, name_of: NameOf) -> Instance:
    """Rows are jobs, unless the labels or the user say otherwise."""
    if hasattr(table, "to_csv") or hasattr(table, "write_csv"):  # pandas or Polars, with labels
        instance = _from_frame(table, choices, name_of)
    else:
        instance = _from_numbers(table, choices)
    return replace(instance, name=f"array-{instance.fingerprint[:6]}")


def _from_frame(frame: Any, choices: Choices, name_of: NameOf) -> Instance:
    text, across = io.StringIO(), words.side_of(list(map(str, frame.columns)))
    (frame.to_csv if hasattr(frame, "to_csv") else frame.write_csv)(text)
    rows = choices.rows or other_side(across or "machines")
    source = Source(text.getvalue().encode(), "", "the data frame", "1")
    return read(source, replace(choices, rows=rows), name_of)[0]


def _from_numbers(table: Any, choices: Choices) -> Instance:
    try:
        array = np.asarray(
            np.ma.filled(table.astype(float), np.nan) if np.ma.is_masked(table) else table
        )
    except ValueError as error:
        raise InputError("the array: its rows differ in length") from error
    if array.ndim != 2 or array.dtype.kind not in "iufO":
        raise InputError("an instance must be a name, a path, or a table of numbers [job, machine]")
    array = array.T if choices.rows == "machines" else array
    check_size("the array", *array.shape)
    if array.dtype.kind == "i" and array.min() >= 0 and not choices.setups:
        whole = np.array(array, np.int64, order="C")
        return Instance("the array", whole, layout="array", unit=choices.unit)
    cells = [list(map(exact_number, row)) for row in array.astype(str).tolist()]
    sheet = Sheet("the array", [], "array", row_word="job", column_word="machine")
    grid = Table.of(cells, range(len(cells)))
    for column in grid.columns:
        column.title = str(column.position)
    shop = Shop(Reading(sheet, grid, Fit.SURE, {"jobs": 0}, 0), "jobs")
    times = times_of(shop, choices)
    for column in grid.columns:
        column.title = ""  # they only served to place a faulty time
    tables = sources_among([], choices, sheet.origin).for_shop(shop.reading)
    setups = setups_of(shop, tables, times.amounts)
    speak([*times.doubts, *setups.doubts], choices)
    return Instance(
        "the array",
        times.values,
        times.decimals,
        layout="array",
        unit=times.unit or None,
        setups=setups.values,
        families=setups.families,
    )
