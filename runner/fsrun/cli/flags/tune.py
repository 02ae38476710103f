"""The flags of `fsrun tune`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from fsrun.cli.flags import options


def tune(
    *,
    variant: str,
    vary: Annotated[list[str], Parameter(json_list=False)],
    instances: str,
    test_instances: str | None = None,
    trials: int = 50,
    seeds: str | None = None,
    test_seeds: str | None = None,
    seed: int = 0,
    workers: int | None = None,
    out: Path = Path("outputs/tune"),
    config: options.Solvers = None,
    limits: options.Limits = options.FIXED_WORK,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
    solver_timeout: options.SolverTimeout = None,
    no_warm_up: options.NoWarmUp = False,
    address: options.Address = None,
    token_file: options.TokenFile = None,
) -> int:
    """Search for a solver's best setting, and test it on unseen instances. Run it again to resume.

    Args:
        variant: A name from `fsrun variants`, or your own `file.py:function`.
        vary: A parameter with its range or choices: `d=1..8`, `t=0.1..2.0` or `mode=a,b`. Give it
            once for each.
        instances: To search on, as for `sweep`.
        test_instances: To test the winner on. By default, about a third of the instances.
        trials: How many settings to try beside the defaults. By default, 50.
        seeds: For the search's runs. By default, enough for ten runs of a setting.
        test_seeds: For the test's runs. By default, as many others.
        seed: For the proposals, and the order of the instances. By default, 0.
        workers: By default, one for each CPU.
        out: The results folder. By default, `outputs/tune`.
    """
    from fsrun.cli.commands.tune import run_tune
    from fsrun.request.inputs import parse_seconds
    from fsrun.request.tune import Settings, resolve

    settings = Settings(
        variant=variant,
        vary=vary,
        instances=instances,
        test_instances=test_instances,
        trials=trials,
        seeds=seeds,
        test_seeds=test_seeds,
        seed=seed,
        budget=limits.as_budget(),
        terms=problem.as_terms(),
        choices=reading.as_choices(),
        config=config,
        solver_timeout=parse_seconds(solver_timeout, "solver timeout"),
        warm_up=not no_warm_up,
        workers=workers,
        out=out,
        address=address,
        token_file=token_file,
    )
    return run_tune(resolve(settings))
