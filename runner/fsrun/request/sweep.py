"""A sweep's settings: flags, over a config file, over the defaults."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from fsrun.engine.on_ray.cluster import Cluster, chosen_cluster
from fsrun.engine.sweep.plan import MAX_TASKS, Sweep
from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.instance import Instance
from fsrun.reading.choices import NO_CHOICES, Choices
from fsrun.request.applying import those_that_apply
from fsrun.request.axes import MOST_SETTINGS, Varied, parse_axes
from fsrun.request.config import read_config
from fsrun.request.inputs import (
    InstanceLike,
    Words,
    check_room,
    check_workers,
    given_starts,
    parse_budget,
    parse_seconds,
    parse_seeds,
    split_list,
    unique_instances,
)
from fsrun.request.selection import expand_home
from fsrun.request.targets import check_target
from fsrun.request.terms import parse_terms
from fsrun.request.variants import VariantLike, distinct
from fsrun.request.varying import Space, grids_of
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.blindness import warn_if_blind
from fsrun.solvers.own.hosts import end_hosts
from fsrun.solvers.own.importing import refuse_during_import
from fsrun.system.machine import require_unix


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One source's settings, with None for those that it leaves open."""

    variants: str | Sequence[VariantLike] | None = None
    vary: Varied | None = None
    instances: str | Sequence[InstanceLike] | None = None
    seeds: Words | None = None
    workers: int | None = None
    out: Path | str | None = None
    iterations: int | None = None
    time_limit: float | str | None = None
    time_factor: float | None = None
    clock: str | None = None
    target: str | float | None = None
    rerun_unfair: bool | None = None
    warm_up: bool | None = None
    start_from: Path | str | None = None
    choices: Choices = NO_CHOICES
    objective: str | None = None
    shop: str | None = None
    plan_start: str | date | None = None
    ignore: str | Iterable[str] | None = None
    solver_timeout: float | str | None = None
    address: str | None = None
    token_file: Path | str | None = None

    @property
    def budget(self) -> Budget:
        return parse_budget(self.iterations, self.time_limit, self.time_factor)


class Request(NamedTuple):
    sweep: Sweep
    workers: int | None  # None for one on each CPU
    out: Path
    cluster: Cluster | None


def resolve(flags: Settings, config: Path | None) -> Request:
    require_unix("a sweep")
    refuse_during_import("a sweep")
    in_file, solvers = read_config(config)
    choices = Choices(**{key: in_file.pop(key) for key in vars(NO_CHOICES) if key in in_file})
    choices = choices.with_paths_from(config.parent) if config else choices
    file = Settings(**in_file)
    defaults = Settings(
        variants=["all", *solvers], instances="taillard", seeds="0", out="outputs/sweep"
    )

    def chosen(name: str) -> Any:
        values = (getattr(source, name) for source in (flags, file, defaults))
        return next((value for value in values if value is not None), None)

    def folder_for(name: str) -> Path:
        return config.parent if config and getattr(flags, name) is None else Path()

    def path_for(name: str) -> Path | None:
        return folder_for(name) / expand_home(str(chosen(name))) if chosen(name) else None

    cluster = chosen_cluster(chosen("address"), path_for("token_file"))
    workers = check_workers(chosen("workers"))
    budget = _limited(flags, file).with_target(chosen("target"))
    words = split_list(chosen("variants"), "variants")
    timeout = parse_seconds(chosen("solver_timeout"), "solver timeout")
    axes = parse_axes(chosen("vary") or ())
    grids = grids_of(words, axes, solvers, folder_for("variants"), timeout)
    seeds = parse_seeds(chosen("seeds"), MAX_TASKS)
    choices = replace(choices, **{key: getattr(flags.choices, key) for key in flags.choices.given})
    terms = parse_terms(*map(chosen, ("objective", "shop", "plan_start", "ignore")))
    instances = unique_instances(chosen("instances"), folder_for("instances"), choices, terms)
    _check_size(grids, instances, len(seeds))
    grids = [grid.checked(budget, chosen("warm_up") is not False) for grid in grids]
    variants = distinct(variant for grid in grids for variant in grid.grid())
    variants, instances = those_that_apply(words, variants, instances)
    check_target(budget, instances)
    given = given_starts(path_for("start_from"), instances)
    warn_if_blind(variants, instances)
    end_hosts()  # the workers have their own
    sweep = Sweep(instances, seeds, variants, budget, given, bool(chosen("rerun_unfair")))
    if workers and not cluster:
        check_room(min(workers, sweep.tasks), budget)
    return Request(sweep, workers, expand_home(str(chosen("out"))), cluster)


def _limited(flags: Settings, file: Settings) -> Budget:
    """A limit among the flags takes the place of the file's, even of one of another kind."""
    is_flagged = flags.budget != Budget()
    budget = flags.budget if is_flagged else file.budget
    # A clock from the file goes with a time limit, and not with --iterations.
    clock_in_file = file.clock if budget.is_timed or not is_flagged else None
    return replace(budget, clock=flags.clock or clock_in_file or "wall")


def _check_size(grids: list[Space], instances: list[Instance], seeds: int) -> None:
    """Before the grids are built, which could take all memory."""
    settings = sum(grid.size for grid in grids if grid.axes)
    if (tasks := settings * len(instances) * seeds) > MAX_TASKS:
        counts = settings, len(instances), seeds
        shape = " × ".join(map(counted, counts, ("setting", "instance", "seed")))
        excess = f"{shape} make {tasks:,} tasks, over the limit of {MAX_TASKS:,} a sweep"
    elif settings > MOST_SETTINGS:
        excess = f"a grid of {settings:,} settings is over the limit of {MOST_SETTINGS:,}"
    else:
        return
    raise InputError(f"{excess}; vary fewer values, or use `fsrun tune`")
