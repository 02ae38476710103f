"""The live view of running work."""

import time
from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.live import Live
from rich.panel import Panel
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from fsrun.analysis.improvements import Improvement
from fsrun.analysis.tables import Column
from fsrun.cli.views.progress import Progress
from fsrun.cli.views.terminal import duration, fitted_table, line
from fsrun.engine.messages import COMPILING, IDLE, STARTING, Activity, Node, Update
from fsrun.notices import counted, listed

_REFRESH_SECONDS = 0.25
_DRAWING_SHARE = 0.02  # of a core; the workers want all the rest
_BORDER_ROWS, _BORDER_COLUMNS = 2, 4
_TALLEST, _WIDEST = 40, 140
_SMALLEST_WITH_PANELS = (60, 14)


class Dashboard:
    def __init__(self, live: Live) -> None:
        self._live = live
        self._next_draw_at = 0.0

    def show(self, progress: Progress) -> None:
        if time.monotonic() < self._next_draw_at:
            return
        began = time.thread_time()
        width, height = self._live.console.size
        # Two rows stay free, for the line that says what the work is and for the cursor.
        self._live.update(render(progress, width, height - 2), refresh=True)
        cost = time.thread_time() - began
        self._next_draw_at = time.monotonic() + max(_REFRESH_SECONDS, cost / _DRAWING_SHARE)


def render(progress: Progress, width: int, height: int) -> RenderableType:
    width, height = min(width, _WIDEST), min(height, _TALLEST)
    fraction = progress.latest.fraction_done
    bar = Table.grid(padding=(0, 1))
    bar.add_row(ProgressBar(1, fraction, max(width - 5, 1)), f"{fraction:4.0%}")
    rows: list[RenderableType] = [bar, line(progress.status())]
    if tables := progress.beaten_tables():
        rows.append(line(f"★ beats {listed(sorted(tables))}", "yellow"))
    if progress.failed:
        rows.append(line(f"failed: {progress.last_failure}", "red"))
    if progress.last_news:
        rows.append(line(progress.last_news, "yellow"))
    if width < _SMALLEST_WITH_PANELS[0] or height < _SMALLEST_WITH_PANELS[1]:
        return Group(*rows[: max(height, 2)])

    height -= len(rows)
    left = width * progress.board_percent // 100
    pool = _pool(progress.latest, width - left, height // 2)
    panels = Table.grid()
    panels.add_column(width=left)
    panels.add_column(width=width - left)
    panels.add_row(
        _leaderboard(progress, left, height),
        Group(pool, _feed(progress.improvements, width - left, height - (pool.height or 0))),
    )
    return Group(*rows, panels)


def _panel(title: str, body: RenderableType, height: int, footer: str = "") -> Panel:
    return Panel(
        body,
        title=line(title, "bold not dim"),
        title_align="left",
        subtitle=line(footer) if footer else None,
        subtitle_align="right",
        border_style="dim",
        height=height,
    )


def _leaderboard(progress: Progress, width: int, height: int) -> Panel:
    board = progress.leaderboard(height - _BORDER_ROWS - 1)
    if not board:
        return _panel("Leaderboard", line("no results yet", "dim"), height)
    table = fitted_table(board.columns, width - _BORDER_COLUMNS)
    return _panel(f"Leaderboard{board.aim}", table, height, board.footer)


def _pool(update: Update, width: int, most_height: int) -> Panel:
    if len(update.nodes) > 1 or (update.nodes and len(update.workers) + _BORDER_ROWS > most_height):
        return _nodes(update, width, most_height)
    return _workers(list(update.workers.values()), most_height)


def _nodes(update: Update, width: int, most_height: int) -> Panel:
    """Those in trouble come first, so that they stay in sight."""
    nodes = sorted(update.nodes, key=lambda node: (not node.trouble, -node.lost_workers))
    shown = nodes[: max(most_height - _BORDER_ROWS - 1, 1)]

    def busy(node: Node) -> int:
        return sum(update.workers.get(number, IDLE).seconds > 0 for number in node.workers)

    def state(node: Node) -> str:
        waits = (update.workers.get(number) for number in node.workers)
        return node.trouble or next((a.text for a in waits if a in (COMPILING, STARTING)), "")

    columns = [
        Column("node", [node.name[-width // 3 :] for node in shown]),
        Column("busy", [f"{busy(node)}/{len(node.workers)}" for node in shown], digits=0),
        Column("lost", [str(node.lost_workers or "") for node in shown], digits=0),
        Column("", [state(node).partition(" ")[0] for node in shown], drop_order=1),
    ]
    up = counted(sum(not node.trouble for node in nodes), "node")
    footer = f"{sum(map(busy, nodes)):,}/{len(update.workers):,} busy on {up}"
    table = fitted_table(columns, width - _BORDER_COLUMNS)
    return _panel("Nodes", table, len(shown) + _BORDER_ROWS + 1, footer)


def _workers(activities: Sequence[Activity], most_height: int) -> Panel:
    height = min(len(activities) + _BORDER_ROWS, most_height)
    shown = activities[: height - _BORDER_ROWS]
    table = Table.grid(padding=(0, 1), expand=True)
    table.add_column(justify="right", style="dim", no_wrap=True)
    table.add_column(ratio=1)
    table.add_column(justify="right", style="dim", no_wrap=True)
    for number, activity in enumerate(shown, 1):
        extra = duration(activity.seconds) if activity.seconds >= 1 else ""
        more = f"+{activity.more_tasks:,} more" if activity.more_tasks else ""
        table.add_row(str(number), line(activity.text), extra or more)
    hidden = len(activities) - len(shown)
    return _panel("Workers", table, height, f"and {hidden:,} more" if hidden else "")


def _feed(improvements: Sequence[Improvement], width: int, height: int) -> Panel:
    """Each instance's latest, newest first. Records stand above all else, so they stay in sight."""
    latest: dict[str, Improvement] = {}
    for found in reversed(improvements):
        latest.setdefault(found.instance, found)
    newest_first = sorted(latest.values(), key=lambda found: not found.is_record)
    lines = list(map(_feed_line, newest_first[: height - _BORDER_ROWS]))
    body = Group(*lines) if lines else line("none yet", "dim")
    return _panel("Improvements", body, height, "★ record  + original bound")


def _feed_line(found: Improvement) -> Text:
    mark, style = ("★", "bold yellow") if found.is_record else ("+", "green")
    return line(f"{mark} {found.instance} {found.value} < {found.beaten} {found.variant}", style)
