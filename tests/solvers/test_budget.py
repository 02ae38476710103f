import math

import pytest

from fsrun.errors import InputError
from fsrun.solvers.budget import Budget


@pytest.mark.parametrize(
    ("budget", "label"),
    [
        (Budget(), "default"),
        (Budget(iterations=0), "iterations=0"),
        (Budget(time_limit=2), "time-limit=2"),
        (Budget(time_limit=2.0), "time-limit=2"),
        (Budget(time_factor=0.25), "time-factor=0.25"),
    ],
)
def test_labels(budget, label):
    assert budget.label == label


def test_time_factor_is_the_literatures():
    assert Budget(time_factor=30).seconds(50, 20) == 15


@pytest.mark.parametrize(
    "limits",
    [
        {"iterations": 5, "time_limit": 1},
        {"iterations": -1},
        {"time_limit": 0},
        {"time_limit": math.nan},
        {"time_factor": math.inf},
    ],
)
def test_bad_budgets(limits):
    with pytest.raises(InputError, match=next(iter(limits)).replace("_", "-")):
        Budget(**limits)
