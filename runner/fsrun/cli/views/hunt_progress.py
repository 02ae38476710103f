"""A hunt's tally, leaderboard and closing table."""

import math
from pathlib import Path
from typing import NamedTuple

from fsrun.analysis.improvements import compare_with_published, given_below, tables_beaten
from fsrun.analysis.tables import Column
from fsrun.catalogue import Entry
from fsrun.cli.views.progress import Board, Progress
from fsrun.cli.views.terminal import duration, print_table, say
from fsrun.cli.views.verdicts import for_problems, value_heading
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Update
from fsrun.notices import counted
from fsrun.problem.instance import value_decimals
from fsrun.problem.units import as_text
from fsrun.results.rows import rpd
from fsrun.results.store import RECORDS


class HuntProgress(Progress):
    def __init__(self, campaign: Campaign, out: Path) -> None:
        best_values = {key: t.best.value for key, t in campaign.targets.items() if t.best}
        super().__init__(best_values, campaign.bounds_of)
        self._campaign, self._targets, self._out = campaign, campaign.targets, out
        self._models = [target.instance.model for target in campaign.targets.values()]
        self._aim = for_problems(model.label for model in self._models)

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._campaign.follow(update)

    def tally(self) -> str:
        return f"{counted(len(self._beaten()), 'record')} · {counted(self.finished, 'task')}"

    def beaten_tables(self) -> set[str]:
        return {entry.ub_source for entry in self._beaten()}

    def leaderboard(self, rows: int) -> Board | None:
        columns = self._columns(rows)
        return Board(columns, "against the best published", self._aim) if columns[0].cells else None

    def print_summary(self) -> None:
        if (columns := self._columns(None))[0].cells:
            print_table(columns)
            say()
        beaten = self._beaten()
        where = f"; see {self._out / RECORDS}" if beaten else ""
        hunted = counted(len(self._targets), "instance")
        say(f"{len(beaten):,} of {hunted} beat the best published value{self._aim}{where}.")
        if beaten:
            say(tables_beaten(self.beaten_tables()))
        if left := [t for t in self._targets.values() if not (t.best or t.is_settled)]:
            say(f"There is no result yet for {counted(len(left), 'instance')}.")

    def _beaten(self) -> list[Entry]:
        return [t.bounds for t in self._targets.values() if t.bounds and t.has_record]

    def _columns(self, limit: int | None) -> list[Column]:
        """The largest gains first. Each instance is compared only with its own problem's value."""
        targets = sorted(self._targets.values(), key=_gap)
        rows = [_cells(target, target.best.value) for target in targets if target.best][:limit]
        problems = Column("problem", [row.problem for row in rows], drop_order=5)
        return [
            Column("instance", [row.instance for row in rows]),
            *([problems] if len({model.label for model in self._models}) > 1 else []),
            Column(value_heading(self._models), [row.value for row in rows], digits=0),
            Column("published", [row.published for row in rows], digits=0, drop_order=2),
            Column("rpd %", [row.rpd for row in rows], digits=0),
            Column("time", [row.time for row in rows], digits=0, drop_order=4),
            Column("verdict", [row.verdict for row in rows], drop_order=3),
        ]


class _Cells(NamedTuple):
    instance: str
    problem: str
    value: str
    published: str
    rpd: str
    time: str
    verdict: str


def _cells(target: Target, value: int) -> _Cells:
    instance, bounds, decimals = target.instance, target.bounds, value_decimals(target.instance)
    return _Cells(
        instance.name,
        instance.model.label,
        as_text(value, decimals),
        as_text(bounds.ub_best, decimals) if bounds else "",
        f"{_gap(target):.3f}" if bounds and bounds.ub_best else "",
        duration(target.seconds),
        _verdict(target, value),
    )


def _verdict(target: Target, value: int) -> str:
    bounds, decimals = target.bounds, value_decimals(target.instance)
    if bounds and value < bounds.ub_best and not target.is_own_work:
        return given_below(value, bounds.ub_best, decimals, target.own_best)
    return compare_with_published(value, bounds, decimals, target.is_proven)


def _gap(target: Target) -> float:
    if not (target.best and target.bounds):
        return 0.0
    if not target.bounds.ub_best:
        return math.inf if target.best.value else 0.0
    return float(rpd(target.best.value, target.bounds.ub_best))
