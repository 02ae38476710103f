"""Results folders for the reports' tests."""

import csv
from pathlib import Path

from fsrun import catalogue
from fsrun.analysis.archive import load_archive
from fsrun.analysis.comparison import Comparison
from fsrun.problem.checker import makespan
from fsrun.problem.instance import value_decimals
from fsrun.results.rows import published_columns
from fsrun.results.store import Store
from support.examples import TOY, solved


def save(folder, rows, failures=(), instances=()):
    Path(folder).mkdir(exist_ok=True)
    store = Store(Path(folder))
    store.begin(list(instances), catalogue.look_up)
    store.add(rows, list(failures))
    store.save()
    return Path(folder)


def comparisons(*folders):
    return [Comparison(study, 0.05) for study in load_archive(folders, [], [], None).studies()]


def read_csv(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def claim(instance, variant, value):
    """A row of any problem that claims any value, with no solver of that problem run."""
    model, order = instance.model, list(range(instance.n))
    return solved(TOY) | {
        "instance": instance.name,
        "fingerprint": instance.fingerprint,
        "n": instance.n,
        "m": instance.m,
        "variant": variant,
        "problem": model.label,
        "objective": str(model.objective),
        "shop": str(model.shop),
        "permutation": order,
        "cmax": makespan(instance, order),
        "decimals": instance.decimals,
        "value": value,
        "value_decimals": value_decimals(instance),
        "start_value": value,
        "trace_seconds": [0.1],
        "trace_value": [value],
        **published_columns(value, catalogue.look_up(instance.fingerprint)),
    }


def traced(instance, variant, trace, seed=0):
    """A row that claims these values by the seconds at which it found them, and then ends."""
    seconds, values = list(trace), list(trace.values())
    times = {"start_seconds": 0, "search_seconds": seconds[-1], "cpu_seconds": seconds[-1]}
    row = claim(instance, variant, values[-1]) | times
    return row | {"seed": seed, "trace_seconds": seconds, "trace_value": values}


def columns_of(table):
    return {column.title: list(column.values) for column in table.columns}
