import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from fsrun.results.schema import RUNS
from fsrun.solvers.run import Run
from support.examples import TOY_TEXT, as_text, solved, taillard
from support.reports import save

CONFIGS = Path(__file__).parents[3] / "configs"


def test_solve_counts_jobs_from_one_and_json_from_zero(fsrun):
    _, text, _ = fsrun("solve", "ta001", "--variant", "neh")
    status, lines, _ = fsrun("solve", "ta001-ta002", "--variant", "neh", "--json")
    first, second = map(json.loads, lines.splitlines())
    assert (status, first["cmax"], second["cmax"]) == (0, 1286, 1365)
    assert set(first) == set(RUNS.names)
    assert text.splitlines()[-1].split()[1:] == [str(job + 1) for job in first["permutation"]]


def test_solve_reads_standard_input(fsrun, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TOY_TEXT.encode())))
    status, text, _ = fsrun("solve", "-")
    assert (status, "4 jobs × 3 machines" in text) == (0, True)


def test_an_interrupted_solve_prints_its_best_so_far(fsrun, monkeypatch):
    next_slice = Run.next_slice

    def press_ctrl_c_after_a_gain(run):
        seconds = next_slice(run)
        if run.value < 4000:  # NEH gives 4082
            raise KeyboardInterrupt
        return seconds

    monkeypatch.setattr(Run, "next_slice", press_ctrl_c_after_a_gain)
    status, text, _ = fsrun("solve", "ta051,ta052", "--time-limit", 999, "--json")
    assert (status, json.loads(text)["cmax"] < 4000) == (130, True)


def test_a_copy_of_a_published_instance_is_recognised(fsrun, tmp_path):
    (tmp_path / "mine.txt").write_text(as_text(taillard("ta001")))
    row = json.loads(fsrun("solve", "mine.txt", "--json")[1])
    assert (row["instance"], row["ub_best"]) == ("mine", 1278)


def test_listings(fsrun):
    assert len(fsrun("variants", "thesis")[1].splitlines()) == 1 + 65
    assert "d=4: jobs removed" in fsrun("variants", "11e,ig[t=1,d=4]")[1]
    assert "45402" in fsrun("instances", "VFR800_60_1")[1]
    assert len(fsrun("instances")[1].splitlines()) == 1 + 120
    line = fsrun("instances", "ta051")[1].splitlines()[1]
    assert line.split()[:7] == ["ta051", "50x20", "3480", "3875", "3771", "3846", "open"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], "8,760 tasks: 0 stored, 8,760 to run"),
        (["--config", CONFIGS / "thesis.toml"], "70 variants × 120 instances × 1 seed,"),
        (["--config", CONFIGS / "quick.toml"], "× 60 instances × 1 seed,"),
        (["--config", CONFIGS / "quick.toml", "--seeds", "0-2,7,1"], "× 60 instances × 4 seeds"),
        (["--instances", "20x5,ta001"], "× 10 instances"),
    ],
)
def test_a_dry_run_writes_nothing(fsrun, tmp_path, arguments, expected):
    status, text, _ = fsrun("sweep", "--dry-run", *arguments)
    assert (status, expected in text, list(tmp_path.iterdir())) == (0, True, [])


def test_a_budget_flag_replaces_the_configs_budget(fsrun, tmp_path):
    (tmp_path / "c.toml").write_text("iterations = 5\nseeds = [1, '4-5']")
    _, text, _ = fsrun("sweep", "--config", "c.toml", "--time-factor", "30", "--dry-run")
    assert "3 seeds, budget time-factor=30" in text


@pytest.mark.parametrize(
    ("arguments", "config", "message"),
    [
        ("--variants 11e,15ddp", "", "unknown variant '15ddp'; did you mean '15dp'?"),
        ("--variants ,", "", "the list of variants is empty"),
        ("--instances ta01", "", "did you mean 'ta001'?"),
        ("--varaints all", "", "--variants"),
        ("--seeds 5-1", "", "did you mean '1-5'?"),
        ("--seeds one", "", "bad seeds 'one'"),
        ("--seeds 0-99999999999", "", "limit"),
        ("--seeds 0-9999", "", "87,600,000 tasks is over the limit"),
        ("--workers 0", "", "at least 1"),
        ("--iterations 5 --time-limit 1", "", "only one budget"),
        ("--out c.toml", "", "cannot keep results in c.toml"),
        ("", "varients = 'all'", "c.toml: unknown key 'varients'; did you mean 'variants'?"),
        ("", "time-limit = 1", "did you mean 'time_limit'?"),
        ("", "workers = true", "workers must be a whole number"),
        ("", "variants = all", "not valid TOML"),
    ],
)
def test_bad_input_gets_one_line_and_starts_nothing(fsrun, tmp_path, arguments, config, message):
    (tmp_path / "c.toml").write_text(config)
    status, text, error = fsrun("sweep", "--config", "c.toml", *arguments.split())
    assert (status, text, len(error.splitlines())) == (2, "", 1)
    assert message in error
    assert not (tmp_path / "outputs").exists()


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"ray", "numba", "numpy", "pyarrow"}),
        (["sweep", "--dry-run"], {"ray", "numba"}),
        (["solve", "ta001", "--variant", "neh"], {"ray", "pyarrow"}),
    ],
)
def test_commands_import_only_what_they_need(tmp_path, arguments, unwanted):
    program = (
        f"import sys, fsrun.cli.main as a; assert a.run({arguments}) == 0; print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert not unwanted & set(done.stdout.splitlines()[-1].split())


def test_a_finished_sweep_of_one_task(fsrun):
    save("out", [solved(taillard("ta001"))])
    status, text, _ = fsrun("sweep", "--variants", "neh", "--instances", "ta001", "--out", "out")
    assert (status, "Nothing to run: the one result is in out." in text) == (0, True)


def test_a_file_with_a_comma_in_its_name_is_listed(fsrun):
    Path("plan,final.txt").write_text(TOY_TEXT)
    status, text, _ = fsrun("instances", "plan,final.txt")
    assert (status, "4x3" in text) == (0, True)


def test_one_job_is_not_called_jobs(fsrun):
    Path("order.txt").write_text("7")
    assert "has 1 job, but ta001 has 20" in fsrun("verify", "order.txt", "--instances", "ta001")[1]
