"""A sweep's tally, leaderboard and closing table."""

from pathlib import Path

from fsrun import catalogue
from fsrun.analysis.improvements import beaten_entries, tables_beaten
from fsrun.analysis.ranking import Ranking, explain_measures, rank_sweep, ranking_columns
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
        self._names_problems = not all(instance.model.is_classic for instance in grid.instances)

    def apply(self, update: Update) -> None:
        super().apply(update)
        self._grid.add(update.rows)
        self._grid.add_stored(update.packed_runs)
        self._grid.add_failures(update.failures)

    def tally(self) -> str:
        return f"{self._stored_before + self.finished:,}/{counted(self._tasks, 'task')}"

    def leaderboard(self, rows: int) -> Board | None:
        if not self._grid.done.any():
            return None
        ranking = rank_sweep(self._grid)[0]  # there is room for only one problem
        same = f"on the same {counted(ranking.standings[0].runs, 'run')}"
        return Board(
            ranking_columns(ranking, rows),
            same if ranking.measures.comparable else "on differing instances",
            f" for {ranking.problem}" if self._names_problems else "",
        )

    def print_summary(self) -> None:
        if not self._grid.done.any():
            say("No results yet.")
            return
        rankings = rank_sweep(self._grid)
        for ranking in rankings:
            if ranking is not rankings[0]:
                say()
            if self._names_problems:
                say(f"Problem: {ranking.problem}")
            _print_ranking(ranking)
        for line in self._grid.unfairness():
            say(line)
        self._tell_of_bounds_beaten(rankings)

    def _tell_of_bounds_beaten(self, rankings: list[Ranking]) -> None:
        original, best = beaten_entries(self._grid.best_values())
        is_listed = best and self._records.exists()  # a solution that was given is no record
        where = " (see records.csv)" if is_listed else ""
        published = [ranking.measures for ranking in rankings if ranking.measures.published]
        if original or any(measures.problem.is_classic for measures in published):
            say(
                f"The original upper bound is beaten on {counted(len(original), 'instance')}, "
                f"the best published value on {len(best)}{where}."
            )
        elif published or best:
            say(f"The best published value is beaten on {counted(len(best), 'instance')}{where}.")
        if best:
            say(tables_beaten(entry.ub_source for entry in best))


def _print_ranking(ranking: Ranking) -> None:
    measures = ranking.measures
    print_table(ranking_columns(ranking))
    say()
    is_long = len(ranking.standings) > _LEADERS  # its top scrolls out of sight
    if is_long or ranking.caveat:
        leaders = (f"{s.variant} ({s.score:.3f}%)" for s in ranking.standings[:_LEADERS])
        say(f"Leaders: {', '.join(leaders)}{ranking.caveat}.")
    if not measures.comparable:
        say("The variants have no instance in common yet, so these means do not compare.")
    else:
        left_out = f"; {measures.left_out:,} more that not all have are left out"
        runs = counted(ranking.standings[0].runs, "run")
        say(f"Means over the same {runs} of each variant{left_out if measures.left_out else ''}.")
    for explanation in explain_measures(ranking):
        say(explanation)
