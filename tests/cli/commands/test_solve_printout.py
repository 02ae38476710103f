from pathlib import Path

import pytest

from fsrun.solvers.own import hosts
from support.own_solvers import function

PLAN = "Job,Saw (h),Oven (h),Due\nbed,4,1,{}\nsofa,1,4,{}\n"
HINT = "--objective tardiness"


@pytest.fixture
def solve(fsrun):
    """Takes the jobs as they come: (lines by label, messages)."""
    variant = function("return range(len(times))")

    def run(instance, *flags):
        status, out, messages = fsrun("solve", instance, "--variant", variant, *flags)
        assert status == 0, messages
        return {line[:9].strip(): line[10:] for line in out.splitlines()}, messages

    yield run
    hosts.end_hosts()


def plan(*due):
    Path("plan.csv").write_text(PLAN.format(*due))
    return "plan.csv"


def test_the_plain_makespan_needs_no_more_lines(solve):
    lines, messages = solve("ta001")
    assert list(lines) == ["Instance", "Variant", "Cmax", "Order"]
    assert lines["Cmax"] == "1448 (lower bound 1232, gap 14.92%; best published 1278, +13.30%)"
    assert not messages


def test_a_sum_comes_with_its_published_value_and_the_makespan(solve):
    lines, _ = solve("ta001", "--objective", "flowtime")
    assert (lines["Problem"], lines["Cmax"]) == ("flow time", "1448")
    assert lines["Flow time"].startswith("18286 (lower bound ")
    assert lines["Flow time"].endswith("; best published 14033, +30.31%)")


def test_a_published_zero_has_no_percentage_and_many_late_jobs_are_only_counted(solve):
    lines, messages = solve("I_0,2_1_250_50_3", "--objective", "tardiness")
    assert lines["Tardiness"].startswith("639389 (")
    assert lines["Tardiness"].endswith("; best published 0)")
    assert lines["Late"].endswith(" of 250 jobs")
    assert HINT not in messages


@pytest.mark.parametrize(
    ("due", "flags", "late", "is_hinted"),
    [
        ((4.75, 9), [], "1 of 2 jobs: bed by 0.25 h", True),
        ((5, 9), [], "0 of 2 jobs", False),
        ((3, 2), ["--objective", "flowtime"], "2 of 2 jobs: bed by 2 h, sofa by 7 h", False),
        (("2027-01-04", "2027-01-05"), [], "unknown, as the due dates need --plan-start", True),
    ],
)
def test_late_jobs_are_named_under_any_objective(solve, due, flags, late, is_hinted):
    lines, messages = solve(plan(*due), *flags)
    assert (lines["Late"], HINT in messages) == (late, is_hinted)


def test_a_plan_start_gives_the_end_by_the_calendar(solve):
    lines, _ = solve(plan("2027-01-04", "2027-01-05"), "--plan-start", "2027-01-04 20:00")
    assert (lines["Ends"], lines["Late"]) == ("Tue 2027-01-05 05:00", "1 of 2 jobs: bed by 1 h")
