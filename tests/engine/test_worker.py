from dataclasses import replace

import pyarrow.parquet as pq

from fsrun.engine.messages import Batch
from fsrun.engine.worker import run_lease
from fsrun.results.store import Store
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import select_variants
from fsrun.solvers.solve import Solver
from support.examples import TOY
from support.processes import stored

LEASE = [Batch(TOY, 0, select_variants(["neh", "11e", "7dp"]), {})]


def test_a_wrong_cmax_fails_its_task_alone_and_is_kept_apart(monkeypatch, tmp_path):
    honest = Solver.solve

    def boastful(solver, variant):
        solution = honest(solver, variant)
        return replace(solution, trace=[(0, 1)]) if variant.name == "11e" else solution

    monkeypatch.setattr(Solver, "solve", boastful)
    report, store = run_lease(LEASE, Budget(), patience=1e9), Store(tmp_path)
    store.add(report.rows, report.failures)
    store.save()
    assert [row["variant"] for row in stored(tmp_path)] == ["neh", "7dp"]
    [failure] = pq.read_table(tmp_path / "failures").to_pylist()
    assert "11e claims Cmax 1 on toy" in failure["error"]


def test_a_lease_that_overruns_is_reported_early():
    assert [row["variant"] for row in run_lease(LEASE, Budget(), patience=0).rows] == ["neh"]
