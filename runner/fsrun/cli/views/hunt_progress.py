"""A hunt's tally, leaderboard and closing table."""

from pathlib import Path

from fsrun.analysis.improvements import tables_beaten
from fsrun.analysis.tables import Column
from fsrun.catalogue import Entry
from fsrun.cli.views.progress import Board, Progress
from fsrun.cli.views.terminal import duration, print_table, say
from fsrun.cli.views.verdicts import compare_with_published
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Update
from fsrun.notices import counted
from fsrun.problem.units import as_text
from fsrun.results.rows import rpd
from fsrun.results.store import RECORDS


class HuntProgress(Progress):
    def __init__(self, campaign: Campaign, out: Path) -> None:
        best_values = {key: t.best.value for key, t in campaign.targets.items() if t.best}
        super().__init__(best_values, campaign.bounds_of)
        self._campaign, self._targets, self._out = campaign, campaign.targets, out

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._campaign.follow(update)

    def tally(self) -> str:
        return f"{counted(len(self._beaten()), 'record')} · {counted(self.finished, 'task')}"

    def beaten_tables(self) -> set[str]:
        return {entry.ub_source for entry in self._beaten()}

    def leaderboard(self, rows: int) -> Board | None:
        columns = self._columns(rows)
        return Board(columns, "against the best published") if columns[0].cells else None

    def print_summary(self) -> None:
        if (columns := self._columns(None))[0].cells:
            print_table(columns)
            say()
        beaten = self._beaten()
        where = f"; see {self._out / RECORDS}" if beaten else ""
        hunted = counted(len(self._targets), "instance")
        say(f"{len(beaten):,} of {hunted} beat the best published value{where}.")
        if beaten:
            say(tables_beaten(self.beaten_tables()))

    def _beaten(self) -> list[Entry]:
        return [t.bounds for t in self._targets.values() if t.bounds and _gap(t) < 0]

    def _columns(self, limit: int | None) -> list[Column]:
        """The largest gains first."""
        targets = sorted(self._targets.values(), key=_gap)
        shown = [(target, target.best.value) for target in targets if target.best][:limit]
        verdicts = [
            compare_with_published(cmax, t.bounds, t.instance.decimals, t.is_proven)
            for t, cmax in shown
        ]
        return [
            Column("instance", [target.instance.name for target, _ in shown]),
            Column("Cmax", [as_text(cmax, t.instance.decimals) for t, cmax in shown], digits=0),
            Column(
                "published",
                [
                    as_text(t.bounds.ub_best, t.instance.decimals) if t.bounds else ""
                    for t, _ in shown
                ],
                digits=0,
                drop_order=2,
            ),
            Column("rpd %", [f"{_gap(t):.3f}" if t.bounds else "" for t, _ in shown], digits=0),
            Column(
                "time", [duration(target.seconds) for target, _ in shown], digits=0, drop_order=4
            ),
            Column("verdict", verdicts, drop_order=3),
        ]


def _gap(target: Target) -> float:
    return (
        float(rpd(target.best.value, target.bounds.ub_best))
        if target.best and target.bounds
        else 0.0
    )
