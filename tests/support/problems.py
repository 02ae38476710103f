"""A small plan that has figures for every problem, and results on it that need no solver."""

import json
from itertools import permutations
from pathlib import Path

from fsrun import catalogue
from fsrun.engine.tasks import checked_row
from fsrun.problem.checker import score
from fsrun.request.inputs import posed_instances
from fsrun.request.terms import parse_terms
from fsrun.results.store import open_store
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant
from fsrun.solvers.run import Solution
from fsrun.solvers.solve import Solver
from support.examples import TOY

SETUPS = [[[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [1, 2, 3, 0]]] * 3
FIGURES = {
    "due": [12, 9, 20, 8],
    "weight": [1, 2.5, 1, 3],
    "release": [0, 3, 0, 1],
    "setups": SETUPS,
}


def write_plan(name="plan.json", **figures):
    Path(name).write_text(json.dumps({"rows": "jobs", "times": TOY.times.tolist()} | figures))


def posed(instance, **terms):
    [instance] = posed_instances([instance], terms=parse_terms(**terms))
    return instance


def best_order(instance):
    return min(permutations(range(instance.n)), key=lambda order: score(instance, order).value)


def row_of(instance, order=None, variant="neh", lower_bound=0, bounds=None):
    order = list(order or range(instance.n))
    value = score(instance, order).value
    solution = Solution(order, [(0.0, value)], value, lower_bound=lower_bound)
    bounds = bounds or catalogue.look_up(instance.fingerprint)
    return checked_row(Solver(instance, 0, Budget()), parse_variant(variant), bounds, solution)


def save(folder, instances, rows, look_up=catalogue.look_up):
    with open_store(Path(folder)) as store:
        store.begin(instances, look_up)
        store.add(rows, [])
        store.save()
