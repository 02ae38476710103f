"""The real queue, search and store, on a pretend clock."""

import math
import random
from dataclasses import replace

import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsrun import catalogue
from fsrun.analysis.archive import load_archive
from fsrun.analysis.audit.proofs import Audit, check_claims
from fsrun.analysis.audit.replay import replay_sample
from fsrun.catalogue import Entry
from fsrun.engine.messages import Loss, Report
from fsrun.engine.proof import lease as tree_lease
from fsrun.engine.proof.case import Case
from fsrun.engine.proof.front import Front
from fsrun.engine.proof.tree import Tree
from fsrun.engine.scheduler import Scheduler
from fsrun.problem.checker import makespan
from fsrun.problem.given import Given
from fsrun.results import store
from fsrun.results.bounds import read_bounds
from fsrun.solvers.branching.methods import METHODS, Method
from support.examples import generated, taillard
from support.proofs import Simulation, optimum, proof_of, prove_into
from support.shops import as_instance, shops

SLOW = 2000  # a stretch at which a small tree takes many leases
NODE_LOSS = Loss("node", "its node was lost", with_node=True)


def with_poor_start(instance, **options):
    """It stands in for a table too, so that the trees must find the better orders."""
    order = tuple(range(instance.n))
    proof = proof_of(instance, given=Given(order, makespan(instance, order), "me"), **options)
    proof.cases[instance.fingerprint].search_seconds = 1e9
    return proof


def audited(folder, instance):
    [row] = read_bounds(folder)
    check_claims(folder, audits := [Audit(row, instance)], lambda _: None)
    replay_sample(audits, 1e9)
    assert (audits[0].flaw, audits[0].pieces_replayed) == ("", len(audits[0].pieces))
    return row


def mischief(seed):
    chance = random.Random(seed)

    def strike(simulation):
        if simulation.arrivals and chance.random() < 0.05:
            simulation.lose_worker(chance.randrange(len(simulation.arrivals)), NODE_LOSS)
        if chance.random() < 0.02:
            simulation.replace_scheduler()
        return chance.random() < 0.01  # the driver

    return strike


@settings(max_examples=120)
@given(
    shops(range(1, 8), [1, 2, 3, 5, 9, 17, 33]),
    st.sampled_from([None, *METHODS.values()]),
    st.integers(1, 30),
    st.booleans(),
)
def test_wherever_it_stops_the_bound_is_true_and_checks_out(
    tmp_path_factory, shop, method, updates, is_one_tree
):
    instance, folder = as_instance(shop), tmp_path_factory.mktemp("proof")
    best, options = optimum(instance), {"method": method, "goal": 2**62 if is_one_tree else None}
    proof = with_poor_start(instance, **options)
    case = prove_into(folder, proof, 3, 10**5, lambda simulation: simulation.now > updates / 10)
    assert int(audited(folder, instance).lower_bound) == case.lower <= best <= case.upper
    prove_into(folder, with_poor_start(instance, **options), 3, 10**5)
    row = audited(folder, instance)
    assert (row.lower_bound, row.upper_bound, row.optimal) == (str(best), str(best), "true")


@pytest.mark.parametrize("method", METHODS.values())
def test_the_nodes_add_up_alike_on_any_workers_and_after_any_losses(tmp_path, method):
    instance = taillard("ta021")

    def nodes(name, workers, stretch, after_update=lambda _: None):
        for runs in range(1, 99):
            proof = proof_of(instance, goal=2190, method=method)
            if prove_into(tmp_path / name, proof, workers, stretch, after_update).lower == 2190:
                stints = pq.read_table(tmp_path / name / "pieces")
                assert sum(stints["nodes"].to_pylist()) == int(
                    audited(tmp_path / name, instance).nodes
                )
                return sum(stints["nodes"].to_pylist()), stints.num_rows, runs
        raise AssertionError("it never ends")

    total, stints, _ = nodes("whole", 1, 1)
    assert stints == 1
    assert nodes("many", 40, SLOW)[0] == total
    troubled, stints, runs = nodes("troubled", 3, 10 * SLOW, mischief(0))
    assert (troubled, stints > 50, runs > 1) == (total, True, True)


def test_a_better_order_lowers_the_target_of_a_running_tree(tmp_path):
    instance = generated(13, 9, seed=5)
    case = prove_into(tmp_path, with_poor_start(instance, goal=10**6), 5, 10 * SLOW)
    targets = set(pq.read_table(tmp_path / "pieces")["target"].to_pylist())
    assert (len(case.trees), len(targets) > 3, min(targets) + 1) == (1, True, case.upper)
    assert audited(tmp_path, instance).upper_source == "fsrun"


