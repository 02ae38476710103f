from dataclasses import replace

import numpy as np
import pytest

from fsrun import catalogue
from fsrun.catalogue import library
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.errors import InputError
from fsrun.problem.model import Objective
from fsrun.problem.posing import Terms, pose
from support.examples import TOY


@pytest.fixture
def bounds(tmp_path):
    def of(instance, text):
        (tmp_path / "b.csv").write_text(text)
        return best_bounds([instance], tmp_path / "b.csv")[instance.fingerprint]

    return of


def ta051(problem):
    return library.load(catalogue.named("ta051", problem))


def test_a_sum_is_bounded_by_its_own_column(bounds):
    entry = bounds(ta051("flow time"), "instance,cmax,flow time\nta051,4100,125000")
    assert (entry.ub_best, entry.ub_source, entry.problem) == (125000, "b.csv", "flow time")
    with pytest.raises(InputError, match="no header line"):
        bounds(ta051("flow time"), "instance,cmax\nta051,4100")


@pytest.mark.parametrize(
    "text",
    [
        "instance,shop,ub\nta051,plain,3846\nta051,blocking,4400\nta051,no-wait,4300",
        "instance,problem,ub\nta051,makespan,3846\nta051,blocking makespan,4400",
        "instance,objective,ub\nta051,tardiness,7\nta051,makespan,4400",
    ],
)
def test_rows_of_other_problems_are_passed_over(bounds, text):
    assert bounds(ta051("blocking makespan"), text).ub_best == 4400


def test_a_table_of_plain_makespans_is_refused_for_another_shop(bounds):
    with pytest.raises(InputError, match="3846 is a plain makespan of ta051; give a table for blo"):
        bounds(ta051("blocking makespan"), "instance,ub\nta051,3846")


def test_a_value_may_be_zero_or_have_the_decimals_of_its_weights(bounds):
    shop = replace(TOY, name="toy", due=np.full(4, 20), weight=np.array([0.5, 1, 1, 1]))
    posed = pose(shop, Terms(objective=Objective.WEIGHTED_TARDINESS))
    assert bounds(posed, "instance,ub\ntoy,2.5").ub_best == 25
    posed = pose(replace(shop, due=np.full(4, 99)), Terms(objective=Objective.TARDINESS))
    assert bounds(posed, "instance,ub\ntoy,0").status == catalogue.PROVEN
