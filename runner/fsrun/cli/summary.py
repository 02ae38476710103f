"""The ranked table that a sweep ends with."""

from fsrun.analysis.improvements import count_beaten
from fsrun.analysis.ranking import explain_measures, rank_variants, ranking_columns
from fsrun.cli.terminal import print_table, say
from fsrun.notices import counted
from fsrun.results.grid import Grid

_LEADERS = 3


def print_summary(grid: Grid) -> None:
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
    for explanation in explain_measures(ranking):
        say(explanation)
    original, best = count_beaten(grid.best_cmax())
    if measures.published or original:
        say(
            f"The original upper bound is beaten on {counted(original, 'instance')}, "
            f"the best published value on {best}{' (see records.csv)' if best else ''}."
        )
