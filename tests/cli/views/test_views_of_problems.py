"""What sweeps and hunts show of other problems than the plain makespan."""

from pathlib import Path

from rich.console import Console

from fsrun import catalogue
from fsrun.cli.views.dashboard import render
from fsrun.cli.views.hunt_progress import HuntProgress
from fsrun.cli.views.plain_log import PlainLog
from fsrun.cli.views.sweep_progress import SweepProgress
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Update
from fsrun.engine.sweep.plan import Sweep
from fsrun.problem.given import Given
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import parse_variant, select_variants
from support.problems import posed, row_of

NEVER_LATE = next(entry.name for entry in catalogue.entries(["vallada"]) if entry.ub_best == 0)


def after(instances, rows):
    sweep = Sweep(instances, [0], select_variants(["neh", "ig", "11e"]), Budget())
    progress = SweepProgress(sweep.empty_grid(), sweep.tasks, Path())
    progress.apply(Update(dict(enumerate(rows)), {}, 0.5, 1.0))
    return progress


def all_shown(progress, capsys):
    Console(width=100).print(render(progress, 100, 22))
    PlainLog().show(progress)
    progress.print_summary()
    return " ".join("".join(capsys.readouterr()).split())


def test_a_sweep_ranks_each_problem_apart(capsys):
    plain, setups = posed("ta001"), posed("SDST10_ta001")
    rows = [row_of(plain, variant="11e"), row_of(setups, variant="ig")]
    text = all_shown(after([plain, setups], rows), capsys)
    assert "2/5 tasks" in text
    first, second = text.split("Problem: ")[1:]
    assert first.startswith("makespan #")
    assert ("11e 13.302" in first, "ig 15.414" in second, "11e" in second) == (True, True, False)


def test_a_sweep_speaks_of_the_value_and_names_the_problem(capsys):
    instance = posed("ta001", objective="flowtime")
    text = all_shown(after([instance], [row_of(instance) | {"value": 14000}]), capsys)
    for expected in (
        "Leaderboard for flow time",
        "★ ta001 14000 < 14033 neh",
        "ta001: 14000 for flow time by neh beats the BEST value",
        "The best published value is beaten on 1 instance.",
    ):
        assert expected in text
    assert ("Cmax" in text, "original upper bound" in text) == (False, False)


def test_a_best_value_of_zero_is_no_divisor(capsys):
    instance = posed(NEVER_LATE, objective="tardiness")
    row = row_of(instance)
    text = all_shown(after([instance], [row]), capsys)
    assert ("excess %" in text, {"nan", "inf"} & set(text.split())) == (True, set())

    target = Target(instance, catalogue.named(NEVER_LATE), Given((), row["value"], ""))
    campaign = Campaign({instance.fingerprint: target}, parse_variant("ig"), 0, 1)
    text = all_shown(HuntProgress(campaign, Path()), capsys)
    assert f"Tardiness published rpd % time verdict {NEVER_LATE} {row['value']} 0 0:00" in text
    assert campaign.instances == []
