import csv
import heapq
import math
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from fsrun import catalogue
from fsrun.analysis.improvements import compare_with_published
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.resuming import Hunt, resumed
from fsrun.engine.hunt.target import POOL_SIZE, Target
from fsrun.engine.messages import Loss, Report
from fsrun.engine.scheduler import Scheduler
from fsrun.problem.given import Given
from fsrun.request.inputs import parse_duration
from fsrun.solvers.names import parse_variant
from support.examples import as_text, generated, pretend_row, solved, store_in, taillard
from support.processes import PATIENCE, stored, sweeping, wait_until


def target(name, above=0, **bounds):
    instance = taillard(name)
    entry = replace(catalogue.look_up(instance.fingerprint), **bounds)
    return Target(instance, entry, Given(tuple(range(instance.n)), entry.ub_best + above, "them"))


def new_scheduler(targets, seconds, workers, clock, variant="ig"):
    by_key = {t.instance.fingerprint: t for t in targets}
    return Scheduler(Campaign(by_key, parse_variant(variant), 7, seconds), range(workers), clock)


def simulate(targets, seconds, gain=lambda _solver: 0, workers=1, variant="ig"):
    """Each task takes its time, and ends with `gain` off its start. Returns their solvers."""
    now, solvers, reports = 0.0, [], [(0.0, number, Report()) for number in range(workers)]
    scheduler = new_scheduler(targets, seconds, workers, lambda: now, variant)
    while reports:
        now, number, report = heapq.heappop(reports)
        if not (lease := scheduler.exchange(number, report)):
            continue
        assert not scheduler.collect().is_last
        solvers.append(solver := lease.batches[0].solver)
        shuffled = np.random.default_rng(solver.seed).permutation(solver.instance.n)
        start = solver.given or Given(tuple(shuffled.tolist()), 10**6, "")
        row = {
            "fingerprint": solver.instance.fingerprint,
            "value": start.value - gain(solver),
            "permutation": start.permutation,
            "started_from": start.credit,
            "optimal": False,
            "start_seconds": 0,
            "search_seconds": solver.budget.time_limit,
        }
        heapq.heappush(
            reports, (now + solver.budget.time_limit, number, Report({solver.seed: row}))
        )
    assert scheduler.collect().is_last
    return solvers


def time_by_instance(solvers):
    seconds = Counter()
    for solver in solvers:
        seconds[solver.instance.name] += solver.budget.time_limit
    return seconds


def test_time_goes_to_what_is_close_and_none_to_what_is_proven():
    targets = [
        target("ta051"),
        target("ta054", above=30),
        target("ta052", above=5),
        target("ta055", status="claimed"),
    ]
    seconds = time_by_instance(simulate(targets, 1000))
    assert seconds.total() == pytest.approx(1000, abs=0.3)
    assert seconds["ta051"] > 3 * seconds["ta054"] > 3 * seconds["ta055"] > seconds["ta052"] == 0


def test_time_goes_to_what_is_improving_and_tasks_go_on_from_its_best():
    targets = [target("ta051", above=3000), target("ta054", above=3000)]
    solvers = simulate(targets, 300, gain=lambda solver: solver.instance.name == "ta054")
    seconds = time_by_instance(solvers)
    assert seconds["ta054"] > 2 * seconds["ta051"]
    starts = [solver.given for solver in solvers if solver.instance.name == "ta054"]
    assert [start.value for start in starts[:3]] == [6719, 6718, 6717]
    assert {start.credit for start in starts} == {"them"}


@pytest.mark.parametrize("workers", [1, 2, 8])
@pytest.mark.parametrize(("credit", "share"), [("", 0.2), ("them", 0.04)])
def test_a_stale_instance_gets_some_fresh_starts_and_every_task_its_own_seed(
    workers, credit, share
):
    stale = target("ta051")
    stale.best = replace(stale.best, credit=credit)
    solvers = simulate([stale], 2000, workers=workers)
    later = solvers[POOL_SIZE:]  # by then the pool has been stocked
    fresh = sum(solver.given is None for solver in later)
    assert fresh / len(later) == pytest.approx(share, rel=0.2)
    assert [solver.seed for solver in solvers] == list(range(7, 7 + len(solvers)))


