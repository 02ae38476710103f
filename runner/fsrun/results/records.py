"""`records.csv`: each instance's best result, where it is below the best published value.

The row of another problem than the plain makespan names it, and has a `value` but no `cmax`. So no
reader that knows only the plain makespan takes that value for one.
"""

from collections.abc import Iterable
from pathlib import Path

from fsrun.catalogue import MAKESPAN, Entry
from fsrun.problem.given import Given
from fsrun.problem.units import as_text, from_text
from fsrun.reading.titled import TableFile
from fsrun.results.rows import Row, is_record
from fsrun.results.spreadsheets import as_csv
from fsrun.system.atomic import write_atomically

_OF_OTHER_PROBLEMS = ("problem", "objective", "shop", "fingerprint")


class Records:
    def __init__(self, path: Path) -> None:
        self._path = path
        needed = ("instance",), ("cmax",), ("permutation",)
        items = TableFile(path).required_items(*needed) if path.exists() else []
        self._rows = [{"instance": "", "cmax": ""} | item.texts for item in items]

    def tables_beaten(self) -> dict[tuple[str, str], str]:
        """The source of each value that was beaten, by the instance's name and that value."""
        return {
            (row["instance"], row.get("previous_best", "")): row.get("previous_source", "")
            for row in self._rows
        }

    def add(self, row: Row, entry: Entry) -> None:
        """Write the row at once, if it is a record and the best for its instance and problem."""
        decimals, is_plain = row["value_decimals"], row["problem"] == MAKESPAN
        rivals = [old for old in self._rows if _is_about(old, entry.name, row)]
        values = (from_text(old["cmax"] or old.get("value", ""), decimals) for old in rivals)
        is_matched = any(value is not None and value <= row["value"] for value in values)
        if is_matched or not is_record(row):
            return
        record = {
            "instance": entry.name,
            "cmax": as_text(row["value"], decimals) if is_plain else "",
            "previous_best": as_text(entry.ub_best, decimals),
            "previous_source": entry.ub_source,
            "variant": row["variant"],
            "seed": row["seed"],
            "started_from": row["started_from"],
            "found_at": row["finished_at"].isoformat(timespec="seconds"),
            "permutation": from_one(row["permutation"]),
        }
        if not is_plain:
            record |= {column: row[column] for column in _OF_OTHER_PROBLEMS}
            record["value"] = as_text(row["value"], decimals)
        self._rows = [*(old for old in self._rows if old not in rivals), record]
        columns = list({column: None for listed in (record, *self._rows) for column in listed})
        table = [columns, *(map(listed.get, columns) for listed in self._rows)]
        write_atomically(self._path, as_csv(table), self._path.with_name(".draft"))


def _is_about(record: dict[str, str], name: str, row: Row) -> bool:
    if row["problem"] == MAKESPAN:
        return record["instance"] == name and record.get("problem", "") in ("", MAKESPAN)
    return bool(record.get("fingerprint") == row["fingerprint"])


def in_brunners_format(records: Iterable[tuple[Entry, Given, str]]) -> str:
    """From each record's bounds, solution and finder."""
    lines = ["Name;n;m;LB;UB;Optimal;UBFoundBy;Permutation"]
    for entry, solution, finder in records:
        name = entry.name.capitalize() if entry.collection == "taillard" else entry.name
        optimal = int(solution.value == entry.lb_best)
        cells = (
            name,
            entry.n,
            entry.m,
            entry.lb_best or 0,
            solution.value,
            optimal,
            finder.replace(";", ","),
        )
        lines.append(f"{';'.join(map(str, cells))}; {from_one(solution.permutation)}")
    return "".join(f"{line}\n" for line in lines)


def from_one(permutation: Iterable[int]) -> str:
    return " ".join(str(job + 1) for job in permutation)
