"""The table of what `fsrun prove` has proven."""

import fnmatch
import re
from collections import Counter
from pathlib import Path

from fsrun.analysis.tables import Cell, Table, from_rows, with_drop_order
from fsrun.catalogue.sets import catalogue_entries
from fsrun.errors import InputError
from fsrun.notices import counted, listed
from fsrun.results.bounds import BOUNDS, BoundsRow, holds_proofs, read_bounds
from fsrun.results.rows import gap_percent

_TIME = re.compile(r"[0-9]+(\.[0-9]+)?")
_HEADINGS = [("instance", None), ("lower before", 0), ("lower", 0), ("upper before", 0)]
_HEADINGS += [("upper", 0), ("gap before %", 2), ("gap %", 2), ("nodes", 0)]
_HEADINGS += [("lower before from", None), ("upper from", None)]


def proven_bounds(folders: list[Path], words: list[str]) -> list[BoundsRow]:
    """Each instance's highest. `words` choose instances; with none, all are chosen."""
    best: dict[str, BoundsRow] = {}
    for folder in folders:
        for row in read_bounds(folder) if holds_proofs(folder) else ():
            times = row.lower_bound, row.upper_bound, row.previous_lower_bound
            numbers = *times, row.previous_upper_bound or "0"
            if not row.nodes.isdecimal() or not all(map(_TIME.fullmatch, numbers)):
                raise InputError(f"{folder / BOUNDS}: the row of {row.instance} is damaged")
            if _is_chosen(row, words):
                earlier = best.get(row.fingerprint, row)
                best[row.fingerprint] = max(earlier, row, key=lambda row: float(row.lower_bound))
    return list(best.values())


def bounds_table(rows: list[BoundsRow]) -> Table:
    closed = [row for row in rows if row.lower_bound == row.upper_bound]
    raised = sum(float(row.lower_bound) > float(row.previous_lower_bound) for row in rows)
    note = (
        f"Of {counted(len(rows), 'instance')}, {len(closed):,} closed and {raised:,} with a higher "
        "lower bound than before. No proof builds on an earlier bound, so one may end below it. "
        "Gaps are in per cent of the upper bound."
    )
    if without_order := [row.instance for row in closed if not row.permutation]:
        note += f" {on_a_tables_word(without_order)}"
    names = Counter(row.instance for row in rows)
    columns = from_rows(_HEADINGS, [_cells(row, names[row.instance] > 1) for row in rows])
    spare = ["upper from", "lower before from", "nodes", "upper before", "gap before %"]
    return Table("bounds", "Bounds before and after", with_drop_order(columns, spare), note)


def on_a_tables_word(names: list[str]) -> str:
    return f"For {listed(names)}, the upper bound is a table's word, with no order to check."


def _is_chosen(row: BoundsRow, words: list[str]) -> bool:
    def matches(word: str) -> bool:
        is_listed = any(entry.fingerprint == row.fingerprint for entry in catalogue_entries(word))
        return is_listed or fnmatch.fnmatchcase(row.instance.lower(), word.lower())

    return not words or any(map(matches, words))


def _cells(row: BoundsRow, has_namesake: bool) -> list[Cell]:
    def gap(lower: str, upper: str) -> float | None:
        return gap_percent(float(lower), float(upper)) if upper else None

    return [
        f"{row.instance} ({row.fingerprint})" if has_namesake else row.instance,
        row.previous_lower_bound,
        row.lower_bound,
        row.previous_upper_bound,
        row.upper_bound,
        gap(row.previous_lower_bound, row.previous_upper_bound),
        gap(row.lower_bound, row.upper_bound),
        int(row.nodes),
        row.previous_source,
        row.upper_source,
    ]
