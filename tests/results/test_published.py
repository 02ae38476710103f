from pathlib import Path

import pytest

from fsrun import catalogue, load_results
from fsrun.analysis.audit.proofs import Audit, check_claims
from fsrun.catalogue import library
from fsrun.problem.timetable import end_times
from fsrun.results.bounds import read_bounds
from fsrun.results.claim_files import read_claims
from fsrun.system.machine import CACHE_VARIABLE
from support.examples import solved, taillard

PUBLISHED = Path(__file__).parents[2] / "outputs" / "published"


@pytest.fixture
def fetched(monkeypatch):
    """Finds an instance in the tests' cache, or else in the user's own."""

    def find(entry):
        if instance := library.load_if_present(entry):
            return instance
        with monkeypatch.context() as patch:
            patch.delenv(CACHE_VARIABLE, raising=False)
            return library.load_if_present(entry)

    return find


def test_published_records_beat_the_catalogue_and_recompute(fetched):
    claims = list(read_claims(PUBLISHED / "records.csv"))
    assert len(claims) == len({claim.name for claim in claims}) > 0
    for claim in claims:
        entry = catalogue.named(claim.name)
        assert entry.lb_best <= int(claim.cmax.text) < entry.ub_best
        assert sorted(map(int, claim.jobs.split())) == list(range(1, entry.n + 1))
        if instance := fetched(entry):
            assert claim.check(instance).value == int(claim.cmax.text)


def test_published_bounds_beat_the_catalogue_and_agree_with_the_records():
    records = {claim.name: int(claim.cmax.text) for claim in read_claims(PUBLISHED / "records.csv")}
    rows = read_bounds(PUBLISHED)
    assert len(rows) == len({row.instance for row in rows}) > 0
    for row in rows:
        entry = catalogue.named(row.instance)
        assert entry.lb_best < int(row.lower_bound) <= int(row.upper_bound), row.instance
        assert int(row.upper_bound) == records.get(row.instance, entry.ub_best), row.instance


def test_published_pieces_cover_the_trees_of_taillards_instances():
    rows = [row for row in read_bounds(PUBLISHED) if row.instance.startswith("ta")]
    audits = [Audit(row, taillard(row.instance)) for row in rows]
    check_claims(PUBLISHED, audits, catalogue.look_up)
    assert {(audit.flaw, audit.doubt, bool(audit.pieces)) for audit in audits} == {("", "", True)}


@pytest.mark.parametrize(("name", "runs"), [("auto", 120), ("peers", 240), ("full-sweep", 8760)])
def test_published_runs_open_whole_and_recompute(fetched, name, runs):
    rows = load_results(PUBLISHED / name).select(["fingerprint", "permutation", "cmax"]).to_pylist()
    instances = {key: fetched(catalogue.look_up(key)) for key in {r["fingerprint"] for r in rows}}
    assert len(rows) == runs
    for row in rows:
        if instance := instances[row["fingerprint"]]:
            assert end_times(instance.times, row["permutation"])[-1, -1] == row["cmax"]


def test_the_thesis_variants_still_give_the_published_permutations():
    rows = [
        row
        for row in load_results(PUBLISHED / "full-sweep").to_pylist()
        if row["instance"] == "ta081" and row["variant"] not in ("ig", "beam", "auto")
    ]
    assert len(rows) == 70
    for row in rows:
        assert solved(taillard("ta081"), row["variant"])["permutation"] == row["permutation"]


@pytest.mark.parametrize(("name", "runs"), [("shops", 120), ("shop-peers", 70)])
def test_published_runs_of_other_problems_verify(fsrun, name, runs):
    status, text, _ = fsrun("verify", PUBLISHED / name)
    assert (status, f"{runs} valid, 0 invalid, 0 unchecked" in text) == (0, True)


def test_published_records_of_other_problems_verify_and_beat_the_catalogue(fsrun):
    status, text, _ = fsrun("verify", PUBLISHED / "shop-records.csv")
    assert status == 0
    assert "197 valid, 0 invalid, 0 unchecked. The best published value is beaten on 197" in text
