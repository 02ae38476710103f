import io
from dataclasses import replace
from pathlib import Path

import pytest
from rich.console import Console

from fsrun import catalogue
from fsrun.analysis.tables import Column
from fsrun.cli.views.dashboard import render
from fsrun.cli.views.hunt_progress import HuntProgress
from fsrun.cli.views.plain_log import PlainLog
from fsrun.cli.views.sweep_progress import SweepProgress
from fsrun.cli.views.terminal import duration, fitted_table
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import COMPILING, STARTING, Activity, Node, Update
from fsrun.problem.given import Given
from fsrun.solvers.names import parse_variant
from support.examples import pretend_row, sweep_of, taillard


def drawn(renderable, width):
    console = Console(file=io.StringIO(), width=width)
    console.print(renderable)
    return console.file.getvalue()


def busy_sweep(workers, nodes=(), out=Path()):
    sweep, instance = sweep_of("50x20", "starts,thesis"), taillard("ta051")
    rows = [pretend_row(instance, v.name, 3900 - i) for i, v in enumerate(sweep.variants)]
    failure = {"instance": "ta052", "variant": "5e", "seed": 0, "error": "bad\x1b[2J [/x]"}
    activities = dict.fromkeys(range(workers), Activity("ta052 1m12e50pdp seed 0", 3, 0.1))
    progress = SweepProgress(sweep.empty_grid(), sweep.tasks, out)
    progress.apply(Update(dict(enumerate([*rows, failure])), activities, 0.25, 90.0, nodes=nodes))
    return progress


@pytest.mark.parametrize("workers", [2, 64])
def test_everything_shows_at_80_by_24(workers):
    screen = drawn(render(busy_sweep(workers), 80, 22), 80)
    assert len(screen.splitlines()) == 22
    assert "\x1b" not in screen
    assert "…" not in screen
    for expected in (
        "25%",
        "70/700 tasks · 1 failed",
        "about 1:30 left",
        "[/x]",
        "ta052 1m12e50pdp seed 0",
        "1  dpztdp5",
        "-0.390",
        "★ beats Brunner v9",
        "★ ta051 3831 < 3846 dpztdp5",
    ):
        assert expected in screen


@pytest.mark.parametrize(("width", "height"), [(20, 4), (60, 14), (200, 60)])
def test_the_dashboard_fits_other_screens(width, height):
    assert len(drawn(render(busy_sweep(8), width, height), width).splitlines()) <= height


def test_hundreds_of_workers_are_grouped_by_node_with_their_losses():
    nodes = [Node(f"node{k:02}", list(range(32 * k, 32 * k + 32))) for k in range(20)]
    nodes[17].lost_workers = 2
    nodes.append(Node("spot7", lost_workers=32, trouble="lost"))
    progress = busy_sweep(640, nodes)
    progress.apply(replace(progress.latest, outcomes={}, tries={5: 1, 6: 1}, news=["Lost spot7."]))
    screen = drawn(render(progress, 80, 22), 80)
    words = " ".join(screen.split())
    assert len(screen.splitlines()) == 22
    for expected in ("34 workers lost · 2 retried", "Lost spot7.", "640/640 busy on 20 nodes"):
        assert expected in words
    assert words.index("spot7 0/0 32 lost") < words.index("node17 32/32 2") < words.index("node00")


@pytest.mark.parametrize(
    ("busy", "lost", "ending"),
    [
        (None, 0, ""),
        (0.5, 0, "2 workers, 50% busy)"),
        (0.5, 3, "2 workers, 50% busy, 3 workers lost, 0 retried)"),
        (None, 3, "2 workers, 3 workers lost, 0 retried)"),
    ],
)
def test_the_closing_line_tells_of_losses_whatever_else_is_known(busy, lost, ending):
    progress = busy_sweep(2)
    progress.apply(Update(busy_fraction=busy, is_last=True, nodes=[Node("a", lost_workers=lost)]))
    assert progress.closing_line().partition(" (")[2] == ending


