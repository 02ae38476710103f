"""Picks a sweep up from its results folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fsrun.engine.sweep.plan import Plan, Sweep
from fsrun.notices import counted, tell
from fsrun.results.grid import Grid
from fsrun.results.store import Store, open_store, read_runs


@contextmanager
def resumed(sweep: Sweep, folder: Path) -> Iterator[tuple[Plan, Grid, Store]]:
    """What is missing, what is there, and the folder, taken for writing."""
    grid = sweep.empty_grid()
    with open_store(folder, grid.add_stored) as store:
        grid.add_stored_failures(folder)
        yield _plan(sweep, grid), grid, store


def preview(sweep: Sweep, folder: Path) -> Plan:
    """What is missing. It leaves the folder alone, even to another writer."""
    grid = sweep.empty_grid()
    for runs in read_runs(folder, grid.columns):
        grid.add_stored(runs)
    return _plan(sweep, grid)


def _plan(sweep: Sweep, grid: Grid) -> Plan:
    for name, runs in grid.outdated.items():
        missing = int((~sweep.nothing_to_run(grid.done)[:, :, grid.variants.index(name)]).sum())
        tell(
            f"{name} has changed; leaving out {counted(runs, 'stored run')} of other versions. "
            f"They stay in the folder, and this version has {counted(missing, 'task')} to run."
        )
    if sweep.reruns_unfair:
        tell(f"Unfair runs that count as still to run: {grid.forget_unfair():,}.")
    return sweep.plan_missing(grid.done)
