"""Results that beat a published bound."""

from collections.abc import Iterable
from dataclasses import dataclass

from fsrun.problem import catalogue
from fsrun.problem.units import as_text
from fsrun.results.rows import Row, is_own_work, is_record


@dataclass(frozen=True)
class Improvement:
    instance: str
    variant: str
    cmax: str  # in the instance's own unit
    beaten: str
    is_record: bool  # `beaten` is the best published value, not just the original bound


def new_improvements(rows: Iterable[Row], best_cmax: dict[str, int]) -> list[Improvement]:
    """The rows that beat a bound and every earlier result. Updates `best_cmax`."""
    found = []
    for row in rows:
        cmax, earlier = row["cmax"], best_cmax.get(row["fingerprint"])
        if earlier is not None and cmax >= earlier:
            continue
        best_cmax[row["fingerprint"]] = cmax
        if (record := is_record(row)) or (is_own_work(row) and cmax < (row["ub_original"] or 0)):
            beaten = row["ub_best" if record else "ub_original"]
            ours, theirs = (as_text(time, row["decimals"]) for time in (cmax, beaten))
            found.append(Improvement(row["instance"], row["variant"], ours, theirs, record))
    return found


def count_beaten(best_cmax: dict[str, int]) -> tuple[int, int]:
    """On how many instances the original upper bound is beaten, and on how many the best."""
    known = [(cmax, entry) for key, cmax in best_cmax.items() if (entry := catalogue.look_up(key))]
    return (
        sum(cmax < (entry.ub_original or 0) for cmax, entry in known),
        sum(cmax < entry.ub_best for cmax, entry in known),
    )
