"""The words that flags and arguments take, for their annotations. This is quick to import."""

from typing import Literal

ObjectiveName = Literal[
    "makespan", "flowtime", "tardiness", "weighted-flowtime", "weighted-tardiness"
]
ShopName = Literal["plain", "blocking", "no-wait"]
ClockName = Literal["wall", "cpu"]

Rows = Literal["jobs", "machines"]
Unit = Literal["s", "min", "h", "d"]
Hidden = Literal["read", "skip"]
Layout = Literal["table", "size-line", "pairs", "operations"]
Dates = Literal["day-first", "month-first"]
