"""The tables that cover all stored runs, whatever their problem and budget."""

from contextlib import suppress
from operator import itemgetter

import pyarrow.compute as pc

from fsrun import catalogue
from fsrun.analysis.archive import Archive
from fsrun.analysis.improvements import tables_beaten
from fsrun.analysis.tables import Cell, Column, Table, from_rows
from fsrun.errors import InputError
from fsrun.problem.model import CLASSIC
from fsrun.problem.units import as_text
from fsrun.results.records import Records
from fsrun.results.rows import Row, is_own_work, is_record
from fsrun.results.schema import IDENTITY
from fsrun.results.store import RECORDS
from fsrun.solvers.budget import HUNT_LABEL

_Tables = dict[tuple[str, str], str]


def improvements_table(archive: Archive) -> Table:
    lists = ["permutation", "job_order", "trace_seconds", "trace_cmax", "trace_value"]
    runs = archive.runs.drop_columns(lists)
    bound = pc.max_element_wise(runs["ub_best"], runs["ub_original"])
    below = runs.filter(pc.less(runs["value"], bound))
    below = below.sort_by([("value", "ascending"), ("variant", "ascending")])
    best: dict[str, Row] = {}
    for row in filter(is_own_work, below.to_pylist()):
        best.setdefault(row["fingerprint"], row)
    given = _given_tables(archive)
    rows: list[list[Cell]] = []
    shown = sorted(best.values(), key=lambda r: (not is_record(r), r["problem"], r["instance"]))
    for row in shown:
        values = (row["value"], row["ub_best"], row["ub_original"])
        rows.append([row["instance"], *(_as_cell(value, row) for value in values)])
        rows[-1] += [_beaten(row, given), row["variant"], row["seed"], row["started_from"]]
    title = "Cmax" if _is_all_classic(archive) else "value"
    headings = [("instance", None), (title, 0), ("best published", 0), ("original bound", 0)]
    headings += [("beats", None), ("variant", None), ("seed", 0), ("started from", None)]
    has_originals = _is_all_classic(archive) or CLASSIC.label in archive.problems
    records = list(filter(is_record, best.values()))
    note = f"Instances below the best published value: {len(records)}."
    if has_originals:
        no_records = len(best) - len(records)
        note += f" Below only the original upper bound, which is no record: {no_records}."
    if records:
        note += f" {tables_beaten(_table_beaten(row, given) for row in records)}"
    columns = _with_problems(from_rows(headings, rows), [row["problem"] for row in shown], archive)
    return Table("improvements", "Improvements on the best known", columns, note)


def _as_cell(value: int | None, row: Row) -> Cell:
    return None if value is None else as_text(value, row["value_decimals"])


def _is_all_classic(archive: Archive) -> bool:
    return set(archive.problems) <= {CLASSIC.label}


def _with_problems(columns: list[Column], problems: list[str], archive: Archive) -> list[Column]:
    return columns if _is_all_classic(archive) else [Column("problem", problems), *columns]


def _given_tables(archive: Archive) -> _Tables:
    """A run keeps only the value that it was measured against, and records.csv also its source."""
    tables: _Tables = {}
    for folder in archive.folders:
        with suppress(InputError):  # a damaged file costs only the names
            tables |= Records(folder / RECORDS).tables_beaten()
    return tables


def _table_beaten(row: Row, given: _Tables) -> str:
    entry = catalogue.look_up(row["fingerprint"])
    if entry and entry.ub_best == row["ub_best"]:
        return entry.ub_source
    name = entry.name if entry else row["instance"]
    return (
        given.get((name, as_text(row["ub_best"], row["value_decimals"])))
        or "a table given as --bounds"
    )


def _beaten(row: Row, given: _Tables) -> str:
    if not is_record(row):
        return "original bound"
    beaten = f"best published ({_table_beaten(row, given)})"
    entry = catalogue.look_up(row["fingerprint"])
    if entry and entry.ub_unconfirmed and row["value"] >= entry.ub_unconfirmed:
        return f"{beaten}, but not the unconfirmed {entry.ub_unconfirmed}"
    return beaten


def failures_table(archive: Archive) -> Table:
    """Failed attempts with the same error count together."""
    identity, runs = itemgetter(*IDENTITY), archive.runs.select(IDENTITY)
    runs = runs.filter(pc.is_in(runs["variant"], archive.failures["variant"].combine_chunks()))
    finished = set(map(identity, runs.to_pylist()))
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for row in archive.failures.select([*IDENTITY, "instance", "problem", "error"]).to_pylist():
        groups.setdefault((row["problem"], row["variant"], row["error"][:300]), []).append(row)
    rows: list[list[Cell]] = []
    commonest_first = sorted(groups.items(), key=lambda item: -len(item[1]))
    for (_, variant, error), group in commonest_first:
        example = f"{group[0]['instance']}, seed {group[0]['seed']}"
        rows.append(
            [variant, len(group), len(set(map(identity, group)) - finished), example, error]
        )
    headings = [("variant", None), ("attempts", 0), ("tasks still missing", 0)]
    headings += [("such as", None), ("error", None)]
    counting = (
        "A failed task is a miss in PAR2, success rates and the primal integral. "
        "Where values are ranked, a task that one variant lacks counts for none."
    )
    note = counting if rows else "No run has failed."
    problems = [problem for (problem, *_), _ in commonest_first]
    columns = _with_problems(from_rows(headings, rows), problems, archive)
    return Table("failures", "Failed runs", columns, note)


def provenance_table(archive: Archive) -> Table:
    keys = ["fsrun_version", "kernel_hash", "host", "cpu"]
    summary = [("finished_at", "count"), ("finished_at", "min"), ("finished_at", "max")]
    groups = archive.runs.select([*keys, "finished_at"]).group_by(keys).aggregate(summary)
    rows = [
        [
            *(g[key] for key in keys),
            g["finished_at_count"],
            *(f"{g[f'finished_at_{end}']:%Y-%m-%d %H:%M}" for end in ("min", "max")),
        ]
        for g in groups.sort_by("finished_at_min").to_pylist()
    ]
    headings = [("fsrun", None), ("kernels", None), ("host", None), ("CPU", None), ("runs", 0)]
    headings += [("from (UTC)", None), ("to", None)]
    return Table("provenance", "Provenance", from_rows(headings, rows))


def cautions(archive: Archive) -> list[str]:
    warnings = {
        "cpu": "The runs are from different CPUs, so times and timed results do not compare well.",
        "kernel_hash": "The runs are from different versions of the kernels.",
    }
    runs = archive.runs.select(["problem", "budget", *warnings])
    counts = runs.filter(pc.field("budget") != HUNT_LABEL).group_by("problem")
    by_problem = counts.aggregate([(column, "count_distinct") for column in warnings]).to_pylist()
    return [
        text
        for column, text in warnings.items()
        if any(problem[f"{column}_count_distinct"] > 1 for problem in by_problem)
    ]
