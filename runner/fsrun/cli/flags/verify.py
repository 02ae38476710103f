"""The flags of `fsrun verify`."""

from pathlib import Path

from fsrun.cli.flags import options


def verify(
    solutions: Path,
    /,
    *,
    instances: str | None = None,
    bounds: options.Bounds = None,
    export: Path | None = None,
    replay: str = "10s",
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
) -> int:
    """Check solutions and proven bounds with plain code, and compare with the published values.

    Args:
        solutions: A table of solutions, a results folder or a bare permutation.
        instances: Any that are not in the catalogue, or the one that a bare permutation is for.
        export: Write the plain makespan's records to this file, in the format of Brunner's table.
        replay: How long to replay pieces of proofs, and to look for orders below a run's lower
            bound; or `all`. By default, `10s`.
    """
    from fsrun.cli.commands.verify import VerifySettings, run_verify

    settings = VerifySettings(
        solutions=solutions,
        instances=instances,
        bounds=bounds,
        export=export,
        replay=replay,
        choices=reading.as_choices(),
        terms=problem.as_terms(),
        objective=problem.objective,
        shop=problem.shop,
    )
    return run_verify(settings)
