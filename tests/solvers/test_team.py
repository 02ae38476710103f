"""Several workers on one instance."""

import json
import threading

import numpy as np
import pytest

import fsrun as library
from fsrun.solvers.auto import breeding
from fsrun.solvers.budget import Budget
from fsrun.solvers.run import Run, Solution
from fsrun.solvers.team import run_as_team
from support.examples import generated, taillard
from support.processes import wait_until

pytestmark = pytest.mark.filterwarnings("ignore:.*workers share")
ORDERS = [np.roll(np.arange(5, dtype=np.int32), shift) for shift in range(4)]


def whole_run(workers, watcher=None, **arguments):
    start = Solution(ORDERS[0].tolist(), [(0.0, 9000)], 9000)
    task = generated(5, 3), 6, Budget(time_limit=1e6)
    return Run(*task, start, np.uint16, watcher, workers=workers, **arguments)


def until_it_is_over(run):
    wait_until(lambda: run.is_over)


def test_each_goes_on_from_what_another_found_and_the_result_has_it_all():
    seeds = {}

    def relay(run):
        seeds[run.rank] = run.seed
        wait_until(lambda: run.catch_up() or run.value == 9000 - run.rank)
        assert run.order.tolist() == ORDERS[run.rank].tolist()
        run.offer(run.value - 1, ORDERS[run.rank + 1])
        run.lower_bound, run.iterations = 8000 - run.rank, 10

    solution = run_as_team(relay, whole_run(3))
    assert (solution.value, solution.permutation) == (8997, ORDERS[3].tolist())
    assert (solution.lower_bound, solution.iterations) == (8000, 30)
    assert (seeds[0], len(set(seeds.values()))) == (6, 3)


@pytest.mark.parametrize("arguments", [{}, {"stop_at": 8500}])
def test_a_proof_or_a_hit_of_the_target_ends_them_all(arguments):
    def search(run):
        if run.rank == 1:
            run.offer(8500, ORDERS[1])
            run.lower_bound = run.lower_bound if arguments else 8500
        until_it_is_over(run)

    assert run_as_team(search, whole_run(3, **arguments)).value == 8500


def test_a_failure_or_ctrl_c_ends_them_all():
    threads = threading.active_count()

    def fail_in_one(run):
        if run.rank == 1:
            raise MemoryError
        until_it_is_over(run)

    def press_ctrl_c(_run):
        raise KeyboardInterrupt

    with pytest.raises(MemoryError):
        run_as_team(fail_in_one, whole_run(3))
    with pytest.raises(KeyboardInterrupt):
        run_as_team(until_it_is_over, whole_run(3, press_ctrl_c))
    assert threading.active_count() == threads


def test_they_breed_one_population(monkeypatch):
    add, threads = breeding.Population.add, {}

    def noted(population, *arguments):
        threads.setdefault(population, set()).add(threading.get_ident())
        add(population, *arguments)

    monkeypatch.setattr(breeding.Population, "add", noted)
    result = library.solve(generated(40, 20), iterations=15_000, workers=2)
    assert [len(each) for each in threads.values()] == [2]
    assert result.cmax < 0.97 * library.solve(generated(40, 20), "neh").cmax


def test_the_command_proves_an_optimum_with_them(fsrun):
    status, text, _ = fsrun("solve", "ta011", "--workers", 3, "--time-limit", 1e6, "--json")
    row = json.loads(text)
    assert (status, row["cmax"], row["optimal"]) == (0, 1582, True)


def test_they_solve_other_problems_too():
    alone, team = (
        library.solve(taillard("ta011"), variant, shop="blocking", workers=workers)
        for variant, workers in [("neh", 1), ("auto", 2)]
    )
    assert team.value < alone.value


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--workers", 0], "from 1 to"),
        (["--workers", 2, "--variant", "11e"], "for 11e, use `fsrun sweep`"),
        (["--workers", 2, "--variant", "exact"], "`fsrun prove`"),
        (["--workers", 2, "--time-limit", 1, "--clock", "cpu"], "wall clock"),
    ],
)
def test_what_workers_cannot_share_is_refused(fsrun, flags, message):
    status, _, errors = fsrun("solve", "ta001", *flags)
    assert (status, message in errors) == (2, True)


@pytest.mark.filterwarnings("ignore:.*(late|limit)")
@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("shop", ["plain", "blocking", "no-wait"])
def test_a_limit_that_is_over_before_the_search_begins_gives_the_start(workers, shop):
    result = library.solve("ta051", time_limit=1e-9, workers=workers, shop=shop)
    assert sorted(result.permutation) == list(range(50))