def test_workers_that_crowd_one_instance_stock_a_pool_and_then_draw_on_it():
    solvers = simulate([target("ta051")], 1000, workers=4)
    assert [solver.given is None for solver in solvers[:4]] == [False, True, True, True]
    last = [solver.given for solver in solvers if solver.given][-1]
    assert len({last.permutation, *last.relatives}) == 1 + len(last.relatives) == POOL_SIZE
    assert {solver.budget.label for solver in solvers} == {"hunt"}


def lengths_of_auto(targets, seconds, **keywords):
    return [s.budget.time_limit for s in simulate(targets, seconds, variant="auto", **keywords)]


def bare(jobs, machines, seed=1):
    return Target(generated(jobs, machines, seed), None)


@pytest.mark.parametrize(
    ("workers", "instances", "seconds", "length"),
    [(1, 1, 600, 300), (2, 10, 600, 60), (8, 1, 600, 120), (1, 1, 7200, 1800)],
)
def test_an_annealed_instance_gets_few_long_tasks(workers, instances, seconds, length):
    targets = [bare(100, 40, seed) for seed in range(1, 1 + instances)]
    assert set(lengths_of_auto(targets, seconds, workers=workers)) == {length}


def test_tasks_are_no_longer_than_annealing_can_use():
    assert set(lengths_of_auto([bare(50, 20)], 600)) == {75}
    assert max(lengths_of_auto([bare(100, 20)], 600)) == 32


def test_the_tasks_of_an_endless_hunt_grow_with_its_age():
    hunted = bare(100, 40)
    hunted.best = Given(tuple(range(100)), hunted.instance.lower_bound + 5, "")
    assert lengths_of_auto([hunted], math.inf, gain=lambda _: 1) == [30, 30, 30, 45, 67.5]


def test_a_pool_that_is_offered_many_rows_keeps_the_best_and_no_copies():
    hunted, chance = bare(30, 10), np.random.default_rng(0)
    orders = [chance.permutation(30).tolist() for _ in range(50)]
    rows = [{"permutation": o, "value": 99 - i, "started_from": None} for i, o in enumerate(orders)]
    hunted.offer_to_pool(rows + rows)
    assert [member.value for member in hunted.pool] == list(range(50, 50 + POOL_SIZE))


@pytest.mark.parametrize(("credit", "relatives"), [("", [(1, 0)]), ("them", [(1, 0), (0, 1)])])
def test_a_result_owes_nothing_to_a_solution_that_it_does_not_credit(credit, relatives):
    pool = [Given((1, 0), 8, ""), Given((0, 1), 9, "them"), Given((2, 1), 9, "others")]
    start = Target(generated(2, 2), None, Given((0, 2), 7, credit), pool).start
    assert (start.credit, list(start.relatives)) == (credit, relatives)


def test_a_stop_stores_the_best_that_a_running_task_has_found():
    instance = generated(30, 10)
    scheduler = new_scheduler([Target(instance, None)], 0.1, 1, count().__next__)
    [batch] = scheduler.exchange(0, Report()).batches
    finds = [solved(instance, variant, batch.solver.seed) for variant in ("neh", "ig")]
    for find in finds:
        assert find["cmax"] < batch.report_below
        scheduler.notice(find)
    assert scheduler.collect().rows == []
    scheduler.stop()
    last = scheduler.collect()
    assert (last.is_last, last.rows) == (True, finds[1:])


