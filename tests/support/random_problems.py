"""Every offered problem but the plain makespan, on random figures."""

from itertools import product

import numpy as np

from fsrun.problem.instance import Instance
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import Terms, pose

RULES = [(shop, None) for shop in Shop] + [(Shop.PLAIN, kind) for kind in ("jobs", "families")]
PROBLEMS = [
    (objective, shop, setups, has_release)
    for objective, (shop, setups), has_release in product(Objective, RULES, (False, True))
][1:]  # the first is the plain makespan


def random_problem(problem, jobs, machines, seed, longest=30):
    objective, shop, setups, has_release = problem
    random, span = np.random.RandomState(seed), longest * jobs // 2
    figures = {
        "times": random.randint(0, longest, (jobs, machines)),
        "due": random.randint(-longest, span + longest, jobs),
        "weight": random.randint(0, 5, jobs),
        "release": random.randint(1, span + 2, jobs) if has_release else None,
    }
    if setups == "jobs":
        figures["setups"] = random.randint(1, longest, (machines, jobs, jobs))
    if setups == "families":
        figures["setups"] = random.randint(1, longest, (1, 3, 3))
        figures["families"] = random.randint(0, 3, jobs)
    return pose(Instance("random", **figures), Terms(objective=objective, shop=shop))
