"""`fsrun sweep`."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from rich.console import Console
from rich.live import Live

from fsrun.cli.dashboard import Dashboard
from fsrun.cli.plain_log import PlainLog
from fsrun.cli.progress import Progress, describe_failure
from fsrun.cli.settings import Request
from fsrun.cli.status import DONE, FAILED, INTERRUPTED
from fsrun.cli.summary import print_summary
from fsrun.cli.terminal import counted, duration, note, say
from fsrun.engine.cpus import usable_cpus
from fsrun.engine.driver import run_plan
from fsrun.engine.messages import Update
from fsrun.engine.plan import Plan, Sweep, plan_missing
from fsrun.errors import RunError
from fsrun.results.store import Store, lock_for_writing

_FAILURES_SHOWN = 5


def run_sweep(request: Request, dry_run: bool) -> int:
    sweep, workers, out = request
    with nullcontext() if dry_run else lock_for_writing(out):
        grid = sweep.empty_grid()
        grid.load(out)
        plan = plan_missing(sweep, grid.done)
        workers = min(workers, plan.tasks)
        if dry_run:
            _print_plan(sweep, plan, workers, out)
            return DONE
        note(_heading(sweep, out))
        if not plan.tasks:
            print_summary(grid)
            say(f"Nothing to run: all {counted(sweep.tasks, 'result')} are in {out}.")
            return DONE
        if workers > usable_cpus():
            note(f"{workers} workers share {counted(usable_cpus(), 'CPU')}, so times will mislead.")
        return _run(plan, workers, out, Progress(grid))


def _run(plan: Plan, workers: int, out: Path, progress: Progress) -> int:
    with _stop_signals() as should_stop:
        try:
            with _view() as show:

                def on_update(update: Update) -> None:
                    progress.apply(update)
                    show(progress)

                run_plan(plan, workers, Store(out), on_update, should_stop)
        except RunError as error:
            raise RunError(f"{error}. Run the same command again to resume.") from error
        print_summary(progress.grid)
        return _conclude(plan, workers, out, progress)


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


def _conclude(plan: Plan, workers: int, out: Path, progress: Progress) -> int:
    busy = progress.latest.busy_fraction
    pool = f" ({counted(workers, 'worker')}, {busy:.0%} busy)" if busy else ""
    ran = counted(progress.finished, "task")
    say(f"Ran {ran} in {duration(progress.elapsed)}{pool}. The results are in {out}.")
    sys.stdout.flush()
    if failures := progress.failures:
        note(f"{counted(len(failures), 'task')} failed; {out / 'failures'} has the details.")
        for failure in failures[:_FAILURES_SHOWN]:
            note(f"  {describe_failure(failure)}")
    if left := plan.tasks - progress.finished - len(failures):
        note(f"Interrupted with {counted(left, 'task')} left. Run the same command to resume.")
        return INTERRUPTED
    return FAILED if failures else DONE


@contextmanager
def _view() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    if console.is_interactive and sys.stdout.isatty():
        with Live(console=console, auto_refresh=False, transient=True) as live:
            yield Dashboard(live).show
    else:
        yield PlainLog().show


@contextmanager
def _stop_signals() -> Iterator[Callable[[], bool]]:
    """Turn signals into a question to ask, so that none can land in the middle of a write."""
    received: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under `nohup`
        numbers.append(signal.SIGHUP)
    usual = {n: signal.signal(n, lambda number, _: received.append(number)) for n in numbers}
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
