"""Reads the solutions in a results folder, in fsrun's own output, in a table, or on their own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from fsrun import catalogue
from fsrun.errors import InputError
from fsrun.problem.model import Shop
from fsrun.problem.units import as_text
from fsrun.reading.cells.cell import EMPTY, Cell, exact_number
from fsrun.reading.cells.document import Value
from fsrun.reading.cells.json_text import json_document
from fsrun.reading.titled import INSTANCE, Item, TableFile
from fsrun.results.claims import JOB_LIST, LAST_END, Claim
from fsrun.results.rows import Row, is_own_work
from fsrun.results.stated import PLAIN_MAKESPAN, UNSTATED, Stated, stated_by

if TYPE_CHECKING:
    import pyarrow as pa

_PROBLEM = ("problem", "objective", "shop")
_RUN_COLUMNS = ["instance", "fingerprint", "variant", "seed", "permutation", "started_from"]
_RUN_COLUMNS += ["cmax", "decimals", "value", "value_decimals", "lower_bound", "optimal"]
_RUN_COLUMNS += ["start_hash", "start_value", *_PROBLEM]
_PERMUTATION = ("permutation", "sequence", "job order", "job sequence")
_TITLE_WORDS = re.compile(r"(?i)\b(?:permutation|instance|name|problem)\b")


def read_claims(path: Path) -> Iterator[Claim]:
    if path.is_dir():
        return _from_results(path)
    file = TableFile(path)
    if re.match(r"\s*\[?\s*\{", file.text):
        return _from_json(file, path.name)
    if re.search("(?i)position", file.text) and (rows := file.items(("position",), ("job",))):
        return _from_schedule(rows, path.name)
    is_bare_order = JOB_LIST.fullmatch(file.text) or not _TITLE_WORDS.search(file.text)
    if is_bare_order and file.text.strip():
        return iter([Claim(str(path), file.text, path.name)])
    return (_from_item(item, path.name) for item in file.required_items(INSTANCE, _PERMUTATION))


def _from_item(item: Item, source: str) -> Claim:
    if not item.text(*INSTANCE):
        raise InputError(f"{item.place}: names no instance")
    is_a_record = bool(item.text("found_at"))
    stated = _stated_in(item, is_by_fsrun=is_a_record)
    return Claim(
        item.place,
        item.text(*_PERMUTATION),
        item.text("source") or source,
        item.text(*INSTANCE),
        item.text("fingerprint") if stated != UNSTATED else "",
        item,
        item.text("started_from"),
        found_by="fsrun" if is_a_record else item.text("ubfoundby", "source"),
        stated=stated,
    )


def _stated_in(item: Item, is_by_fsrun: bool) -> Stated:
    """Where fsrun itself names no problem, it means the plain makespan."""
    problem, objective, shop = map(item.text, _PROBLEM)
    is_the_name = problem == item.text(*INSTANCE)
    stated = stated_by("" if is_the_name else problem, objective, shop)
    return PLAIN_MAKESPAN if is_by_fsrun and stated == UNSTATED else stated


def _from_schedule(operations: list[Item], source: str) -> Iterator[Claim]:
    """As `--schedule` writes it, even if its rows have since been sorted."""

    def instance_of(item: Item) -> str:
        return item.text(*INSTANCE)

    for name, group in groupby(sorted(operations, key=instance_of), instance_of):
        items, job_at = list(group), dict[int, str]()
        for item in items:
            position, job = item.cell(("position",)), item.text("job")
            if not position.is_whole:
                raise InputError(f"{item.place}: the position {position!r} is not a whole number")
            if job_at.setdefault(int(position.text), job) != job:
                raise InputError(f"{item.place}: a second job at position {position.text}")
        ends = [end for item in items if (end := item.cell(("end",))).is_time]
        labels = tuple(job for _, job in sorted(job_at.items()))
        cmax = max(ends, key=lambda end: end.roughly(","), default=EMPTY)
        stated = Stated(shop=Shop.BLOCKING) if items[0].text("blocked") else UNSTATED
        figures = Item(items[0].place, {LAST_END: cmax})
        yield Claim(items[0].place, labels, source, name, figures=figures, stated=stated)


def _from_json(file: TableFile, source: str) -> Iterator[Claim]:
    """As `--json` prints it: an object on each line."""
    document = json_document(file.text, file.origin)
    values = document.values if document else []
    rows = [row for value in values for row in (value if isinstance(value, list) else [value])]
    for number, row in enumerate(rows, 1):
        place = f"{file.origin}, result {number}"
        if not isinstance(row, dict) or not isinstance(jobs := row.get("permutation"), list):
            raise InputError(f"{place}: has no list under the key permutation")
        item = Item(place, {key: value for key, value in row.items() if isinstance(value, Cell)})
        is_a_run = bool(item.text("variant") and item.text("seed"))
        is_unimproved = item.text("value", "cmax") == item.text("start_value", "start_cmax")
        is_given = bool(item.text("start_hash")) and is_unimproved
        yield Claim(
            place,
            " ".join(map(_text_of, jobs)),
            f"fsrun {item.text('variant')} seed {item.text('seed')}" if is_a_run else source,
            item.text(*INSTANCE),
            item.text("fingerprint"),
            item,
            item.text("started_from"),
            found_by="fsrun" if is_a_run and not is_given else item.text("started_from"),
            stated=_stated_in(item, is_by_fsrun=bool(item.text("fingerprint"))),
            has_floats=True,
        )


def _text_of(job: Value) -> str:
    return job.text if isinstance(job, Cell) else "?"


def _from_results(folder: Path) -> Iterator[Claim]:
    from fsrun.results.store import RECORDS, check_results_folder, read_runs  # slow to import

    check_results_folder(folder)
    fingerprints: dict[str, set[str]] = {}  # of the plain makespan's runs, by name
    for runs in read_runs(folder, _RUN_COLUMNS):
        for claim in claims_of_runs(runs, folder):
            if claim.stated == PLAIN_MAKESPAN:
                fingerprints.setdefault(claim.name, set()).add(claim.fingerprint)
            yield claim
    for record in read_claims(folder / RECORDS) if (folder / RECORDS).exists() else ():
        # A plain one has only a name, which does not tell which of the user's instances is meant.
        of_its_name = fingerprints.get(record.name, set())
        is_clear = len(of_its_name) == 1 and not catalogue.named(record.name)
        if is_clear and not record.fingerprint:
            yield replace(record, fingerprint=min(of_its_name))
        else:
            yield record


def claims_of_runs(runs: "pa.Table", folder: Path) -> Iterator[Claim]:
    for row in runs.select(_RUN_COLUMNS).to_pylist():
        task = f"{row['variant']} seed {row['seed']}"
        yield Claim(
            f"{folder}, {row['instance']} {task}",
            str(row["permutation"]),
            f"fsrun {task}",
            row["instance"],
            row["fingerprint"],
            _figures_of(row),
            row["started_from"] or "",
            found_by="fsrun" if is_own_work(row) else row["started_from"] or "",
            stated=stated_by(*(row[column] for column in _PROBLEM)),
        )


def _figures_of(row: Row) -> Item:
    texts = {
        "cmax": as_text(row["cmax"], row["decimals"]),
        "value": as_text(row["value"], row["value_decimals"]),
        "lower_bound": as_text(row["lower_bound"], row["value_decimals"]),
        "optimal": "1" if row["optimal"] else "0",
    }
    return Item("", {title: exact_number(text) for title, text in texts.items()})
