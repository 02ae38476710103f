"""Columns of units, wherever they stand."""

import json

import numpy as np
import pytest

from fsrun import catalogue
from fsrun.reading.arrays import from_array
from fsrun.reading.choices import Choices
from support.files import read

MINUTES = [[300, 120], [10, 45], [60, 180]]
OPERATIONS = [
    ("bed", "Saw", 5, "h"),
    ("bed", "Drill", 120, "min"),
    ("sofa", "Saw", 10, "min"),
    ("sofa", "Drill", 45, "min"),
    ("desk", "Saw", 1, "h"),
    ("desk", "Drill", 3, "h"),
]
RECORDS = [("bed", "h", [5, 2]), ("sofa", "min", [10, 45]), ("desk", "h", [1, 3])]


def listing(header, row):
    return "\n".join([header, *(row.format(*operation) for operation in OPERATIONS)])


@pytest.mark.parametrize(
    "text",
    [
        "Job,Saw,Drill,Unit\nbed,5,2,h\nsofa,10,45,min\ndesk,1,3,h",
        "Job,Unit,Saw,Drill\nbed,h,5,2\nsofa,min,10,45\ndesk,h,1,3",
        "Job,Saw,Unit,Drill,Unit\nbed,5,h,120,min\nsofa,10,min,45,min\ndesk,1,h,3,h",
        "Job,Unit,Saw,Unit,Drill\nbed,h,5,min,120\nsofa,min,10,min,45\ndesk,h,1,h,3",
        listing("Job,Machine,Time,Unit", "{0},{1},{2},{3}"),
        listing("Job,Machine,Unit,Time", "{0},{1},{3},{2}"),
        *(
            json.dumps([{"job": job, key: unit, "times": times} for job, unit, times in RECORDS])
            for key in ("unit", "time_unit")
        ),
    ],
)
def test_each_time_gets_its_own_unit(text):
    [instance], warnings = read(text)
    assert (instance.times.tolist(), instance.unit, warnings) == (MINUTES, "min", [])


def test_the_unit_of_due_dates_is_not_that_of_the_times():
    rows = "bed,300,120,min,2,days\nsofa,10,45,min,8,h\ndesk,1,3,h,1,days"
    [instance], _ = read(f"Job,Saw,Drill,Unit,Due,Unit\n{rows}")
    assert (instance.times.tolist(), instance.due.tolist()) == (MINUTES, [2880, 480, 1440])
    [instance], _ = read(listing("Job,Machine,Due,Unit,Time", "{0},{1},9,days,{2}"))
    assert instance.unit is None


def test_a_gap_among_the_units_draws_a_warning():
    [instance], [warning] = read("Job,Saw,Drill,Unit\nbed,5,2,h\nsofa,10,45,\ndesk,60,180,min")
    assert instance.times.tolist() == MINUTES
    assert "numbers such as 10 have no unit" in warning


@pytest.mark.parametrize("kind", [int, float])
def test_an_array_takes_the_chosen_unit(kind):
    assert from_array(np.array(MINUTES, kind), Choices(unit="h"), catalogue.name_of).unit == "h"
