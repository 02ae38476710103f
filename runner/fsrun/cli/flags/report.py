"""The flags of `fsrun report`."""

from pathlib import Path
from typing import Literal

from fsrun.cli.status import DONE
from fsrun.request.literals import ObjectiveName, ShopName


def report(
    *folders: Path,
    by: Literal["size"] | None = None,
    thesis: bool = False,
    variants: str | None = None,
    instances: str | None = None,
    budget: str | None = None,
    objective: ObjectiveName | None = None,
    shop: ShopName | None = None,
    gantt: str | None = None,
    alpha: float = 0.05,
    html: Path | None = None,
    export: Path | None = None,
) -> int:
    """Rank stored results, test their differences, and write report.html.

    Args:
        folders: Results folders, finished or not. By default, `outputs/sweep`.
        by: Print the table of variants by instance size.
        thesis: Print the thesis's tables, with its figures beside ours.
        variants: Only these: names, globs or sets.
        instances: Only these: names, globs or sets.
        budget: Only this one, such as `default` or `time-factor=30`.
        objective: Only the runs that minimise this.
        shop: Only the runs in this kind of shop.
        gantt: The instance whose best schedule the page shows.
        alpha: The significance level. By default, 0.05.
        html: Where to write the page. By default, into the first folder.
        export: A folder for the tables (LaTeX, Markdown, CSV) and figures (SVG, PDF, CSV).
    """
    from fsrun.cli.commands.report import ReportSettings, run_report

    settings = ReportSettings(
        folders=list(folders) or [Path("outputs/sweep")],
        variants=variants,
        instances=instances,
        budget=budget,
        objective=objective,
        shop=shop,
        by_size=by == "size",
        thesis=thesis,
        gantt=gantt,
        alpha=alpha,
        html=html,
        export=export,
    )
    run_report(settings)
    return DONE
