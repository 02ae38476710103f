"""`fsrun hunt`."""

from pathlib import Path
from typing import NamedTuple

from fsrun.analysis.tables import Column
from fsrun.cli.comparison import compare_with_published
from fsrun.cli.live import run_live
from fsrun.cli.progress import Board, Progress
from fsrun.cli.status import DONE
from fsrun.cli.terminal import duration, note, print_table, say
from fsrun.engine.campaign import Campaign, Target, resume_targets
from fsrun.engine.cluster import chosen_cluster
from fsrun.engine.messages import Update
from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.newer_bounds import best_bounds
from fsrun.problem.units import as_text
from fsrun.request.inputs import check_workers, given_starts, parse_duration, unique_instances
from fsrun.request.variants import one_variant
from fsrun.results.rows import rpd
from fsrun.results.store import RECORDS, Store, lock_for_writing
from fsrun.solvers.budget import Budget


class HuntSettings(NamedTuple):
    instances: str
    duration: str | None
    start_from: Path | None
    bounds: Path | None
    variant: str
    workers: int | None
    out: Path
    rows: str | None
    address: str | None
    token_file: Path | None


def run_hunt(settings: HuntSettings) -> int:
    variant, seconds = one_variant(settings.variant, Budget()), parse_duration(settings.duration)
    if not variant.search:
        raise InputError(f"{variant.name} cannot go on from a solution; a hunt needs a search")
    workers = check_workers(settings.workers)
    cluster = chosen_cluster(settings.address, settings.token_file)
    instances, out = unique_instances(settings.instances, rows=settings.rows), settings.out
    bounds = best_bounds(instances, settings.bounds)
    given = given_starts(settings.start_from, instances)
    if ahead := sum(key in bounds and s.cmax < bounds[key].ub_best for key, s in given.items()):
        note(f"{settings.start_from} already beats the published value on {ahead:,}; see --bounds.")
    with lock_for_writing(out):
        targets, first_seed = resume_targets(instances, bounds, given, out)
        campaign = Campaign(targets, variant, first_seed, seconds)
        progress = HuntProgress(targets, out)
        unsettled = len(campaign.instances)
        if not unsettled:
            progress.print_summary()
            say("Nothing to hunt: the optimum of every instance is proven.")
            return DONE
        proven = f", leaving out {len(targets) - unsettled:,} proven" * (unsettled < len(targets))
        note(f"Hunting on {counted(unsettled, 'instance')} with {variant.name}{proven} → {out}")
        return run_live(campaign, workers, cluster, Store(out, bounds.get), progress)


class HuntProgress(Progress):
    def __init__(self, targets: dict[str, Target], out: Path) -> None:
        super().__init__({key: target.best.cmax for key, target in targets.items() if target.best})
        self._targets, self._out = targets, out

    def apply(self, update: Update) -> None:
        super().apply(update)
        for row in update.finds + update.rows:
            self._targets[row["fingerprint"]].take_solution(row)
        for row in update.rows:
            self._targets[row["fingerprint"]].count_task(row, None)

    def tally(self) -> str:
        return f"{counted(self._records(), 'record')} · {counted(self.finished, 'task')}"

    def leaderboard(self, rows: int) -> Board | None:
        columns = self._columns(rows)
        return Board(columns, "against the best published") if columns[0].cells else None

    def print_summary(self) -> None:
        if (columns := self._columns(None))[0].cells:
            print_table(columns)
            say()
        records = self._records()
        where = f"; see {self._out / RECORDS}" if records else ""
        hunted = counted(len(self._targets), "instance")
        say(f"{records:,} of {hunted} beat the best published value{where}.")

    def _records(self) -> int:
        return sum(_gap(target) < 0 for target in self._targets.values())

    def _columns(self, limit: int | None) -> list[Column]:
        """The largest gains first."""
        targets = sorted(self._targets.values(), key=_gap)
        shown = [(target, target.best.cmax) for target in targets if target.best][:limit]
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
        float(rpd(target.best.cmax, target.bounds.ub_best))
        if target.best and target.bounds
        else 0.0
    )
