"""The flags of `fsrun sweep`."""

from pathlib import Path

from fsrun.cli.flags import options


def sweep(
    *,
    variants: str | None = None,
    vary: options.Vary = None,
    instances: str | None = None,
    seeds: str | None = None,
    workers: int | None = None,
    out: Path | None = None,
    config: Path | None = None,
    dry_run: bool = False,
    rerun_unfair: bool = False,
    limits: options.Limits = options.FIXED_WORK,
    target: options.Target = None,
    start_from: options.StartFrom = None,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
    solver_timeout: options.SolverTimeout = None,
    no_warm_up: options.NoWarmUp = False,
    address: options.Address = None,
    token_file: options.TokenFile = None,
) -> int:
    """Run variants on instances, store the results and rank them. Run it again to resume.

    Args:
        variants: Names, globs, `thesis`, `starts`, `all` (the default) or your own
            `file.py:function`, with commas between.
        instances: `taillard` (the default), `ta001`, `ta051-ta060`, `50x20`, `open`, files,
            `FILE#3`, folders, or `-` for standard input.
        seeds: `0` (the default), `0-9` or `1,5`.
        workers: By default, one for each CPU.
        out: The results folder. By default, `outputs/sweep`.
        config: A TOML file with any of these settings. Flags override it.
        dry_run: Say what would run, and stop.
        rerun_unfair: Run again the timed runs that got too little CPU time, or overran.
    """
    from fsrun.cli.commands.sweep import run_sweep
    from fsrun.request.sweep import Settings, resolve

    flags = Settings(
        variants=variants,
        vary=vary,
        instances=instances,
        seeds=seeds,
        workers=workers,
        out=out,
        **vars(limits),
        target=target,
        rerun_unfair=rerun_unfair or None,
        warm_up=False if no_warm_up else None,
        start_from=start_from,
        choices=reading.as_choices(),
        **vars(problem),
        solver_timeout=solver_timeout,
        address=address,
        token_file=token_file,
    )
    return run_sweep(resolve(flags, config), dry_run)
