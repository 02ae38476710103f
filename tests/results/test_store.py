import csv
import errno
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fsrun.engine.hunt import resuming as hunts
from fsrun.engine.sweep.resuming import preview, resumed
from fsrun.errors import InputError, RunError
from fsrun.problem.given import Given
from fsrun.results.parts import PartWriter
from fsrun.results.schema import RUNS, VERSION_KEY
from fsrun.results.store import open_store, read_runs, read_table
from fsrun.solvers.names import parse_variant
from support.examples import TOY, pretend_row, solved, store_in, sweep_of, taillard
from support.processes import stored


def save(folder, rows):
    store = store_in(folder)
    store.add(rows, [])
    store.save()


def test_a_new_folder_reads_as_empty_with_all_columns(tmp_path):
    store_in(tmp_path)
    assert pq.read_table(tmp_path / "runs").equals(RUNS.empty_table())


def test_rows_come_back_whole_after_reopening(tmp_path):
    rows = [solved(TOY, "11e"), solved(taillard("ta001"), "7dp", seed=2**63 - 1)]
    for row in rows:
        save(tmp_path, [row])
    assert stored(tmp_path) == rows
    assert [path.name for path in (tmp_path / "runs").iterdir()] == ["part-00000.parquet"]


def test_measures_of_a_published_instance():
    row = solved(taillard("ta007"), "neh")  # LB 1226, UB 1239, best 1234
    assert (row["cmax"], row["o_lower"], row["o_upper"]) == (1278, 52, 39)
    assert (row["b_lower"], row["b_upper"], row["rpd"]) == (52 / 1226, 39 / 1239, 4400 / 1234)


def test_full_parts_are_never_written_again(tmp_path):
    row, folder = solved(TOY), tmp_path / "runs"
    for seed in range(20):
        PartWriter(folder, RUNS, full_bytes=1500).append(
            pa.Table.from_pylist([row | {"seed": seed}], RUNS)
        )
        if seed == 10:
            first_part = (folder / "part-00000.parquet").stat()
    assert 1 < len(list(folder.iterdir())) < 10
    assert (folder / "part-00000.parquet").stat().st_mtime_ns == first_part.st_mtime_ns
    assert [row["seed"] for row in stored(tmp_path)] == list(range(20))


def test_a_large_save_becomes_several_parts_in_order(tmp_path):
    row, writer = solved(TOY), PartWriter(tmp_path / "runs", RUNS, full_bytes=8000)
    for seeds in (range(2), range(2, 99), range(99, 100)):
        writer.append(pa.Table.from_pylist([row | {"seed": seed} for seed in seeds], RUNS))
    assert 4 < len(list((tmp_path / "runs").iterdir())) < 12
    assert [row["seed"] for row in stored(tmp_path)] == list(range(100))


def test_many_small_saves_stay_in_one_small_part(tmp_path):
    row, writer = solved(TOY), PartWriter(tmp_path / "runs", RUNS)
    for seed in range(70):
        writer.append(pa.Table.from_pylist([row | {"seed": seed}], RUNS))
    [part] = (tmp_path / "runs").iterdir()
    assert pq.read_metadata(part).num_row_groups < 20
    assert [row["seed"] for row in stored(tmp_path)] == list(range(70))


def test_a_reader_sees_every_stored_row_once_while_parts_grow_and_fill(tmp_path):
    row, writer = solved(TOY), PartWriter(tmp_path / "runs", RUNS, full_bytes=4000)
    writer.create()
    saved = []

    def write():
        for seed in range(60):
            writer.append(pa.Table.from_pylist([row | {"seed": seed}], RUNS))
            saved.append(seed)

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(write)
        while not writing.done():
            at_least, seeds = len(saved), read_table(tmp_path)["seed"].to_pylist()
            assert seeds == list(range(max(at_least, len(seeds))))
    assert read_table(tmp_path).num_rows == 60


def test_a_longer_part_can_be_read_by_the_shorter_ones_footer(tmp_path):
    rows, part = [solved(TOY, seed=seed) for seed in range(4)], tmp_path / "runs/part-00000.parquet"
    save(tmp_path, rows[:1])
    save(tmp_path, rows[1:3])
    old_footer = pq.read_metadata(part)
    save(tmp_path, rows[3:])
    assert pq.ParquetFile(part, metadata=old_footer).read().to_pylist() == rows[:3]


def test_a_failed_write_leaves_earlier_results_intact(tmp_path, monkeypatch):
    first = solved(TOY)
    save(tmp_path, [first])
    store = store_in(tmp_path)

    def disk_full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(RunError, match="No space left"):
        store.add([solved(TOY, "11e")], [])
    assert stored(tmp_path) == [first]
    assert [path.name for path in tmp_path.iterdir()] == ["runs"]


def test_one_writer_at_a_time(tmp_path):
    with (
        open_store(tmp_path),
        pytest.raises(InputError, match="another fsrun"),
        open_store(tmp_path),
    ):
        pass
    with open_store(tmp_path):
        pass


