"""The flags of `fsrun hunt`."""

from pathlib import Path

from fsrun.cli.flags import options


def hunt(
    *,
    instances: str,
    duration: str | None = None,
    start_from: options.StartFrom = None,
    bounds: options.Bounds = None,
    variant: str = "auto",
    workers: int | None = None,
    out: Path = Path("outputs/hunt"),
    config: options.Solvers = None,
    no_warm_up: options.NoWarmUp = False,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
    address: options.Address = None,
    token_file: options.TokenFile = None,
) -> int:
    """Search for new best-known solutions. Run it again to go on.

    Args:
        instances: As for `sweep`; for example `open` or `vrf-large-open`.
        duration: Such as `90s`, `30m` or `2h`. By default, until Ctrl-C.
        variant: A search, or your own solver that takes a start. By default, `auto`.
        workers: By default, one for each CPU.
        out: The results folder. By default, `outputs/hunt`.
    """
    from fsrun.cli.commands.hunt import run_hunt
    from fsrun.request.hunt import Settings, resolve

    settings = Settings(
        instances=instances,
        duration=duration,
        start_from=start_from,
        bounds=bounds,
        variant=variant,
        config=config,
        warm_up=not no_warm_up,
        workers=workers,
        out=out,
        terms=problem.as_terms(),
        choices=reading.as_choices(),
        address=address,
        token_file=token_file,
    )
    return run_hunt(resolve(settings))
