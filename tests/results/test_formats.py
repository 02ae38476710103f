"""Parts in formats 1 and 2 read as runs of the plain makespan."""

import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fsrun.results.schema import FAILURES, RUNS, VERSION_KEY
from fsrun.results.store import read_runs, read_table
from support.examples import TOY, solved, store_in
from support.problems import SETUPS, write_plan

ROOT = Path(__file__).parents[2]
FORMAT_1 = ROOT / "tests/release/stored/4ab1614/sweep"
FORMAT_2 = ROOT / "tests/release/stored/fca2eb2/sweep"
OLD_FOLDERS = [FORMAT_1, FORMAT_2, ROOT / "outputs/published/peers"]
STAND_INS = {
    "value": "cmax",
    "value_decimals": "decimals",
    "start_value": "start_cmax",
    "trace_value": "trace_cmax",
}


@pytest.mark.parametrize("folder", OLD_FOLDERS)
def test_an_old_run_is_of_the_plain_makespan(folder):
    runs = read_table(folder)
    for new, old in STAND_INS.items():
        assert runs[new].equals(runs[old])
    problems = {(r["problem"], r["objective"], r["shop"]) for r in runs.to_pylist()}
    assert problems == {("makespan", "makespan", "plain")}


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2])
def test_any_column_reads_alone_as_it_does_with_the_others(folder):
    whole = read_table(folder)
    for columns in [*([name] for name in RUNS.names), ["value", "cmax", "shop"]]:
        assert pa.concat_tables(read_runs(folder, columns)).equals(whole.select(columns))


def test_a_folder_of_mixed_formats_reads_and_is_rewritten_in_one(tmp_path):
    folder = shutil.copytree(FORMAT_2, tmp_path / "mixed")
    shutil.copy(FORMAT_1 / "runs/part-00000.parquet", folder / "runs/part-00001.parquet")
    pq.write_table(pa.Table.from_pylist([solved(TOY)], RUNS), folder / "runs/part-00002.parquet")
    runs, failures = read_table(folder), read_table(folder, failures=True)
    assert (runs.num_rows, failures["problem"].to_pylist()) == (55, ["makespan"])
    store_in(folder)
    for name, before, schema in (("runs", runs, RUNS), ("failures", failures, FAILURES)):
        assert pq.read_table(folder / name).to_pylist() == before.to_pylist()
        for part in (folder / name).iterdir():
            stored = pq.read_schema(part)
            assert (stored.names, stored.metadata[VERSION_KEY]) == (schema.names, b"3")


@pytest.mark.usefixtures("engine")
def test_a_folder_of_proofs_in_format_2_verifies_and_grows(fsrun):
    write_plan(setups=SETUPS)
    prove = "prove", "--workers", 1, "--ignore", "setups", "--out", "out", "--instances"
    assert fsrun(*prove, "plan.json,ta007")[0] == 0
    for part in Path("out").glob("*/*.parquet"):
        rows = pq.read_table(part)
        added = {*STAND_INS, "problem", "objective", "shop", "unit"} & set(rows.column_names)
        pq.write_table(rows.drop_columns(added).replace_schema_metadata({VERSION_KEY: "2"}), part)
    runs = read_table(Path("out"))
    assert "Bounds: 2 proven" in fsrun("verify", "out", "--replay", "all")[1]
    assert "Nothing is left to prove" in fsrun(*prove, "plan.json,ta007")[1]
    assert pq.read_table("out/runs").to_pylist() == runs.to_pylist() != []
    assert fsrun("verify", "out", "--instances", "plan.json", "--replay", "all")[0] == 0
