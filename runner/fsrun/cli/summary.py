"""The ranked table that a sweep ends with."""

from fsrun.analysis.improvements import count_beaten
from fsrun.analysis.ranking import Ranking, rank_variants
from fsrun.cli.terminal import Column, print_table, say
from fsrun.notices import counted
from fsrun.results.grid import Grid

_LEADERS = 3


def ranking_columns(ranking: Ranking, limit: int | None = None) -> list[Column]:
    standings = ranking.standings[:limit]

    def mean(title: str, name: str, digits: int, drop_order: int, scale: int = 1) -> Column:
        cells = [f"{scale * standing.means[name]:.{digits}f}" for standing in standings]
        return Column(title, cells, drop_order=drop_order)

    if "b_upper" in standings[0].means:
        measures = [
            mean("b_upper %", "b_upper", 3, 3, scale=100),
            mean("o_upper", "o_upper", 1, 5),
            mean("b_lower %", "b_lower", 3, 6, scale=100),
            mean("o_lower", "o_lower", 1, 7),
        ]
    else:
        measures = [mean("Cmax", "cmax", 1, 3)]
    runs = Column("runs", [f"{standing.runs:,}" for standing in standings], drop_order=1)
    return [
        Column("#", [str(standing.rank) for standing in standings]),
        Column("variant", [standing.variant for standing in standings], is_number=False),
        mean("rpd %" if ranking.published else "gap %", "rpd", 3, 0),
        *measures,
        Column("hits", [f"{standing.hits:,}" for standing in standings], drop_order=2),
        mean("seconds", "seconds", 4, 4),
        *([] if ranking.comparable else [runs]),
    ]


def print_summary(grid: Grid) -> None:
    ranking = rank_variants(grid)
    if not ranking.standings:
        say("No results yet.")
        return
    print_table(ranking_columns(ranking))
    say()
    if len(ranking.standings) > _LEADERS:  # the top of a long table scrolls out of sight
        leaders = (f"{s.variant} ({s.means['rpd']:.3f}%)" for s in ranking.standings[:_LEADERS])
        say(f"Leaders: {', '.join(leaders)}.")
    if not ranking.comparable:
        say("The variants have no instance in common yet, so these means do not compare.")
    else:
        left_out = f"; {ranking.left_out:,} more that not all have are left out"
        runs = counted(ranking.standings[0].runs, "run")
        say(f"Means over the same {runs} of each variant{left_out if ranking.left_out else ''}.")
    if ranking.published:
        say("rpd: above the best published Cmax. hits: runs that reach it.")
    else:
        say("gap: above this sweep's best Cmax. hits: runs that reach it.")
    original, best = count_beaten(grid.best_cmax())
    if ranking.published or original:
        say(
            f"The original upper bound is beaten on {counted(original, 'instance')}, "
            f"the best published value on {best}{' (see records.csv)' if best else ''}."
        )
