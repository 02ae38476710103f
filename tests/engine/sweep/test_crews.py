"""Several schedulers on one sweep, without Ray."""

import random
from itertools import count

import pytest

from fsrun.engine.crews import Crews
from fsrun.engine.messages import Loss, Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.sweep.groups import numbers_of, seconds_of, split
from support.examples import pretend_row, taillard
from support.simulation import report_on, tasks_in, whole_plan

LOSSES = Loss("a", "its process ended"), Loss("a", "its node was lost", with_node=True)


class Pool:
    """Pretend workers, which hold their leases until the test has them report."""

    def __init__(self, plan, workers, crew_size):
        self.crews, self.now, self._numbers = Crews(plan, crew_size), 0.0, count(workers)
        self.held, self.schedulers = {number: {} for number in range(workers)}, {}
        self.delivered = []
        for crew in dict.fromkeys(map(self.crews.enlist, range(workers))):
            self._start(crew)

    def hire(self):
        self.held[number := next(self._numbers)] = {}
        if (crew := self.crews.enlist(number)) in self.schedulers:
            self.schedulers[crew].join(number)
        else:
            self._start(crew)

    def lose_worker(self, number, loss):
        """Returns its late report, as a function."""
        scheduler, tasks = self.schedulers[self.crews.discharge(number)], self.held.pop(number)
        scheduler.leave(number, loss)
        return lambda: scheduler.exchange(number, report_on(tasks))

    def lose_scheduler(self, crew):
        self.crews.take_back(crew)
        self._start(crew)

    def report(self, number, most_tasks=None):
        finished = dict(list(self.held[number].items())[:most_tasks])
        scheduler = self.schedulers[self.crews.crew_of(number)]
        self.held[number] = tasks_in(scheduler.exchange(number, report_on(finished)))

    def visit(self, crews=None, lost=()):
        """The `lost` schedulers take their orders, but their answers never come."""
        for crew, orders in self.crews.orders(crews or list(self.schedulers)).items():
            answer = self.schedulers[crew].follow(orders)
            self.lose_scheduler(crew) if crew in lost else self.crews.record(crew, answer)
        update = self.crews.update()
        self.delivered += [*update.outcomes, *(n for p in update.packs for n in p.numbers)]
        return update

    def _start(self, crew):
        work, workers = self.crews.work_for(crew), self.crews.workers_of(crew)
        self.schedulers[crew] = Scheduler(work, workers, lambda: self.now)


@pytest.mark.parametrize("crew_size", [1, 2, 32])
@pytest.mark.parametrize("seed", range(6))
def test_random_losses_and_trades_leave_one_outcome_for_each_task(seed, crew_size):
    chance, plan = random.Random(seed), whole_plan("ta001,ta081", "starts,?e", seeds=range(30))
    pool, ghosts = Pool(plan, 5, crew_size), []
    for _ in range(100_000):
        number, event = chance.choice(list(pool.held)), chance.random()
        crews = chance.sample(list(pool.schedulers), chance.randint(1, len(pool.schedulers)))
        pool.now += 0.001
        if event < 0.05 and len(pool.held) > 1:
            ghosts.append(pool.lose_worker(number, chance.choice(LOSSES)))
        elif event < 0.1 and len(pool.held) < 7:
            pool.hire()
        elif event < 0.15 and ghosts:
            assert ghosts.pop()() is None
        elif event < 0.5:
            if pool.visit(crews, lost=crews[: event < 0.18]).is_last:
                break
        else:
            pool.report(number, chance.randint(1, 30))
    assert sorted(pool.delivered) == list(range(plan.tasks))


@pytest.mark.parametrize("seeds", [1, 7])
@pytest.mark.parametrize("fraction", [0.001, 0.3, 0.99])
def test_a_split_is_never_empty_and_loses_nothing(seeds, fraction):
    plan = whole_plan("ta001,ta051,ta111", "all", seeds=range(seeds))
    share, rest = split(plan.groups, fraction * plan.seconds)
    assert sorted(numbers_of(share + rest, plan.done.shape)) == list(range(plan.tasks))
    assert fraction / 2 <= seconds_of(share) / plan.seconds < fraction + 0.05


def test_crews_begin_with_like_shares_and_a_lost_schedulers_share_stays_with_its_crew():
    crews = Crews(whole_plan("ta001,ta111", "neh,11e", seeds=range(10)), size=2)
    assert [crews.enlist(number) for number in range(5)] == [0, 0, 1, 1, 2]
    shares = [crews.work_for(crew) for crew in range(3)]
    seeds = [(~share.done).all(axis=2).sum(axis=1).tolist() for share in shares]
    assert [large for _, large in seeds] == [4, 4, 2]
    assert all(small for small, _ in seeds)
    crews.take_back(1)
    assert (crews.work_for(1).done == shares[1].done).all()


def test_the_busy_share_outlives_the_last_worker():
    pool = Pool(whole_plan("ta001", "5e,6e", time_limit=60), 1, crew_size=1)
    pool.report(0)
    pool.now = 80.0
    pool.schedulers[0].exchange(0, report_on(pool.held[0], busy_seconds=60.0))
    pool.lose_worker(0, LOSSES[0])
    update = pool.visit()
    assert (update.workers, update.busy_fraction) == ({}, 0.75)


def test_a_late_crew_is_given_a_long_task_that_waits_elsewhere_and_keeps_it_until_it_wakes():
    pool = Pool(whole_plan("ta001", "5e,6e", time_limit=60), 1, crew_size=1)
    pool.report(0)
    pool.hire()
    pool.report(1)
    assert not pool.held[1]
    for _ in range(9):
        pool.visit()
    pool.report(1)
    assert sorted(pool.held[0] | pool.held[1]) == [0, 1]
    assert pool.visit().seconds_left == pytest.approx(60, rel=0.01)


def test_a_stop_of_1024_workers_waits_for_every_lease_that_holds_finished_tasks():
    pool = Pool(whole_plan("20x5", "?e", seeds=range(5000)), 1024, crew_size=32)
    for number in pool.held:
        pool.report(number)
    leased = sorted(task for tasks in pool.held.values() for task in tasks)
    pool.crews.stop()
    for numbers in (range(1000), range(1000, 1023), [1023]):
        assert not pool.visit().is_last
        for number in numbers:
            pool.report(number)
    assert pool.visit().is_last
    assert (sorted(pool.delivered), any(pool.held.values())) == (leased, False)


def test_runs_come_packed_with_each_instances_best_beside_them():
    instance, pool = taillard("ta051"), Pool(whole_plan("ta051", "neh", seeds=range(5)), 1, 32)
    rows = [pretend_row(instance, "neh", cmax) for cmax in (3900, 3840, 3850, 3845, 3839)]
    failure = {"error": "bad"}
    for outcomes, finds in (({0: rows[0]}, []), (dict(enumerate(rows[1:3], 1)), [rows[1]])):
        pool.schedulers[0].exchange(0, Report(outcomes))
        update = pool.visit()
        assert (update.packed_runs.to_pylist(), update.finds) == ([*outcomes.values()], finds)
    pool.schedulers[0].exchange(0, Report({3: failure, 4: rows[4]}))
    update = pool.visit()
    assert (update.failures, update.finds, update.is_last) == ([failure], [rows[4]], True)
