"""Runs work while showing its progress, and stops it on a signal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.live import Live

from fsrun.cli.status import DONE, FAILED, INTERRUPTED
from fsrun.cli.views.dashboard import Dashboard
from fsrun.cli.views.plain_log import PlainLog
from fsrun.cli.views.progress import Progress
from fsrun.cli.views.terminal import note, say
from fsrun.engine.driver import run_work
from fsrun.engine.messages import Update
from fsrun.engine.on_ray.cluster import Cluster
from fsrun.engine.work import Work
from fsrun.errors import RunError
from fsrun.notices import counted
from fsrun.results.store import Store
from fsrun.system.signals import STOP_SIGNALS, deferred_signals


def run_live(
    work: Work, workers: int | None, cluster: Cluster | None, store: Store, progress: Progress
) -> int:
    """Ends with the summary, and returns the exit status."""
    with deferred_signals(*STOP_SIGNALS) as should_stop:
        try:
            with _view() as show:

                def on_update(update: Update) -> None:
                    progress.apply(update)
                    show(progress)

                run_work(work, workers, cluster, store, on_update, should_stop)
        except RunError as error:
            raise RunError(f"{error}. Run the same command again to resume.") from error
        was_stopped = should_stop()
        progress.print_summary()
        _conclude(store.folder, progress)
    if was_stopped:
        note("Interrupted. Run the same command to resume.")
        return INTERRUPTED
    return FAILED if progress.failed else DONE


def _conclude(out: Path, progress: Progress) -> None:
    say(f"{progress.closing_line()}. The results are in {out}.")
    sys.stdout.flush()
    if progress.failed:
        note(f"{counted(progress.failed, 'task')} failed; {out / 'failures'} has the details.")
        for failure in progress.first_failures.values():
            note(f"  {failure}")


@contextmanager
def _view() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    if console.is_interactive and sys.stdout.isatty():
        with Live(console=console, auto_refresh=False, transient=True) as live:
            yield Dashboard(live).show
    else:
        yield PlainLog().show
