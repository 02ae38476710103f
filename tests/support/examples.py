"""Small instances, sweeps and rows for the runner's tests."""

import numpy as np

from fsrun import catalogue
from fsrun.catalogue.taillard import generate_times
from fsrun.engine.sweep.plan import Sweep
from fsrun.engine.tasks import run_task
from fsrun.problem.instance import Instance
from fsrun.request.inputs import named_instances
from fsrun.results.rows import published_columns
from fsrun.results.store import Store
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant, select_variants
from fsrun.solvers.solve import Solver

TOY = Instance("toy", np.array([[5, 2, 4], [1, 6, 3], [3, 3, 7], [4, 1, 2]]))
TOY_TEXT = "4 3\n5 2 4\n1 6 3\n3 3 7\n4 1 2\n"


def taillard(name):
    [instance] = named_instances([name])
    return instance


def generated(jobs, machines, seed=1):
    return Instance(f"random-{seed}", generate_times(jobs, machines, seed))


def as_text(instance):
    rows = [(instance.n, instance.m), *instance.times.tolist()]
    return "".join(f"{' '.join(map(str, row))}\n" for row in rows)


def sweep_of(instances, variants, seeds=(0,), **budget):
    return Sweep(
        named_instances(instances.split(",")),
        list(seeds),
        select_variants(variants.split(",")),
        Budget(**budget),
    )


def solved(instance, variant="neh", seed=0, given=None, **budget):
    solver = Solver(instance, seed, Budget(**budget), given)
    return run_task(solver, parse_variant(variant), catalogue.look_up(instance.fingerprint))


def pretend_row(instance, variant, cmax, seed=0):
    """A row that claims any Cmax, even one that no schedule has."""
    claim = {"variant": variant, "cmax": cmax, "value": cmax, "seed": seed}
    published = published_columns(cmax, catalogue.look_up(instance.fingerprint))
    return solved(instance) | claim | published


def store_in(folder):
    folder.mkdir(exist_ok=True)
    store = Store(folder)
    store.begin([], catalogue.look_up)
    return store
