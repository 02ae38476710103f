"""`fsrun sweep`."""

from contextlib import nullcontext
from pathlib import Path

from fsrun.analysis.ranking import rank_variants, ranking_columns
from fsrun.cli.live import run_live
from fsrun.cli.progress import Board, Progress
from fsrun.cli.status import DONE
from fsrun.cli.summary import print_summary
from fsrun.cli.terminal import duration, note, say
from fsrun.engine.messages import Update
from fsrun.engine.plan import Plan, Sweep, plan_missing
from fsrun.machine import usable_cpus
from fsrun.notices import counted
from fsrun.request.settings import Request
from fsrun.results.grid import Grid
from fsrun.results.store import Store, lock_for_writing


def run_sweep(request: Request, dry_run: bool) -> int:
    sweep, workers, out, cluster = request
    with nullcontext() if dry_run else lock_for_writing(out):
        grid = sweep.grid_from(out)
        plan = plan_missing(sweep, grid.done)
        if dry_run:
            _print_plan(sweep, plan, min(workers or usable_cpus(), plan.tasks), out)
            return DONE
        note(_heading(sweep, out))
        if not plan.tasks:
            print_summary(grid)
            say(f"Nothing to run: all {counted(sweep.tasks, 'result')} are in {out}.")
            return DONE
        return run_live(plan, workers, cluster, Store(out), SweepProgress(grid))


class SweepProgress(Progress):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid.best_cmax())
        self._grid, self._stored_before = grid, int(grid.done.sum())

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._grid.add(update.rows)

    def tally(self) -> str:
        return f"{self._stored_before + self.finished:,}/{counted(self._grid.cmax.size, 'task')}"

    def leaderboard(self, rows: int) -> Board | None:
        if not self._grid.done.any():
            return None
        ranking = rank_variants(self._grid)
        same = f"on the same {counted(ranking.standings[0].runs, 'run')}"
        return Board(
            ranking_columns(ranking, rows),
            same if ranking.measures.comparable else "on differing instances",
        )

    def print_summary(self) -> None:
        print_summary(self._grid)


def _heading(sweep: Sweep, out: Path) -> str:
    counts = len(sweep.variants), len(sweep.instances), len(sweep.seeds)
    shape = " × ".join(map(counted, counts, ("variant", "instance", "seed")))
    return f"{shape}, budget {sweep.budget.label} → {out}"


def _print_plan(sweep: Sweep, plan: Plan, workers: int, out: Path) -> None:
    say(_heading(sweep, out))
    say(f"Variants: {' '.join(variant.name for variant in sweep.variants)}")
    say(f"Instances: {' '.join(instance.name for instance in sweep.instances)}")
    stored = sweep.tasks - plan.tasks
    say(f"{counted(sweep.tasks, 'task')}: {stored:,} stored, {plan.tasks:,} to run.")
    if plan.tasks:
        estimate = duration(max(plan.seconds / min(workers, usable_cpus()), 1))
        say(f"Roughly {estimate} on {counted(workers, 'worker')}, after start-up.")
