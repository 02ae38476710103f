"""Results that beat a published bound."""

from collections.abc import Iterable
from dataclasses import dataclass

from fsrun import catalogue
from fsrun.catalogue import Entry
from fsrun.notices import listed
from fsrun.problem.model import CLASSIC
from fsrun.problem.units import as_text
from fsrun.results.rows import Row, is_own_work, is_record


@dataclass(frozen=True)
class Improvement:
    instance: str
    variant: str
    value: str  # in the instance's own unit
    beaten: str
    table: str = ""  # whose best value `beaten` is; empty if it is just the original bound
    problem: str = CLASSIC.label

    @property
    def is_record(self) -> bool:
        return bool(self.table)


def new_improvements(
    rows: Iterable[Row], best_values: dict[str, int], look_up: catalogue.LookUp
) -> list[Improvement]:
    """The rows that beat a bound and every earlier result. Updates `best_values`."""
    found = []
    for row in rows:
        value, earlier = row["value"], best_values.get(row["fingerprint"])
        if earlier is not None and value >= earlier:
            continue
        best_values[row["fingerprint"]] = value
        if (record := is_record(row)) or (is_own_work(row) and value < (row["ub_original"] or 0)):
            beaten = row["ub_best" if record else "ub_original"]
            ours, theirs = (as_text(v, row["value_decimals"]) for v in (value, beaten))
            entry = look_up(row["fingerprint"])
            table = entry.ub_source if record and entry else ""
            found.append(
                Improvement(row["instance"], row["variant"], ours, theirs, table, row["problem"])
            )
    return found


def beaten_entries(best_values: dict[str, int]) -> tuple[list[Entry], list[Entry]]:
    """Those whose original upper bound is beaten, and those whose best one is."""
    known = [
        (value, entry) for key, value in best_values.items() if (entry := catalogue.look_up(key))
    ]
    return (
        [entry for value, entry in known if value < (entry.ub_original or 0)],
        [entry for value, entry in known if value < entry.ub_best],
    )


def tables_beaten(sources: Iterable[str]) -> str:
    """Goes with every announcement of records, which beat these tables and no others."""
    tables = listed(sorted(set(sources)))
    return f"The values beaten are from {tables}; newer tables may have better ones."


def given_below(value: int, published: int, decimals: int, own_best: float) -> str:
    """The verdict on a solution that beats the published value, but is not a hunt's own."""
    given = f"given, {as_text(published - value, decimals)} below"
    if own_best >= published:
        return given
    return f"{given}; own record by {as_text(published - int(own_best), decimals)}"


def compare_with_published(
    value: int, bounds: Entry | None, decimals: int, is_proven: bool = False
) -> str:
    if not bounds:
        verdict = "no published value"
    elif value > bounds.ub_best:
        verdict = f"{as_text(value - bounds.ub_best, decimals)} above"
    elif value == bounds.ub_best:
        verdict = "equal"
    else:
        verdict = f"record by {as_text(bounds.ub_best - value, decimals)}"
        if bounds.ub_unconfirmed and value >= bounds.ub_unconfirmed:
            verdict += f" (unconfirmed: {bounds.ub_unconfirmed})"
    return f"{verdict}, optimal" if is_proven else verdict
