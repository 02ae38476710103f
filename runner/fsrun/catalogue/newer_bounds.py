"""A user's table of bounds, laid over the catalogue's."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fsrun import catalogue
from fsrun.catalogue import CLAIMED, OPEN, PROVEN, Entry, plain_name
from fsrun.errors import InputError
from fsrun.notices import tell
from fsrun.problem.instance import Instance, fingerprint_of, value_decimals
from fsrun.problem.model import Model, Objective, Shop
from fsrun.problem.units import as_text
from fsrun.reading.cells.cell import Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.titled import INSTANCE, Item, TableFile, Titles, scaled_readings

_BEST: Titles = ("upper bound", "best ub", "best upper bound", "best known", "bks")
_BEST += ("best known solution", "best known solution value", "best known value")
_OF_MAKESPAN: Titles = ("ub_best", "ub", "cmax", *_BEST, "best known makespan", "best makespan")
_OF_MAKESPAN += ("best cmax", "best", "makespan", "optimum", "value")
_LOWER = ("lb_best", "lb", "lower bound", "best lb", "best lower bound")


def best_bounds(instances: Iterable[Instance], table: Path | None) -> dict[str, Entry]:
    """The tightest bounds from either source, by fingerprint, for the instances that have any."""
    instances = list(instances)
    objectives = dict.fromkeys(instance.model.objective for instance in instances)
    titles = sum(map(_upper_titles, objectives or [Objective.MAKESPAN]), ())
    lines: dict[str, list[Item]] = {}
    for line in _read_table(TableFile(table), titles) if table else []:
        key = line.text("fingerprint") or plain_name(line.text(*INSTANCE))
        lines.setdefault(key, []).append(line)
    bounds, is_used = {}, False
    for instance in instances:
        entry = catalogue.look_up(instance.fingerprint)
        keys = plain_name((entry or instance).name), instance.fingerprint
        for line in (line for key in keys for line in lines.get(key, [])):
            if not _has_bounds_for(line, instance.model):
                continue
            is_used = True
            if instance.times.any():  # else all orders take no time, and have no distance from it
                entry = _tighten(instance, entry, line, table.name if table else "")
        if entry:
            bounds[instance.fingerprint] = entry
    if table and not is_used:
        raise InputError(f"{table} has no bound for any of these instances")
    return bounds


def _upper_titles(objective: Objective) -> Titles:
    """A column of makespans bounds no other objective."""
    if not objective.is_sum:
        return _OF_MAKESPAN
    own = objective.noun, f"total {objective.noun}", f"best {objective.noun}"
    return ("ub_best", "ub", *_BEST, *own, "best", "optimum", "value")


def _has_bounds_for(line: Item, model: Model) -> bool:
    """Whether it has a bound, and does not say that it is about another problem."""
    objective, shop, problem = (line.text(t).lower() for t in ("objective", "shop", "problem"))
    is_its_name = problem == line.text(*INSTANCE).lower()  # "Problem" may head the names too
    is_a_label = not is_its_name and any(known.noun in problem for known in Objective)
    is_of_another = (
        objective in set(Objective) - {model.objective}
        or shop in set(Shop) - {model.shop}
        or (is_a_label and problem != model.label)
    )
    return not is_of_another and bool(line.text(*_upper_titles(model.objective), *_LOWER))


def _read_table(file: TableFile, titles: Titles) -> list[Item]:
    if (items := file.items(INSTANCE, titles)) is not None:
        return items
    rows = [(sheet, row) for sheet in file.sheets() for row in sheet.rows if not row.comment]
    untitled = [item for sheet, row in rows if (item := _without_titles(sheet, row))]
    if not rows or len(untitled) < len(rows):
        return file.required_items(INSTANCE, titles)
    tell(f"{file.origin} has no header, so each row's largest number is taken as its upper bound.")
    return untitled


def _without_titles(sheet: Sheet, row: Row) -> Item | None:
    """A name, perhaps the instance's size, and then an upper bound or both bounds."""
    name, *rest = row.filled
    numbers = [cell for cell in rest if not re.fullmatch(r"\d+ ?[x×] ?\d+", cell.text)]
    entry = catalogue.named(name.text)
    if entry and [cell.text for cell in numbers[:2]] == [str(entry.n), str(entry.m)]:
        numbers = numbers[2:]
    if len(numbers) not in (1, 2) or any(cell.kind is not Kind.NUMBER for cell in numbers):
        return None
    numbers.sort(key=lambda cell: cell.roughly(sheet.decimal_mark), reverse=True)
    return Item(
        sheet.place(row), dict(zip(("instance", "ub", "lb"), (name, *numbers), strict=False))
    )


def _bound(line: Item, titles: Titles, instance: Instance) -> int | None:
    """Of the two readings of 1,448, the one that is near the instance's values."""
    cell, decimals = line.cell(titles), value_decimals(instance)
    if cell.kind in (Kind.EMPTY, Kind.DASH):
        return None
    if not (readings := scaled_readings(cell, decimals)):
        kind = f"number with up to {decimals} decimals" if decimals else "whole number"
        raise InputError(f"{line.place}: {cell!r} is not a {kind} of 0 or more")
    return min(readings, key=lambda bound: abs(math.log((bound + 1) / (instance.lower_bound + 1))))


def _refuse_plain_makespan(instance: Instance, entry: Entry | None, upper: int, line: Item) -> None:
    """Tables name an instance the same whatever the problem, and most are for the plain one."""
    model = instance.model
    if model.is_classic or line.text("fingerprint") or (entry and upper >= entry.ub_best):
        return
    plain = catalogue.look_up(fingerprint_of(instance.times, instance.decimals))
    if plain and (plain.lb_best or 0) <= upper <= (plain.ub_original or plain.ub_best):
        raise InputError(
            f"{line.place}: {upper} is a plain makespan of {plain.name}; "
            f"give a table for {model.label}"
        )


def _tighten(instance: Instance, entry: Entry | None, line: Item, source: str) -> Entry:
    model = instance.model
    upper = _bound(line, _upper_titles(model.objective), instance)
    lower = _bound(line, _LOWER, instance) or 0
    if upper is None:
        if not entry:
            raise InputError(f"{line.place}: {instance.name} needs an upper bound too")
        upper = entry.ub_best
    _refuse_plain_makespan(instance, entry, upper, line)
    source = line.text("ub_source", "source") or source
    entry = entry or Entry(
        instance.name,
        instance.fingerprint,
        instance.n,
        instance.m,
        upper,
        source,
        problem=model.label,
    )
    if upper < entry.ub_best:
        entry = replace(entry, ub_best=upper, ub_source=source, status=OPEN)
    if lower > (entry.lb_best or 0):
        entry = replace(entry, lb_best=lower, lb_source=source)
    floor = max(entry.lb_best or 0, instance.lower_bound)
    if entry.ub_best < floor:
        ends = " to ".join(as_text(end, value_decimals(instance)) for end in (floor, entry.ub_best))
        raise InputError(f"{line.place}: {entry.name} cannot have the bounds {ends}")
    if entry.ub_best == floor:
        return replace(entry, status=PROVEN)
    is_claimed = line.text("optimal", "status").lower() in ("1", "true", CLAIMED, PROVEN)
    if is_claimed and upper == entry.ub_best and entry.status == OPEN:
        return replace(entry, status=CLAIMED)
    return entry
