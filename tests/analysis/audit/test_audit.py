"""`fsrun verify` on proofs that have been tampered with."""

from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fsrun.results.bounds import as_bounds_file, read_bounds
from support.examples import generated, taillard
from support.proofs import proof_of, prove_into

OUT = Path("out")


@pytest.fixture
def verdict(fsrun):
    """Of a true proof, once the test has changed it."""
    prove_into(OUT, proof_of(taillard("ta021"), goal=2190), workers=3, stretch=2000)

    def verify(*words):
        status, printed, _ = fsrun("verify", OUT, *words)
        [row] = [line for line in printed.splitlines() if line.startswith("ta021")]
        assert status == ("INVALID" in row or "unchecked" in row)
        return row.split(maxsplit=5)[-1].strip()

    return verify


def change_row(**columns):
    [row] = read_bounds(OUT)
    (OUT / "bounds.csv").write_bytes(as_bounds_file([row._replace(**columns)]))


def change_stints(change):
    [part] = (OUT / "pieces").iterdir()
    table = pq.read_table(part)
    change(stints := table.to_pylist())
    pq.write_table(pa.Table.from_pylist(stints, table.schema), part)


def add_to_total(nodes):
    change_row(nodes=str(int(read_bounds(OUT)[0].nodes) + nodes))


def test_a_true_proof_holds(verdict):
    assert verdict("--replay", "all") == "proven"
    assert verdict("--replay", "0.001s") == "covered"


@pytest.mark.parametrize("stint", [0, 7, -1])
def test_a_missing_piece_is_caught_even_if_the_total_is_made_to_fit(verdict, stint):
    change_stints(lambda stints: add_to_total(-stints[stint]["closed"].pop()["nodes"]))
    assert verdict("--replay", "0.001s").startswith("INVALID: no piece covers the path")


def test_a_piece_that_is_counted_twice_is_caught(verdict):
    change_stints(lambda stints: stints.append(stints[5]))
    assert verdict().startswith("INVALID: pieces overlap")


@pytest.mark.parametrize("extra", [-1, 1])
def test_a_forged_count_is_caught(verdict, extra):
    def forge(stints):
        stints[5]["closed"][0]["nodes"] += extra

    change_stints(forge)
    assert "its pieces add up to" in verdict("--replay", "0.001s")
    add_to_total(extra)
    assert verdict("--replay", "all").startswith("INVALID: the piece at the path")


def test_a_bound_above_the_trees_target_is_caught(verdict):
    change_row(lower_bound="2191")
    assert "too low a target" in verdict()
    change_stints(lambda stints: [stint.update(target=2190) for stint in stints])
    assert verdict("--replay", "all").startswith("INVALID")


def forge_one_piece(lower_bound, nodes, **columns):
    whole = {"target": lower_bound - 1, "closed": [{"path": [], "steps": [], "nodes": nodes}]}
    change_stints(lambda stints: [stints[0].update(whole), stints.__delitem__(slice(1, None))])
    change_row(lower_bound=str(lower_bound), nodes=str(nodes), **columns)


@pytest.mark.parametrize(("nodes", "replay"), [(10**6, "all"), (10**12, "10s")])
def test_a_piece_that_holds_an_order_is_caught(verdict, nodes, replay):
    forge_one_piece(3000, nodes, upper_bound="3001")
    assert "holds an order" in verdict("--replay", replay)


def test_an_inflated_count_does_not_hide_its_piece(verdict):
    def forge(stints):
        stints[5]["closed"][0]["nodes"] += 10**12

    change_stints(forge)
    add_to_total(10**12)
    assert verdict("--replay", "1m").startswith("INVALID: the piece at the path")


def test_a_bound_above_a_published_order_does_not_pass(verdict):
    forge_one_piece(2298, 10**12, upper_bound="2299")
    assert verdict("--replay", "0.001s").startswith("unchecked: its lower bound is above the 2297")


def test_a_bound_above_an_order_in_the_folder_is_caught(fsrun):
    best = prove_into(OUT, proof_of(generated(9, 9))).upper
    forge_one_piece(best + 1, 10**12, upper_bound=str(best + 2), optimal="false", permutation="")
    change_stints(lambda stints: stints[0].update(tree=int(read_bounds(OUT)[0].tree)))
    assert f"INVALID: the folder has an order of Cmax {best}" in fsrun("verify", OUT)[1]


def test_two_versions_of_one_file_are_told_apart(fsrun):
    versions = [replace(generated(6, 3, seed), name="plan") for seed in (1, 2)]
    prove_into(OUT, proof_of(*versions))
    status, printed, _ = fsrun("verify", OUT)
    assert status == 0
    assert all(f"plan ({version.fingerprint})" in printed for version in versions)


def test_an_optimum_cannot_vouch_for_itself(verdict):
    change_row(upper_bound="2190", optimal="true")
    assert verdict().startswith("unchecked: its upper bound has no order, and is not in fsrun's")


@pytest.mark.parametrize("change", [{"method": "best"}, {"closed": None}, {"pairs": [[0, None]]}])
def test_a_malformed_stint_is_caught(verdict, change):
    change_stints(lambda stints: stints[5].update(change))
    assert verdict() == "INVALID: a row of pieces/ is malformed"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"tree": ""}, "INVALID: no pieces are stored"),
        ({"tree": "2"}, "INVALID: no pieces are stored"),
        ({"optimal": "true"}, "INVALID: optimal is 'true'"),
        ({"upper_bound": "2100"}, "INVALID: its bounds are not two times in order"),
        ({"upper_bound": "2200"}, "unchecked: its upper bound has no order, and is in no table"),
        ({"previous_lower_bound": "2000"}, "INVALID: the lower bound of Brunner v9 is"),
        ({"lower_bound": "1911", "tree": ""}, "INVALID: it claims"),
        ({"permutation": " ".join(map(str, range(1, 21)))}, "INVALID: its order does not have"),
        ({"fingerprint": taillard("ta022").fingerprint}, "INVALID"),
    ],
)
def test_a_changed_row_is_caught(verdict, columns, expected):
    change_row(**columns)
    assert verdict().startswith(expected)
