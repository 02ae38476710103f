"""The commands and their flags. Each imports its own work, so that `--help` answers at once."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import App, Parameter

from fsrun.cli import options
from fsrun.cli.status import DONE
from fsrun.cli.tune_flags import tune

app = App(
    name="fsrun",
    help="Benchmark runner and solver for the permutation flow shop.",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)


@app.command(sort_key=0)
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
    iterations: options.Iterations = None,
    time_limit: options.TimeLimit = None,
    time_factor: options.TimeFactor = None,
    clock: options.Clock = None,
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
        iterations=iterations,
        time_limit=time_limit,
        time_factor=time_factor,
        clock=clock,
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


@app.command(sort_key=1)
def solve(
    *instances: str,
    variant: str = "auto",
    seed: int = 0,
    start_from: options.StartFrom = None,
    json: bool = False,
    schedule: Path | None = None,
    gantt: Path | None = None,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
    config: options.Solvers = None,
    solver_timeout: options.SolverTimeout = None,
    no_warm_up: options.NoWarmUp = False,
    iterations: options.Iterations = None,
    time_limit: options.TimeLimit = None,
    time_factor: options.TimeFactor = None,
    clock: options.Clock = None,
    target: options.Target = None,
) -> int:
    """Solve instances in this process, and print the order of their jobs.

    Args:
        instances: One or more: files of times (text, CSV, JSON or spreadsheets), `-` for standard
            input, names such as `ta051`, or any list that `sweep --instances` takes.
        variant: A name from `fsrun variants`, or your own `file.py:function`. By default, `auto`.
        seed: For the random choices. By default, 0.
        json: Print one line for each instance, with the columns of a stored result.
        schedule: Write the start and end of every operation to this CSV or xlsx file.
        gantt: Draw the schedule to this SVG, PNG or PDF file.
    """
    from fsrun.cli.commands.solve import SolveSettings, run_solve
    from fsrun.request.inputs import parse_seconds
    from fsrun.solvers.budget import Budget

    budget = Budget(iterations, parse_seconds(time_limit), time_factor, clock or "wall")
    settings = SolveSettings(
        instances=instances,
        variant=variant,
        seed=seed,
        budget=budget.with_target(target),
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


app.command(tune, sort_key=2)


@app.command(sort_key=3)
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


@app.command(sort_key=4)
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


@app.command(sort_key=5)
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


@app.command(sort_key=6)
def report(
    *folders: Path,
    by: Literal["size"] | None = None,
    thesis: bool = False,
    variants: str | None = None,
    instances: str | None = None,
    budget: str | None = None,
    objective: options.ObjectiveName | None = None,
    shop: options.ShopName | None = None,
    gantt: str | None = None,
    alpha: float = 0.05,
    html: Path | None = None,
    export: Path | None = None,
) -> int:
    """Rank stored results, test their differences, and write report.html.

    Args:
        folders: Results folders, finished or not. By default, `outputs/sweep`.
        by: Print the table of variants by instance size.
        thesis: Print the thesis's tables, with its figures beside ours.
        variants: Only these: names, globs or sets.
        instances: Only these: names, globs or sets.
        budget: Only this one, such as `default` or `time-factor=30`.
        objective: Only the runs that minimise this.
        shop: Only the runs in this kind of shop.
        gantt: The instance whose best schedule the page shows.
        alpha: The significance level. By default, 0.05.
        html: Where to write the page. By default, into the first folder.
        export: A folder for the tables (LaTeX, Markdown, CSV) and figures (SVG, PDF, CSV).
    """
    from fsrun.cli.commands.report import ReportSettings, run_report

    settings = ReportSettings(
        folders=list(folders) or [Path("outputs/sweep")],
        variants=variants,
        instances=instances,
        budget=budget,
        objective=objective,
        shop=shop,
        by_size=by == "size",
        thesis=thesis,
        gantt=gantt,
        alpha=alpha,
        html=html,
        export=export,
    )
    run_report(settings)
    return DONE


@app.command(sort_key=7)
def variants(names: str | None = None, /, *, config: options.Solvers = None) -> int:
    """List variants.

    Args:
        names: As for `sweep --variants`.
    """
    from fsrun.cli.commands.listings import list_variants

    list_variants(names, config)
    return DONE


_instances = App(name="instances", sort_key=8)
app.command(_instances)


@_instances.default
def instances(
    listed: str = "taillard",
    /,
    *,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
) -> int:
    """List instances with their published bounds.

    Args:
        listed: As for `sweep --instances`.
    """
    from fsrun.cli.commands.listings import list_instances

    list_instances(listed, reading.as_choices(), problem.as_terms())
    return DONE


@_instances.command
def show(file: str, /, *, reading: options.Reading = options.AS_FOUND) -> int:
    """Show how a file is read: the role of each row and column, and all that is left out.

    Args:
        file: A file, `FILE#3`, a folder, or `-` for standard input.
    """
    from fsrun.cli.commands.show import show_file

    show_file(file, reading.as_choices())
    return DONE


@_instances.command
def fetch(collection: str, /, *, source: Annotated[str | None, Parameter("--from")] = None) -> int:
    """Download a collection into the cache, and check its fingerprints.

    Args:
        collection: `vrf` or `orlib`.
        source: A folder or URL that has the collection's files, in place of GitHub.
    """
    from fsrun.cli.commands.listings import fetch_instances

    fetch_instances(collection, source)
    return DONE


@_instances.command
def generate(
    size: str,
    /,
    *,
    seed: int = 1,
    count: int = 1,
    layout: str = "taillard",
    out: Path | None = None,
) -> int:
    """Make new instances with Taillard's generator: times from 1 to 99.

    Args:
        size: Jobs and machines, as in `50x20`.
        seed: From 1 (the default) to 2147483646.
        count: How many to make. By default, 1.
        layout: `taillard` (the default), `thesis`, `machines`, `pairs`, `csv` or `json`.
        out: The file to write. By default, standard output.
    """
    from fsrun.cli.commands.generate import run_generate

    run_generate(size, seed, count, layout, out)
    return DONE


_cluster = App(name="cluster", help="Run a node of a cluster, until Ctrl-C.", sort_key=9)
app.command(_cluster)


@_cluster.command(sort_key=0)
def start(
    *,
    host: str | None = None,
    port: int = 6379,
    cpus: options.Cpus = None,
    token_file: options.TokenFile = None,
) -> int:
    """Run the head of a new cluster. It makes a token if there is none.

    Args:
        host: This machine's address for the other nodes. By default, its main one.
        port: By default, 6379.
    """
    from fsrun.cli.commands.cluster import run_head

    return run_head(host, port, cpus, token_file)


@_cluster.command(sort_key=1)
def join(
    address: str,
    /,
    *,
    cpus: options.Cpus = None,
    token_file: options.TokenFile = None,
    wait: str = "5m",
) -> int:
    """Add this machine to a cluster. After losing touch, it joins again.

    Args:
        address: HOST:PORT of the head.
        wait: How long to wait for a head that does not answer. By default, `5m`.
    """
    from fsrun.cli.commands.cluster import run_member

    return run_member(address, cpus, token_file, wait)
