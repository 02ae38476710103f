"""A result as a row, and its comparison with published bounds."""

import math
from typing import Any

from fsrun.catalogue import Entry
from fsrun.problem.units import as_number

Row = dict[str, Any]
"""Values by column, as in `schema.RUNS` or `schema.FAILURES`."""

_SCALED_BY = {
    "decimals": ("cmax", "start_cmax", "trace_cmax"),
    "value_decimals": ("value", "start_value", "trace_value", "lower_bound", "ub_best", "target"),
}


def original_measures(cmax: Any, lb_original: Any, ub_original: Any) -> Row:
    """The thesis's four measures (§6), for numbers or for arrays of them."""
    return {
        "o_lower": cmax - lb_original,
        "b_lower": (cmax - lb_original) / lb_original,
        "o_upper": cmax - ub_original,
        "b_upper": (cmax - ub_original) / ub_original,
    }


def rpd(value: Any, best: Any) -> Any:
    return 100 * (value - best) / best


def gap_percent(lower: float, upper: float) -> float:
    """Of the upper bound."""
    return 100 * (upper - lower) / upper if upper else 0.0


def published_columns(value: int, entry: Entry | None) -> Row:
    columns: Row = dict.fromkeys(
        ["lb_original", "ub_original", *original_measures(1, 1, 1), "ub_best", "rpd"]
    )
    if entry:
        columns |= {
            "ub_best": entry.ub_best,
            "rpd": rpd(value, entry.ub_best) if entry.ub_best else None,
        }
    if entry and entry.ub_original:
        bounds = {"lb_original": entry.lb_original, "ub_original": entry.ub_original}
        columns |= bounds | original_measures(value, **bounds)
    return columns


def in_own_unit(row: Row) -> Row:
    """The row with its times as the instance's file has them, and no longer scaled."""

    def unscaled(times: int | list[int] | None, decimals: int) -> Any:
        if isinstance(times, list):
            return [as_number(time, decimals) for time in times]
        return None if times is None else as_number(times, decimals)

    return row | {
        column: unscaled(row[column], row[decimals])
        for decimals, columns in _SCALED_BY.items()
        for column in columns
    }


def describe_failure(failure: Row) -> str:
    return f"{failure['instance']} {failure['variant']} seed {failure['seed']}: {failure['error']}"


def has_reached_target(row: Row) -> bool:
    return row["target"] is not None and row["value"] <= row["target"]


def seconds_to_target(row: Row) -> float:
    """On the budget's clock. Infinite unless it was reached."""
    if not has_reached_target(row):
        return math.inf
    trace = zip(row["trace_seconds"], row["trace_value"], strict=True)
    return float(next(seconds for seconds, value in trace if value <= row["target"]))


def is_own_work(row: Row) -> bool:
    """Whether the run did better than any solution that it was given."""
    return row["start_hash"] is None or row["value"] < row["start_value"]


def beats_a_bound(row: Row) -> bool:
    """The best published value, or else the original one."""
    bounds = row["ub_best"] or 0, row["ub_original"] or 0
    return row["value"] < max(bounds) and is_own_work(row)


def is_record(row: Row) -> bool:
    return is_own_work(row) and row["ub_best"] is not None and row["value"] < row["ub_best"]