def test_a_hunt_gives_up_on_an_instance_that_kills_three_workers_in_a_row():
    scheduler = new_scheduler([target("ta051")], 100, 9, count().__next__)
    for number, with_node in enumerate([False, True, True, False, False]):
        assert not scheduler.collect().is_last
        scheduler.exchange(number, Report())
        scheduler.leave(number, Loss("node", "killed", with_node))
    last = scheduler.collect()
    assert (last.is_last, [failure["seed"] for failure in last.failures]) == (True, [11])


def test_workers_that_die_together_do_not_end_a_hunt_and_their_finds_are_stored():
    instance, now = generated(30, 10), 0
    scheduler = new_scheduler([Target(instance, None)], 100, 4, lambda: now)
    seeds = [scheduler.exchange(number, Report()).batches[0].solver.seed for number in range(4)]
    scheduler.notice(find := solved(instance, "ig", seeds[0]))
    for number in range(4):
        scheduler.leave(number, Loss("node", "killed"))
    assert not scheduler.collect().is_last
    now = 101
    last = scheduler.collect()
    assert (last.is_last, last.rows, last.failures) == (True, [find], [])


def test_a_new_scheduler_goes_on_with_the_best_the_time_and_new_seeds():
    instance = generated(30, 10)
    campaign = Campaign({instance.fingerprint: Target(instance, None)}, parse_variant("ig"), 0, 60)
    ledger, lost = (
        deepcopy(campaign).new_ledger(),
        Scheduler(campaign, [0], count(step=10).__next__),
    )
    lost.exchange(0, Report())
    report = Report({0: solved(instance, "ig")})
    lost.exchange(0, report)
    ledger.record(lost.collect())

    new = Scheduler(ledger.remainder(), [0], lambda: 0)
    solver = new.exchange(0, report).batches[0].solver  # the worker had no answer, so it repeats
    update = new.collect()
    assert (solver.given.value, solver.seed > 1) == (report.outcomes[0]["cmax"], True)
    assert (update.rows, update.seconds_left, update.fraction_done) == ([], 40, 20 / 60)


def test_an_endless_hunt_ends_at_the_lower_bound():
    assert len(simulate([target("ta051")], math.inf, gain=lambda _: 25)) == 3  # 3846 to 3771


def test_resuming_keeps_the_best_its_credit_and_the_seeds(tmp_path):
    mine, theirs, easy = generated(30, 10, 1), generated(30, 10, 2), generated(5, 3)
    start = solved(theirs)
    given = Given(tuple(start["permutation"]), start["cmax"], "them")
    rows = [
        solved(mine, "ig", 4),
        solved(theirs, "ig", 9, given),
        solved(easy, "auto"),
        solved(mine),
    ]
    store_in(tmp_path).add(rows, [])
    hunt = Hunt([mine, theirs, easy], {}, {theirs.fingerprint: given}, parse_variant("ig"), 1)
    with resumed(hunt, tmp_path) as (campaign, _):
        targets, seed = campaign.targets, campaign.first_seed
    found = [(t.best.value, t.best.credit, t.is_settled, t.stale_tasks) for t in targets.values()]
    assert found[:2] == [(rows[0]["cmax"], "", False, 1), (rows[1]["cmax"], "them", False, 0)]
    assert (found[2][2], seed) == (True, 10)
    assert targets[mine.fingerprint].start.relatives == (tuple(rows[3]["permutation"]),)


@pytest.mark.parametrize("found_at", ["2027-01-04T12:00:00", "", None])
def test_a_start_that_was_never_improved_is_own_work_only_as_a_record(tmp_path, found_at):
    """Without that moment, the user has put the row there."""
    instance = generated(5, 3)
    best = solved(instance, "auto")
    given = Given(tuple(best["permutation"]), best["cmax"], "them")
    store_in(tmp_path).add([solved(instance, "ig", 0, given)], [])
    if found_at is not None:
        record = f"{instance.name},{given.value},{found_at},{' '.join(map(str, given.permutation))}"
        (tmp_path / "records.csv").write_text(f"instance,cmax,found_at,permutation\n{record}")
    with resumed(Hunt([instance], {}, {}, parse_variant("ig"), 1), tmp_path) as (campaign, _):
        assert campaign.targets[instance.fingerprint].is_own_work is bool(found_at)


