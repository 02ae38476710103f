"""A result as a row, and its comparison with published bounds."""

from typing import Any

from fsrun.problem.catalogue import Entry

Row = dict[str, Any]
"""Values by column, as in `schema.RUNS` or `schema.FAILURES`."""

_BOUNDS = ("lb_original", "ub_original", "ub_best")


def measures(cmax: Any, lb_original: Any, ub_original: Any, ub_best: Any) -> Row:
    """The thesis's four measures (§6) and `rpd`, for numbers or for arrays of them."""
    return {
        "o_lower": cmax - lb_original,
        "b_lower": (cmax - lb_original) / lb_original,
        "o_upper": cmax - ub_original,
        "b_upper": (cmax - ub_original) / ub_original,
        "rpd": 100 * (cmax - ub_best) / ub_best,
    }


def published_columns(cmax: int, entry: Entry | None) -> Row:
    if entry is None:
        return dict.fromkeys([*_BOUNDS, *measures(1, 1, 1, 1)])
    bounds = {name: getattr(entry, name) for name in _BOUNDS}
    return bounds | measures(cmax, **bounds)


def is_record(row: Row) -> bool:
    return row["ub_best"] is not None and row["cmax"] < row["ub_best"]