@pytest.mark.parametrize(
    ("metadata", "message"), [({VERSION_KEY: "99"}, "newer fsrun"), ({}, "not written by fsrun")]
)
def test_parts_of_another_format_are_refused(tmp_path, metadata, message):
    (tmp_path / "runs").mkdir()
    table = pa.table({"cmax": [1]}, metadata=metadata)
    pq.write_table(table, tmp_path / "runs" / "part-00000.parquet")
    with pytest.raises(InputError, match=message):
        list(read_runs(tmp_path, ["cmax"]))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-20],
        lambda data: b"",
        lambda data: data.replace(b"cpu_seconds", b"cpu_secondz"),
        lambda data: data.replace(b"toy", b"tov", 3),
    ],
)
def test_a_damaged_part_is_named_and_set_aside_and_its_tasks_are_missing_again(tmp_path, damage):
    sweep = replace(sweep_of("ta001", "neh", seeds=[0, 1]), instances=[TOY])
    part = tmp_path / "runs" / "part-00000.parquet"
    for copies in (1, 2):
        save(tmp_path, [solved(TOY)])
        part.write_bytes(damaged := damage(part.read_bytes()))
        with pytest.raises(InputError, match=f"{part.name} is damaged"):
            read_table(tmp_path)
        with (
            pytest.warns(UserWarning, match=f"{part.name} is damaged"),
            resumed(sweep, tmp_path) as (plan, _, _),
        ):
            assert not plan.done.any()
        kept = tmp_path / "damaged" / f"runs-{copies}-{part.name}"
        assert (kept.read_bytes(), len(list(kept.parent.iterdir()))) == (damaged, copies)


def test_only_results_below_the_best_published_value_are_records(tmp_path):
    instance = taillard("ta051")  # original bound 3875, best 3846
    rows = [pretend_row(instance, "11e", cmax) for cmax in (3850, 3846, 3845)]
    save(tmp_path, rows[:2])
    assert not (tmp_path / "records.csv").exists()
    save(tmp_path, rows)
    save(tmp_path, rows[2:])  # as after a crash between the record and its row
    with (tmp_path / "records.csv").open() as file:
        [record] = csv.DictReader(file)
    assert list(record.values())[:7] == ["ta051", "3845", "3846", "Brunner v9", "11e", "0", ""]
    assert [int(job) - 1 for job in record["permutation"].split()] == rows[2]["permutation"]


def test_each_instance_keeps_its_best_record(tmp_path):
    for name, cmax in [("ta051", 3840), ("ta054", 3700), ("ta051", 3830), ("ta051", 3835)]:
        store_in(tmp_path).add_records([pretend_row(taillard(name), "ig", cmax)])
    with (tmp_path / "records.csv").open() as file:
        records = {row["instance"]: row["cmax"] for row in csv.DictReader(file)}
    assert (records, stored(tmp_path)) == ({"ta051": "3830", "ta054": "3700"}, [])


def test_a_given_solution_becomes_a_record_only_by_being_improved(tmp_path):
    given = {"start_hash": "abc", "start_value": 3840}
    store_in(tmp_path).add_records([pretend_row(taillard("ta051"), "ig", 3840) | given])
    assert not (tmp_path / "records.csv").exists()
    store_in(tmp_path).add_records([pretend_row(taillard("ta051"), "ig", 3839) | given])
    assert (tmp_path / "records.csv").exists()


def test_a_given_start_is_part_of_a_searchs_identity(tmp_path):
    first = taillard("ta001")
    given, other = Given(tuple(range(20)), 1448, "me"), Given(tuple(range(19, -1, -1)), 1473, "me")
    save(tmp_path, [solved(first, variant, given=given) for variant in ("neh", "11e")])
    for start, done in [(given, [True, True]), (other, [True, False]), (None, [True, False])]:
        starts = {first.fingerprint: start} if start else {}
        plan = preview(replace(sweep_of("ta001", "neh,11e"), given=starts), tmp_path)
        assert plan.done.ravel().tolist() == done


def test_a_task_is_known_by_its_times_variant_seed_and_budget(tmp_path):
    first = taillard("ta001")
    save(
        tmp_path,
        [
            solved(first) | {"instance": "renamed"},
            solved(first, seed=5),
            solved(first, "11e", iterations=3),
            solved(TOY) | {"instance": "ta002"},
        ],
    )
    grid = sweep_of("ta001,ta002", "neh,11e", seeds=[0, 1]).empty_grid()
    grid.add_stored(read_table(tmp_path))
    assert (grid.done.sum(), grid.value[0, 0, 0]) == (1, 1286)


def test_a_folder_in_format_1_opens_and_grows(tmp_path):
    row = solved(taillard("ta001"))
    added = ["solver_hash", "job_order", "decimals"]
    old = pa.Table.from_pylist([row], RUNS).drop_columns(added)
    (tmp_path / "runs").mkdir()
    for name in ("part-00000.parquet", "part-00001.parquet"):
        pq.write_table(old.replace_schema_metadata({"fsrun_format": "1"}), tmp_path / "runs" / name)
    assert read_table(tmp_path).to_pylist() == [row, row]
    assert preview(sweep_of("ta001", "neh"), tmp_path).done.all()
    store_in(tmp_path).add([row], [])
    assert pq.read_table(tmp_path / "runs").to_pylist() == [row] * 3


@pytest.mark.parametrize("kind", ["sweep", "hunt"])
def test_resuming_reads_each_part_once(tmp_path, monkeypatch, kind):
    instance, writer = taillard("ta051"), PartWriter(tmp_path / "runs", RUNS, full_bytes=1)
    for seed in range(3):
        writer.append(pa.Table.from_pylist([solved(instance, seed=seed)], RUNS))
    reads, read_bytes = Counter(), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda p: reads.update([p.name]) or read_bytes(p))
    opened = {
        "sweep": resumed(sweep_of("ta051", "neh", seeds=range(4)), tmp_path),
        "hunt": hunts.resumed(hunts.Hunt([instance], {}, {}, parse_variant("ig"), 1), tmp_path),
    }
    with opened[kind] as (work, *_, store):
        store.begin(work.instances, work.bounds_of)
        store.add([solved(instance, seed=3)], [])
    del reads[".lock-claim"]
    assert reads == {f"part-0000{number}.parquet": 1 for number in range(3)}
    assert [row["seed"] for row in stored(tmp_path)] == [0, 1, 2, 3]
