from datetime import datetime
from itertools import product

import numpy as np
import pytest

from fsrun.errors import InputError
from fsrun.problem.checker import score
from fsrun.problem.instance import Instance, value_decimals
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import Terms, pose

TARDINESS = Terms(objective=Objective.TARDINESS)
WEIGHTED = Terms(objective=Objective.WEIGHTED_FLOWTIME)
SETUPS = np.array([[[0, 5], [7, 0]]])


def shop(**figures):
    arrays = {name: x if name == "unit" else np.asarray(x) for name, x in figures.items()}
    return Instance("plan", np.array([[3, 2], [1, 4]]), **arrays)


def dates(*texts):
    return np.array(texts, "datetime64[s]")


def test_figures_that_change_no_makespan_leave_the_problem_classic():
    read = shop(due=["soon", "later"], weight=[2, 3], release=[0, -1], setups=0 * SETUPS)
    assert pose(read).fingerprint == shop().fingerprint
    ignoring = Terms(ignore=frozenset({"setups", "release"}))
    assert pose(shop(release=[0, 9], setups=SETUPS), ignoring).fingerprint == shop().fingerprint


def test_each_problem_has_its_own_fingerprint():
    read = shop(due=[4, 9], weight=[2, 3])
    posed = [pose(read, Terms(objective=o, shop=s)) for o, s in product(Objective, Shop)]
    posed += [pose(shop(due=[4, 8]), TARDINESS), pose(shop(weight=[0.2, 0.3]), WEIGHTED)]
    posed += [pose(shop(setups=SETUPS)), pose(shop(setups=2 * SETUPS)), pose(shop(release=[0, 1]))]
    assert len({instance.fingerprint for instance in posed}) == len(posed)


def test_a_job_is_due_by_the_end_of_its_day():
    read = shop(due=dates("2027-01-04", "2027-01-04T23:00"), unit="h")
    terms = Terms(objective=Objective.TARDINESS, plan_start=datetime(2027, 1, 4, 20))
    with pytest.warns(UserWarning, match="job 1 is taken as due at the end of its day"):
        assert score(pose(read, terms), [0, 1]).value == (5 - 4) + (9 - 3)


def test_a_job_without_a_due_date_is_never_late():
    assert score(pose(shop(due=[np.nan, 1]), TARDINESS), [1, 0]).value == 4


def test_finer_figures_rescale_the_times_once():
    posed = pose(shop(release=[1 / 3, 0], unit="h"))
    assert (posed.unit, posed.decimals, score(posed, [0, 1]).cmax) == ("min", 0, 20 + 9 * 60)
    assert pose(posed).fingerprint == posed.fingerprint


def test_a_weighted_value_has_the_decimals_of_times_and_weights():
    posed = pose(shop(weight=[0.25, 1], release=[0.5, 0]), WEIGHTED)
    assert score(posed, [0, 1]).value / 10 ** value_decimals(posed) == 0.25 * 5 + 9.5


@pytest.mark.parametrize(
    ("read", "terms", "words"),
    [
        (shop(), TARDINESS, "has no due dates"),
        (shop(), WEIGHTED, "has no weights"),
        (shop(weight=[1, np.nan]), WEIGHTED, "job 2 needs a weight"),
        (shop(due=["4", "soon"]), TARDINESS, "'soon'"),
        (shop(due=[1, 2, 3]), TARDINESS, "do not fit"),
        (shop(release=dates("2027-01-04", "2027-01-05")), Terms(), "--plan-start"),
        (shop(setups=-SETUPS), Terms(), "a setup is negative"),
        (shop(setups=SETUPS), Terms(shop=Shop.BLOCKING), "only with the plain shop"),
        (shop(weight=[2**52, 1], release=[0, 999]), WEIGHTED, "could pass 10\\^18"),
    ],
)
def test_refusals(read, terms, words):
    with pytest.raises(InputError, match=words):
        pose(read, terms)


def test_narrow_setups_survive_a_finer_unit():
    setups, release = np.full((1, 2, 2), 200, np.uint8), np.array([0, 1 / 3])
    instance = Instance("x", np.ones((2, 1), np.int64), unit="h", setups=setups, release=release)
    once = pose(instance)
    assert (once.unit, once.model.setups.between(0, 1, 1)) == ("min", [12_000])
    assert pose(once).fingerprint == once.fingerprint
