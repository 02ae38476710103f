"""The `fsrun` command. Each subcommand imports its own work, so that `--help` answers at once."""

import os
import signal
import sys
from pathlib import Path
from typing import Annotated

from cyclopts import App, CycloptsError, Group, Parameter

from fsrun.cli.status import BAD_INPUT, DONE, FAILED, INTERRUPTED
from fsrun.errors import InputError, RunError

app = App(
    name="fsrun",
    help="Benchmark runner and solver for the permutation flow shop (minimum makespan).",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)

_BUDGET = Group("Budget (at most one; with none, a variant does its own fixed work)", sort_key=1)
_Iterations = Annotated[int | None, Parameter(group=_BUDGET, help="Tabu iterations a run.")]
_TimeLimit = Annotated[
    float | None, Parameter(group=_BUDGET, help="Seconds a run, its start included.")
]
_TimeFactor = Annotated[
    float | None, Parameter(group=_BUDGET, help="T, for a limit of n·m/2·T milliseconds.")
]


@app.command(sort_key=0)
def sweep(
    *,
    variants: str | None = None,
    instances: str | None = None,
    seeds: str | None = None,
    workers: int | None = None,
    out: Path | None = None,
    config: Path | None = None,
    dry_run: bool = False,
    iterations: _Iterations = None,
    time_limit: _TimeLimit = None,
    time_factor: _TimeFactor = None,
) -> int:
    """Run variants on instances, store the results and rank them. Run it again to resume.

    Args:
        variants: Names, globs, `thesis`, `starts` or `all` (the default), with commas between.
        instances: `taillard` (the default), `ta001`, `ta051-ta060`, `50x20`, `open`, files,
            folders, or `-` for standard input.
        seeds: `0` (the default), `0-9` or `1,5`.
        workers: By default, one for each CPU.
        out: The results folder. By default, `outputs/sweep`.
        config: A TOML file with any of these settings. Flags override it.
        dry_run: Say what would run, and stop.
    """
    from fsrun.cli.settings import Settings, resolve
    from fsrun.cli.sweep import run_sweep

    flags = Settings(variants, instances, seeds, workers, out, iterations, time_limit, time_factor)
    return run_sweep(resolve(flags, config), dry_run)


@app.command(sort_key=1)
def solve(
    instance: str,
    /,
    *,
    variant: str = "11e",
    seed: int = 0,
    json: bool = False,
    iterations: _Iterations = None,
    time_limit: _TimeLimit = None,
    time_factor: _TimeFactor = None,
) -> int:
    """Solve an instance in this process, and print the order of its jobs.

    Args:
        instance: A file ("n m", then a row of m times for each job), `-` for standard input, a
            name such as `ta051`, or any list that `sweep --instances` takes.
        variant: A name from `fsrun variants`. By default, `11e`.
        seed: Shuffles the tied jobs in mNEH; 0 (the default) leaves them in order.
        json: Print one line for each instance, with the columns of a stored result.
    """
    from fsrun.cli.solve import run_solve
    from fsrun.solvers.budget import Budget

    run_solve(instance, variant, seed, Budget(iterations, time_limit, time_factor), json)
    return DONE


@app.command(sort_key=2)
def variants(names: str = "all", /) -> int:
    """List variants.

    Args:
        names: As for `sweep --variants`.
    """
    from fsrun.cli.listings import list_variants

    list_variants(names)
    return DONE


@app.command(sort_key=3)
def instances(names: str = "taillard", /) -> int:
    """List instances with their published bounds.

    Args:
        names: As for `sweep --instances`.
    """
    from fsrun.cli.listings import list_instances

    list_instances(names)
    return DONE


def run(arguments: list[str]) -> int:
    """Carry out a command line, and return its exit status."""
    # The parser would take a lone "-" for an option. Lists ignore the space.
    arguments = [" -" if argument == "-" else argument for argument in arguments]
    try:
        return app(arguments, exit_on_error=False, print_error=False) or DONE
    except (CycloptsError, InputError) as error:
        _complain(error)
        return BAD_INPUT
    except RunError as error:
        _complain(error)
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED


def _complain(error: Exception) -> None:
    from fsrun.cli.terminal import note

    note(f"error: {error}")


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]  # "×" on an ASCII terminal
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = FAILED
    sys.exit(status)