@pytest.mark.parametrize(
    ("trouble", "update", "phase"),
    [
        ("", Update(seconds_left=5), "starting new workers"),
        ("", Update(workers={2: STARTING}), "starting new workers"),
        ("", Update(is_last=True), "ending"),
        ("lost", Update(), "waiting for a node with CPUs"),
    ],
)
def test_with_no_worker_at_work_the_status_says_why(trouble, update, phase):
    progress = busy_sweep(2)
    progress.apply(replace(update, nodes=[Node("a", lost_workers=2, trouble=trouble)]))
    assert phase in drawn(render(progress, 120, 22), 120)


def test_the_plain_log_says_each_thing_once(capsys):
    log, progress = PlainLog(), busy_sweep(2)
    log.show(progress)
    log.show(progress)
    text = capsys.readouterr().err
    assert text.count("beats the original bound, 3875") == 29
    assert text.count("beats the BEST value in Brunner v9, 3846") == 15
    assert text.count("failed: ta052") == text.count("70/700 tasks") == 1


def test_the_summary_names_the_table_that_a_record_beats(capsys):
    busy_sweep(2).print_summary()
    assert "The values beaten are from Brunner v9; newer" in capsys.readouterr().out


def test_the_summary_points_to_records_only_if_there_are_any(capsys, tmp_path):
    busy_sweep(2, out=tmp_path).print_summary()
    assert "records.csv" not in capsys.readouterr().out
    (tmp_path / "records.csv").touch()
    busy_sweep(2, out=tmp_path).print_summary()
    assert "(see records.csv)" in capsys.readouterr().out


@pytest.mark.parametrize("height", [4, 22])
def test_a_resumed_hunt_names_the_table_of_its_earlier_records(height):
    instance, entry = taillard("ta051"), catalogue.named("ta051")
    target = Target(instance, entry, Given(tuple(range(50)), 3840, ""), own_best=3840)
    campaign = Campaign({instance.fingerprint: target}, parse_variant("ig"), 0, 1)
    assert "★ beats Brunner v9" in drawn(render(HuntProgress(campaign, Path()), 80, height), 80)


def test_a_better_given_solution_leaves_a_hunt_its_record():
    instance, entry = taillard("ta051"), catalogue.named("ta051")
    target = Target(instance, entry, Given(tuple(range(50)), 3840, "them"), own_best=3845)
    campaign = Campaign({instance.fingerprint: target}, parse_variant("ig"), 0, 1)
    progress = HuntProgress(campaign, Path())
    assert progress.tally() == "1 record · 0 tasks"
    assert progress.leaderboard(1).columns[-1].cells == ["given, 6 below; own record by 1"]


def test_a_hunt_tells_of_given_solutions_and_of_instances_without_any(capsys):
    given = Given(tuple(range(50)), 3840, "them")
    targets = {
        taillard(name).fingerprint: Target(taillard(name), catalogue.named(name), best)
        for name, best in {"ta051": given, "ta054": None}.items()
    }
    progress = HuntProgress(Campaign(targets, parse_variant("ig"), 0, 1), Path())

    def take(value):
        row = pretend_row(taillard("ta051"), "ig", value)
        progress.apply(Update({0: row | {"start_hash": "given", "start_value": 3840}}))
        progress.print_summary()
        return capsys.readouterr().out

    text = take(3840)
    assert progress.tally() == "0 records · 1 task"
    assert ("given, 6 below" in text, "records.csv" in text) == (True, False)
    assert "no result yet for 1 instance" in text
    text = take(3839)
    assert ("record by 7" in text, "1 of 2 instances beat" in text) == (True, True)


def test_a_first_run_says_that_it_compiles():
    progress = SweepProgress(sweep_of("ta001", "neh").empty_grid(), 1, Path())
    progress.apply(Update(workers={0: COMPILING}))
    assert "compiling" in progress.status()


def test_narrow_tables_lose_columns_and_never_digits():
    columns = [
        Column("a", ["123456"], digits=0),
        Column("b", ["7777"], digits=0, drop_order=1),
        Column("c", ["89"], digits=0),
    ]
    assert drawn(fitted_table(columns, 16), 16).split()[3:] == ["123456", "7777", "89"]
    assert drawn(fitted_table(columns, 15), 15).split()[2:] == ["123456", "89"]


def test_durations():
    assert [duration(s) for s in (0, 59.6, 3725)] == ["0:00", "1:00", "1:02:05"]
