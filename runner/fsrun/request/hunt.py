"""A hunt's settings."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.engine.hunt.resuming import Hunt
from fsrun.engine.on_ray.cluster import Cluster, chosen_cluster
from fsrun.notices import listed, tell
from fsrun.problem.posing import Terms
from fsrun.reading.choices import Choices
from fsrun.request.applying import check_applies
from fsrun.request.config import read_config
from fsrun.request.inputs import (
    check_room,
    check_workers,
    given_starts,
    parse_duration,
    unique_instances,
)
from fsrun.request.variants import check_takes_start, one_variant
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.blindness import warn_if_blind
from fsrun.solvers.own.hosts import end_hosts
from fsrun.system.machine import require_unix

_ANY_TIME_LIMIT = Budget(time_limit=1)  # each task of a hunt has one


@dataclass(frozen=True, kw_only=True)
class Settings:
    instances: str
    duration: str | None
    start_from: Path | None
    bounds: Path | None
    variant: str
    workers: int | None
    out: Path
    config: Path | None
    warm_up: bool
    choices: Choices
    terms: Terms
    address: str | None
    token_file: Path | None


class Request(NamedTuple):
    hunt: Hunt
    workers: int | None  # None for one on each CPU
    out: Path
    cluster: Cluster | None


def resolve(settings: Settings) -> Request:
    require_unix("a hunt")
    (_, solvers), seconds = read_config(settings.config), parse_duration(settings.duration)
    variant = one_variant(settings.variant, _ANY_TIME_LIMIT, solvers, warm_up=settings.warm_up)
    end_hosts()  # the workers have their own
    check_takes_start(variant, "a hunt")
    workers = check_workers(settings.workers)
    cluster = chosen_cluster(settings.address, settings.token_file)
    if workers and not cluster:
        check_room(workers, _ANY_TIME_LIMIT)
    instances = unique_instances(settings.instances, choices=settings.choices, terms=settings.terms)
    check_applies(variant, instances)
    warn_if_blind([variant], instances)
    bounds = best_bounds(instances, settings.bounds)
    given = given_starts(settings.start_from, instances)
    beaten = [e for key, e in bounds.items() if key in given and given[key].value < e.ub_best]
    if beaten:
        tables = listed(sorted({entry.ub_source for entry in beaten}))
        tell(f"{settings.start_from} already beats {tables} on {len(beaten):,}; see --bounds.")
    return Request(Hunt(instances, bounds, given, variant, seconds), workers, settings.out, cluster)
