import threading
from dataclasses import replace
from types import SimpleNamespace

import pyarrow.parquet as pq
import pytest

from fsrun.engine.batches import Batch, BatchLease
from fsrun.engine.messages import Update
from fsrun.engine.tasks import report_finds
from fsrun.problem.checker import makespan
from fsrun.solvers.budget import Budget, HuntBudget
from fsrun.solvers.names import parse_variant, select_variants
from fsrun.solvers.solve import Solver
from support.examples import TOY, solved, store_in, taillard
from support.processes import PATIENCE, stored

BATCHES = [Batch(Solver(TOY, 0, Budget()), dict(enumerate(select_variants(["neh", "11e", "7dp"]))))]


def test_a_wrong_cmax_fails_its_task_alone_and_is_kept_apart(monkeypatch, tmp_path):
    honest = Solver.solve

    def boastful(solver, variant, *more):
        solution = honest(solver, variant, *more)
        return replace(solution, trace=[(0, 1)]) if variant.name == "11e" else solution

    monkeypatch.setattr(Solver, "solve", boastful)
    report, store = Update(BatchLease(BATCHES, 1e9).run(print).outcomes), store_in(tmp_path)
    store.add(report.rows, report.failures)
    store.save()
    assert [row["variant"] for row in stored(tmp_path)] == ["neh", "7dp"]
    [failure] = pq.read_table(tmp_path / "failures").to_pylist()
    assert "11e claims Cmax 1 on toy" in failure["error"]


def test_a_lease_that_overruns_is_reported_early():
    assert list(BatchLease(BATCHES, patience=0).run(print).outcomes) == [0]


def test_finished_tasks_are_handed_over_while_the_next_one_overruns(monkeypatch):
    honest, handed_over, has_handed_over = Solver.solve, [], threading.Event()

    def slow(solver, variant, *more):
        assert variant.name == "neh" or has_handed_over.wait(PATIENCE)
        return honest(solver, variant, *more)

    def on_overdue(outcomes):
        handed_over.extend(outcomes)
        has_handed_over.set()

    solved(TOY, "11e")  # compiles
    monkeypatch.setattr(Solver, "solve", slow)
    report = BatchLease(BATCHES).run(print, on_overdue)
    assert (handed_over, list(report.outcomes)) == ([0], [0, 1])


def test_finds_are_checked_and_sent_before_their_task_ends():
    instance, finds = taillard("ta051"), []
    batch = Batch(Solver(instance, 0, Budget()), {0: parse_variant("ig")}, report_below=4000)
    [row] = BatchLease([batch]).run(finds.append).outcomes.values()
    assert row["cmax"] < finds[0]["cmax"] == makespan(instance, finds[0]["permutation"]) < 4000


@pytest.mark.parametrize(("kind", "moments"), [(HuntBudget, [5, 10, 200, 210]), (Budget, [])])
def test_only_a_hunts_task_reports_its_time_while_it_finds_nothing(kind, moments):
    solver, neh, sent = Solver(TOY, 0, kind(time_limit=999)), parse_variant("neh"), []
    solution = solver.solve(neh)
    watch = report_finds(solver, neh, None, solution.value, sent.append)
    for now in (1, 5, 9, 10, 200, 209, 210):
        so_far = replace(solution, search_seconds=now)
        watch(SimpleNamespace(elapsed=now, value=solution.value, solution=lambda s=so_far: s))
    assert [row["search_seconds"] for row in sent] == moments
