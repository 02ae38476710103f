import json
from pathlib import Path

import pytest

from fsrun.results.tuning_files import DECISIONS, QUESTION, read_question
from support.examples import taillard
from support.reports import comparisons, read_csv, save, traced

EASY, HARD, HELD_OUT = map(taillard, ("ta001", "ta002", "ta003"))  # best 1278, 1359 and 1081
RACED = [
    traced(EASY, "ig[d=4]", {1: 1280}),
    traced(HARD, "ig[d=4]", {1: 1500}),
    traced(EASY, "ig", {1: 1281}),
    traced(HARD, "ig", {1: 1510}),
    traced(EASY, "ig[d=8]", {1: 1300}),
]
TESTED = [traced(HELD_OUT, "ig[d=4]", {1: 1090}), traced(HELD_OUT, "ig", {1: 1081})]


def tuning_with(rows, name="out"):
    folder = save(name, rows)
    question = {
        "budget": "default",
        "instances": [EASY.fingerprint, HARD.fingerprint],
        "test_instances": [HELD_OUT.fingerprint],
    }
    (folder / QUESTION).write_text(json.dumps(question))
    return folder


def test_only_held_out_runs_are_ranked(fsrun):
    _, text, _ = fsrun("report", tuning_with(RACED + TESTED), "--export", "paper")
    assert "ig is best, 0.000% above" in text
    assert [row["instances"] for row in read_csv("paper/effects.csv")] == ["1", "1"]
    race = {row["variant"]: float(row["behind"]) for row in read_csv("paper/race.csv")}
    expected = {"ig[d=4]": 0, "ig": (100 / 1278 + 1000 / 1359) / 2, "ig[d=8]": 2000 / 1278}
    assert (list(race), race) == (list(expected), pytest.approx(expected))


@pytest.mark.usefixtures("charts")
def test_an_unfinished_tuning_shows_its_race_and_names_no_winner(fsrun):
    status, text, _ = fsrun("report", tuning_with(RACED))
    assert status == 0
    for shown in (text, Path("out/report.html").read_text("utf-8")):
        assert "ig[d=8]" in shown
        assert not any(words in shown for words in ("is best", "Effects of", "No run has finished"))


def test_a_race_takes_no_task_from_a_sweep_in_another_folder(tmp_path):
    folders = tuning_with(RACED, tmp_path / "tuning"), save(tmp_path / "sweep", RACED[:4])
    [comparison] = comparisons(*folders)
    assert [(s.variant, s.runs) for s in comparison.ranking.standings] == [
        ("ig[d=4]", 2),
        ("ig", 2),
    ]


def test_a_later_sweep_in_a_tunings_folder_is_ranked(tmp_path):
    later = [row | {"budget": "iterations=5"} for row in RACED[:4]]
    [comparison] = comparisons(tuning_with(RACED + later, tmp_path))
    assert (comparison.study.budget, comparison.ranking.standings[0].runs) == ("iterations=5", 2)


@pytest.mark.parametrize(
    ("defaults", "first"), [("own[w=0]", "own[w=0]"), ("own[w=9]", "own[w=1]")]
)
@pytest.mark.usefixtures("charts")
def test_a_tie_goes_to_the_defaults_and_then_to_the_choice(fsrun, defaults, first):
    folder = tuning_with([traced(EASY, f"own[w={w}]", {1: 1280}) for w in (-1, 0, 1)])
    (folder / QUESTION).write_text(json.dumps(read_question(folder) | {"variant": defaults}))
    (folder / DECISIONS).write_text(json.dumps({"decision": "choose", "variant": "own[w=1]"}))
    _, text, _ = fsrun("report", folder, "--export", "paper")
    assert f"difference from {first} in" in text
    assert read_csv("paper/race.csv")[0]["variant"] == first


def test_only_a_sweep_is_told_to_rerun_its_unfair_runs(tmp_path):
    late = [row | {"budget": "time-limit=0.1"} for row in TESTED]
    tuning = tuning_with(late, tmp_path / "tuning")
    (tuning / QUESTION).write_text(json.dumps(read_question(tuning) | {"budget": "time-limit=0.1"}))
    for folder, is_told in ((tuning, False), (save(tmp_path / "sweep", late), True)):
        basis = " ".join(comparisons(folder)[0].basis())
        assert ("Unfair: 2 of 2" in basis, "--rerun-unfair" in basis) == (True, is_told)