@pytest.mark.parametrize("has_runs", [True, False])
def test_a_damaged_record_that_would_not_be_used_does_not_stop_a_hunt(tmp_path, has_runs):
    instance = generated(30, 10)
    row = solved(instance)
    if has_runs:
        store_in(tmp_path).add([row], [])
    damaged = f"instance,cmax,permutation\n{instance.name},{row['cmax']},1 2 3\n"
    (tmp_path / "records.csv").write_text(damaged)
    with resumed(Hunt([instance], {}, {}, parse_variant("ig"), 1), tmp_path) as (campaign, _):
        best = campaign.targets[instance.fingerprint].best
    assert (best and best.value) == (row["cmax"] if has_runs else None)


def test_a_record_is_on_disk_before_its_task_ends_and_the_hunt_resumes(fsrun, tmp_path):
    instance, out = generated(200, 60), tmp_path / "hunt"
    start = solved(instance)
    (tmp_path / "big.txt").write_text(as_text(instance))
    (tmp_path / "old.csv").write_text(
        f"instance,cmax,permutation\nbig,{start['cmax']},{' '.join(map(str, start['permutation']))}"
    )
    known = "--instances", tmp_path / "big.txt", "--bounds", tmp_path / "old.csv"

    def record():
        with (out / "records.csv").open() as file:
            [row] = csv.DictReader(file)
        return row

    # A second worker would start from scratch, and could set the record.
    flags = "--start-from", tmp_path / "old.csv", "--workers", "1"
    with sweeping(out, *known, *flags, command="hunt") as driver:
        wait_until((out / "records.csv").exists)
        driver.kill()
        driver.wait(PATIENCE)
    first = record()
    assert int(first["cmax"]) not in [row["cmax"] for row in stored(out)]
    assert first["started_from"] == f"old.csv (Cmax {start['cmax']})"

    earlier = len(stored(out))
    status, text, _ = fsrun("hunt", *known, "--duration", "1s", "--out", out, "--workers", 1)
    assert (status, "1 of 1 instance beat" in text) == (0, True)
    assert "The values beaten are from old.csv; newer" in text
    assert stored(out)[earlier]["start_cmax"] == int(first["cmax"]) >= int(record()["cmax"])
    assert record()["started_from"] == first["started_from"]
    status, text, _ = fsrun("verify", out / "records.csv", *known)
    assert (status, "valid, record by" in text) == (0, True)
    assert "The values beaten are from old.csv; newer" in text


def test_the_report_names_a_table_that_was_given_as_bounds(fsrun, tmp_path):
    instance = taillard("ta051")
    entry = replace(catalogue.named("ta051"), ub_best=3845, ub_source="Newer 2026")
    store = store_in(tmp_path)
    store.begin([], lambda _: entry)
    store.add([pretend_row(instance, "ig", 3844) | {"ub_best": 3845}], [])
    assert fsrun("report", tmp_path)[0] == 0
    assert "The values beaten are from Newer 2026" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--instances 20x5", 0, "Nothing to hunt"),
        ("--instances open --duration soon", 2, "bad duration"),
        ("--instances open --variant neh", 2, "needs a search"),
    ],
)
def test_hunts_that_do_not_start(fsrun, arguments, status, message):
    outcome, *texts = fsrun("hunt", *arguments.split())
    assert (outcome, message in "".join(texts)) == (status, True)


def test_durations():
    assert [parse_duration(text) for text in ("90", "1.5m", "1h30m")] == [90, 90, 5400]


def test_an_unconfirmed_value_is_shown_beside_a_record_that_does_not_beat_it():
    entry = catalogue.named("VFR800_60_10")
    assert compare_with_published(45300, entry, 0) == "record by 4 (unconfirmed: 45297)"
    assert compare_with_published(45296, entry, 0) == "record by 8"
