"""A sweep's tally, leaderboard and closing table."""

from pathlib import Path

from fsrun import catalogue
from fsrun.analysis.improvements import beaten_entries, tables_beaten
from fsrun.analysis.ranking import explain_measures, rank_variants, ranking_columns
from fsrun.cli.views.progress import Board, Progress
from fsrun.cli.views.terminal import print_table, say
from fsrun.engine.messages import Update
from fsrun.notices import counted
from fsrun.results.grid import Grid
from fsrun.results.store import RECORDS

_LEADERS = 3


class SweepProgress(Progress):
    def __init__(self, grid: Grid, tasks: int, out: Path) -> None:
        super().__init__(grid.best_values(), catalogue.look_up)
        self._grid, self._stored_before = grid, int(grid.done.sum())
        self._tasks, self._records = tasks, out / RECORDS

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._grid.add(update.rows)

    def tally(self) -> str:
        return f"{self._stored_before + self.finished:,}/{counted(self._tasks, 'task')}"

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
        _print_summary(self._grid, self._records)


def _print_summary(grid: Grid, records: Path) -> None:
    if not grid.done.any():
        say("No results yet.")
        return
    ranking = rank_variants(grid)
    measures = ranking.measures
    print_table(ranking_columns(ranking))
    say()
    if len(ranking.standings) > _LEADERS:  # the top of a long table scrolls out of sight
        leaders = (f"{s.variant} ({s.means['rpd']:.3f}%)" for s in ranking.standings[:_LEADERS])
        say(f"Leaders: {', '.join(leaders)}.")
    if not measures.comparable:
        say("The variants have no instance in common yet, so these means do not compare.")
    else:
        left_out = f"; {measures.left_out:,} more that not all have are left out"
        runs = counted(ranking.standings[0].runs, "run")
        say(f"Means over the same {runs} of each variant{left_out if measures.left_out else ''}.")
    for explanation in (*grid.unfairness(), *explain_measures(ranking)):
        say(explanation)
    original, best = beaten_entries(grid.best_values())
    is_listed = best and records.exists()  # a solution that was given is no record
    if measures.published or original:
        say(
            f"The original upper bound is beaten on {counted(len(original), 'instance')}, "
            f"the best published value on {len(best)}{' (see records.csv)' if is_listed else ''}."
        )
    if best:
        say(tables_beaten(entry.ub_source for entry in best))
