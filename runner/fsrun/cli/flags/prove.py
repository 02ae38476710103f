"""The flags of `fsrun prove`."""

from pathlib import Path
from typing import Literal

from fsrun.cli.flags import options


def prove(
    *,
    instances: str,
    duration: str | None = None,
    start_from: options.StartFrom = None,
    bounds: options.Bounds = None,
    target: str | None = None,
    method: Literal["race", "plain", "weighted", "pairs", "both"] = "race",
    workers: int | None = None,
    out: Path = Path("outputs/proofs"),
    ignore: options.Ignore = None,
    reading: options.Reading = options.AS_FOUND,
    address: options.Address = None,
    token_file: options.TokenFile = None,
) -> int:
    """Prove optimal makespans, or raise lower bounds, by branch and bound. Run it again to go on.

    Args:
        instances: As for `sweep`; for example `ta051` or `vrf-open`.
        duration: Such as `90s`, `30m` or `2h`. By default, until all are closed, or Ctrl-C.
        target: Prove just this lower bound of one instance, in a single tree.
        method: How trees are shaped. By default, a race picks one; with --target, `plain`.
        workers: By default, one for each CPU.
        out: The results folder. By default, `outputs/proofs`.
    """
    from fsrun.cli.commands.prove import run_prove
    from fsrun.request.proof import Settings, resolve

    settings = Settings(
        instances=instances,
        duration=duration,
        start_from=start_from,
        bounds=bounds,
        target=target,
        method=method,
        ignore=ignore,
        workers=workers,
        out=out,
        choices=reading.as_choices(),
        address=address,
        token_file=token_file,
    )
    return run_prove(resolve(settings))