def test_an_order_below_the_table_is_a_record(tmp_path):
    proof = with_poor_start(instance := taillard("ta001"))
    case = proof.cases[instance.fingerprint]
    case.bounds = replace(case.bounds, ub_best=1290, lb_best=1285)
    assert prove_into(tmp_path, proof).lower == 1278, "the published lower bound was believed"
    assert "ta001,1278,1290,Brunner v9,exact" in (tmp_path / "records.csv").read_text()


@pytest.mark.parametrize("error", [-20, -1, 0])
def test_a_users_upper_bound_closes_nothing_without_an_order(tmp_path, error):
    proof = proof_of(instance := generated(8, 8))
    best = optimum(instance)
    assert instance.lower_bound < best - 20
    entry = Entry(instance.name, instance.fingerprint, 8, 8, best + error, "mine.csv")
    proof.cases[instance.fingerprint].bounds = entry
    prove_into(tmp_path, proof)
    row = audited(tmp_path, instance)
    assert (row.lower_bound, row.optimal, row.upper_source) == (str(best), "true", "fsrun")


def test_orders_found_in_a_tree_are_neither_ranked_nor_taken_for_a_sweeps_tasks(tmp_path):
    prove_into(tmp_path, with_poor_start(generated(8, 8), goal=10**6))
    archive = load_archive([tmp_path], [], [], None)
    assert (set(archive.runs["budget"].to_pylist()), archive.studies()) == ({"proof"}, [])


def test_time_goes_to_what_can_be_closed():
    proof = proof_of(*map(taillard, ("ta051", "ta030", "ta054")), seconds=1.5)
    for update in Simulation(proof, 1).updates():
        proof.follow(update)
    far, near, other = proof.cases.values()
    assert near.is_closed
    assert all(case.instance.lower_bound < case.lower < case.upper for case in (far, other))


def test_a_tree_that_outruns_its_forecast_yields_to_one_that_is_nearer_its_end():
    instance = taillard("ta051")
    lower = instance.lower_bound

    def turn(upper, work, finished=()):
        entry = replace(catalogue.named("ta051"), ub_best=upper)
        trees = {tree.number: tree for tree in finished}
        front = Front(Case(instance, entry, None, trees, proof=trees.get(2)), Method.PLAIN, None)
        front.open_tree(math.inf).work = work
        front.review()
        return front.turn

    doubling = [Tree(n, lower + n, Method.PLAIN, {}, work=25.0 * n) for n in (1, 2)]
    assert turn(lower + 1, work=200.0) > turn(lower + 4, work=0.0, finished=doubling)


def test_a_hole_in_the_stints_voids_their_tree(tmp_path, recwarn):
    instance = taillard("ta021")
    prove_into(tmp_path, proof_of(instance, goal=2190), 3, SLOW)
    [part] = (tmp_path / "pieces").iterdir()
    pq.write_table(pq.read_table(part).slice(1), part)
    case = prove_into(tmp_path, proof_of(instance, goal=2190), 3, SLOW)
    assert "has lost pieces" in str(recwarn.pop().message)
    assert (case.proof.number, audited(tmp_path, instance).lower_bound) == (2, "2190")


def test_no_bound_is_written_before_its_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_LONGEST_PAUSE_IN_A_PROOF", 0)
    instance, seen = taillard("ta021"), set()

    def check(_):
        seen.add(audited(tmp_path, instance).lower_bound)

    prove_into(tmp_path, proof_of(instance, seconds=3), 2, SLOW, check)
    assert len(seen) > 1


@pytest.mark.parametrize("trouble", ["error", "loss"])
def test_a_lease_that_keeps_failing_proves_nothing_and_ends_the_run(monkeypatch, trouble):
    def overflow(*_):
        raise OverflowError("too narrow")

    monkeypatch.setattr(tree_lease, "search_pieces", overflow)
    scheduler, report = Scheduler(proof_of(taillard("ta021")), [0]), Report()
    while lease := scheduler.exchange(0, report):
        if trouble == "error":
            report = lease.run(print)
        else:
            scheduler.leave(0, Loss("node", "its process ended"))
            scheduler.join(0)
    update = scheduler.collect()
    assert (update.is_last, update.stints) == (True, [])
    assert len(update.failures) == (3 if trouble == "error" else 1)
