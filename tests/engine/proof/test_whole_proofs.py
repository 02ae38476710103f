"""`fsrun prove`, from the command line."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rich.console import Console

from fsrun.catalogue import Entry
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.cli.views.dashboard import render
from fsrun.cli.views.proof_progress import ProofProgress
from fsrun.problem.instance import Instance
from fsrun.problem.pieces import WHOLE
from fsrun.results.bounds import read_bounds
from fsrun.solvers.branching.methods import Method
from fsrun.solvers.branching.pieces import search_pieces
from support.examples import as_text, generated, taillard
from support.faults import run_with_faults
from support.proofs import Simulation, optimum, proof_of, prove_into


@pytest.mark.usefixtures("engine")
def test_prove_verify_report_and_hunt(fsrun):
    shop = generated(8, 6)
    rows = (" ".join(f"{time / 10}" for time in row) for row in shop.times.tolist())
    Path("shop.txt").write_text("8 6\n" + "\n".join(rows))
    words = "--instances", "shop.txt,ta041", "--workers", "2", "--out", "out"
    status, summary, log = fsrun("prove", *words)
    assert (status, "ta041: 2991 is optimal." in log) == (0, True)
    assert "For ta041, the upper bound is a table's word" in summary
    with Path("out/bounds.csv").open() as file:
        own, public = csv.DictReader(file)
    assert (own["lower_bound"], own["optimal"]) == (str(optimum(shop) / 10), "true")
    assert (public["previous_source"], public["permutation"]) == ("Brunner v9", "")

    assert "Nothing is left to prove." in fsrun("prove", *words)[1]
    status, verdicts, _ = fsrun("verify", "out", "--replay", "all")
    assert (status, "Bounds: 2 proven, 0 covered, 0 invalid" in verdicts) == (0, True)
    report = " ".join(fsrun("report", "out", "--instances", "ta041")[1].split())
    assert "Bounds before and after" in report
    assert "For ta041, the upper bound is a table's word" in report
    assert "Taillard&#39;s formula" not in Path("out/report.html").read_text()
    hunt = "hunt", "--instances", "shop.txt", "--bounds", "out/bounds.csv", "--duration", "1s"
    assert "Nothing to hunt" in fsrun(*hunt)[1]
    Path("shop.txt").write_text(as_text(generated(8, 6, seed=2)))
    assert "has no bound for any of these" in fsrun(*hunt)[2]


def test_a_folder_of_own_instances_checks_out_and_serves_as_a_table(fsrun):
    shop, nothing = generated(8, 6), Instance("nothing", np.zeros((3, 2), int))
    proof = proof_of(shop, nothing)
    proof.cases[shop.fingerprint].bounds = Entry(shop.name, shop.fingerprint, 8, 6, 9999, "mine")
    prove_into(Path("out"), proof)
    assert Path("out/records.csv").exists()
    assert fsrun("verify", "out")[0] == 0
    bounds = best_bounds([replace(shop, name="renamed"), nothing], Path("out/bounds.csv"))
    assert [(entry.lb_best, entry.status) for entry in bounds.values()] == [
        (optimum(shop), "proven")
    ]


@pytest.mark.parametrize(
    ("name", "goal", "outcome"),
    [("ta021", 2100, "is proven"), ("ta021", 2290, "is not proven yet"), ("ta001", 1300, "cannot")],
)
def test_the_summary_says_what_became_of_the_target(capsys, name, goal, outcome):
    progress = ProofProgress(proof := proof_of(taillard(name), goal=goal, seconds=0.1), Path())
    for update in Simulation(proof, 1).updates():
        progress.apply(update)
    progress.print_summary()
    assert f"The target, {goal}, {outcome}" in capsys.readouterr().out


@pytest.mark.system
def test_kills_change_no_node_count(tmp_path):
    kinds = ["worker", "driver", "scheduler"]
    arguments = "--instances", "ta051", "--target", "3769"
    assert run_with_faults(tmp_path, arguments, kinds, 0, command="prove").total() == 3
    whole = search_pieces(taillard("ta051"), 3768, Method.PLAIN, [WHOLE], 1e9, 1e9)
    assert [(row.lower_bound, int(row.nodes)) for row in read_bounds(tmp_path)] == [
        ("3769", whole.nodes)
    ]


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("--instances ta001,ta002 --target 5", "--target is for one instance"),
        ("--instances ta001 --target 1.5", "must be a whole number"),
        ("--instances ta001 --duration soon", "bad duration"),
        ("--instances tall.txt", "prove takes up to 2,000"),
    ],
)
def test_bad_requests_are_refused_before_any_work(fsrun, words, error):
    Path("tall.txt").write_text(as_text(generated(2001, 2)))
    status, _, message = fsrun("prove", *words.split())
    assert (status, error in message, Path("outputs").exists()) == (2, True, False)


def test_the_dashboard_shows_bounds_speed_and_share():
    proof = proof_of(taillard("ta051"), goal=3745)
    progress, updates = ProofProgress(proof, Path()), Simulation(proof, 2, 100).updates()
    for _ in range(30):
        progress.apply(next(updates))
    console = Console(width=110, record=True)
    console.print(render(progress, 110, 24))
    [row] = [line for line in console.export_text().splitlines() if "3846" in line]
    name, lower, upper, speed, done = row.split("│")[1].split()
    assert (name, lower, upper, speed[-1]) == ("ta051", "3480", "3846", "k")
    assert 0 < int(done.removesuffix("%")) < 100
