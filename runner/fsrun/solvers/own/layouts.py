"""Instances as text, for other programs to read. The times are whole numbers, as scaled."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from fsrun.problem.instance import Instance
from fsrun.problem.model import CLASSIC, NEVER
from fsrun.solvers.own.problem_data import problem_data


def _lines(rows: Iterable[Iterable[object]], separator: str = " ") -> str:
    return "".join(f"{separator.join(map(str, row))}\n" for row in rows)


def _thesis(instance: Instance) -> str:
    return _lines([(instance.n, instance.m), *instance.times.tolist()])


def _machines(instance: Instance) -> str:
    return _lines([(instance.n, instance.m), *instance.times.T.tolist()])


def _pairs(instance: Instance) -> str:
    rows = (chain.from_iterable(enumerate(times)) for times in instance.times.tolist())
    return _lines([(instance.n, instance.m), *rows])


def in_taillards_layout(instance: Instance, seed: int = 0) -> str:
    """Its bounds are the plain ones, as solvers must not see those that are published."""
    lower_bound = replace(instance, model=CLASSIC).lower_bound
    header = instance.n, instance.m, seed, int(instance.times.sum()), lower_bound
    return (
        "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
        f"{_lines([header])}processing times :\n{_lines(instance.times.T.tolist())}"
    )


def _csv(instance: Instance) -> str:
    header = ["job", *(f"M{machine}" for machine in range(1, instance.m + 1))]
    return _lines([header, *([j, *row] for j, row in enumerate(instance.times.tolist(), 1))], ",")


def _json(instance: Instance) -> str:
    document: dict[str, Any] = {"n": instance.n, "m": instance.m, "times": instance.times}
    if not instance.model.is_classic:
        data = problem_data(instance.model, instance.times.shape)
        document |= {name: value for name, value in data.items() if value is not None}
    if "due" in document:
        document["due"] = [None if due == NEVER else due for due in document["due"].tolist()]
    return json.dumps(document, default=lambda array: array.tolist()) + "\n"


LAYOUTS: dict[str, Callable[[Instance], str]] = {
    "thesis": _thesis,
    "machines": _machines,
    "pairs": _pairs,
    "taillard": in_taillards_layout,
    "csv": _csv,
    "json": _json,
}
