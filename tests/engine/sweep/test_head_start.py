import numpy as np
import pytest

from fsrun.engine import batches
from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.sweep import head_start
from fsrun.engine.sweep.head_start import with_head_start
from support.simulation import estimates, tasks_in, whole_plan

THESIS = ["5e", "6e", "11e"]
VARIANTS = ",".join([*THESIS, "ig", "neh", "beam"])


@pytest.fixture(autouse=True)
def _two_cores_and_an_empty_cache(monkeypatch):
    monkeypatch.setattr(head_start, "usable_cpus", lambda: 2)
    monkeypatch.setattr(head_start, "never_compiled", set)


def test_the_other_kernels_are_loaded_just_before_the_first_lease_that_needs_one(monkeypatch):
    plan, events = with_head_start(whole_plan("ta111", VARIANTS)), []
    assert plan.kernels == {("start", np.uint16), ("tabu", np.uint16)}
    monkeypatch.setattr(batches, "load_kernels", events.append)
    monkeypatch.setattr(batches, "run_task", lambda _, variant, *__: events.append(variant.name))
    scheduler, report = Scheduler(plan, [0], clock=lambda: 0.0), Report()
    while lease := scheduler.exchange(0, report):
        report = lease.run(print)
        assert set(report.outcomes) == set(tasks_in(lease))
    assert set(events[:4]) == {*THESIS, "neh"}
    assert events[events.index("ig") - 1] == {("greedy", np.uint16), ("beam", np.uint16)}


def test_the_tasks_stay_the_same():
    plan = whole_plan("ta111-ta114", VARIANTS)
    assert estimates(with_head_start(plan)) == estimates(plan)


def test_there_is_none_under_a_time_limit_or_with_a_full_cache(monkeypatch):
    timed = whole_plan("ta111", VARIANTS, time_limit=1)
    assert with_head_start(timed) is timed
    monkeypatch.setattr(head_start, "never_compiled", lambda _: set())
    plan = whole_plan("ta111", VARIANTS)
    assert with_head_start(plan) is plan
