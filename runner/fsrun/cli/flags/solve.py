"""The flags of `fsrun solve`."""

from pathlib import Path

from fsrun.cli.flags import options


def solve(
    *instances: str,
    variant: str = "auto",
    seed: int = 0,
    workers: int = 1,
    start_from: options.StartFrom = None,
    json: bool = False,
    schedule: Path | None = None,
    gantt: Path | None = None,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
    config: options.Solvers = None,
    solver_timeout: options.SolverTimeout = None,
    no_warm_up: options.NoWarmUp = False,
    limits: options.Limits = options.FIXED_WORK,
    target: options.Target = None,
) -> int:
    """Solve instances in this process, and print the order of their jobs.

    Args:
        instances: One or more: files of times (text, CSV, JSON or spreadsheets), `-` for standard
            input, names such as `ta051`, or any list that `sweep --instances` takes.
        variant: A name from `fsrun variants`, or your own `file.py:function`. By default, `auto`.
        seed: For the random choices. By default, 0.
        workers: How many cores `auto` uses together on each instance. By default, 1.
        json: Print one line for each instance, with the columns of a stored result.
        schedule: Write the start and end of every operation to this CSV or xlsx file.
        gantt: Draw the schedule to this SVG, PNG or PDF file.
    """
    from fsrun.cli.commands.solve import SolveSettings, run_solve
    from fsrun.request.inputs import parse_seconds

    settings = SolveSettings(
        instances=instances,
        variant=variant,
        seed=seed,
        workers=workers,
        budget=limits.as_budget().with_target(target),
        warm_up=not no_warm_up,
        start_from=start_from,
        as_json=json,
        schedule=schedule,
        gantt=gantt,
        choices=reading.as_choices(),
        terms=problem.as_terms(),
        config=config,
        solver_timeout=parse_seconds(solver_timeout, "solver timeout"),
    )
    return run_solve(settings)
