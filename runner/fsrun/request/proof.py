"""A proof's settings."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.engine.on_ray.cluster import Cluster, chosen_cluster
from fsrun.engine.proof.case import Case
from fsrun.engine.proof.work import Proof
from fsrun.errors import InputError
from fsrun.problem.instance import Instance
from fsrun.problem.units import from_text
from fsrun.reading.choices import Choices
from fsrun.request.applying import only_for_the_plain_makespan
from fsrun.request.inputs import check_workers, given_starts, parse_duration, unique_instances
from fsrun.request.terms import parse_terms
from fsrun.solvers.branching.methods import METHODS, MOST_JOBS
from fsrun.system.machine import require_unix


@dataclass(frozen=True, kw_only=True)
class Settings:
    instances: str
    duration: str | None
    start_from: Path | None
    bounds: Path | None
    target: str | None
    method: str
    workers: int | None
    out: Path
    choices: Choices
    ignore: str | None
    address: str | None
    token_file: Path | None


class Request(NamedTuple):
    proof: Proof
    workers: int | None  # None for one on each CPU
    out: Path
    cluster: Cluster | None


def resolve(settings: Settings) -> Request:
    require_unix("a proof")
    seconds, workers = parse_duration(settings.duration), check_workers(settings.workers)
    cluster = chosen_cluster(settings.address, settings.token_file)
    terms = parse_terms(ignore=settings.ignore)
    instances = unique_instances(settings.instances, choices=settings.choices, terms=terms)
    if other := next((instance for instance in instances if not instance.model.is_classic), None):
        raise only_for_the_plain_makespan("prove", other, "use `fsrun solve`")
    if large := next((instance for instance in instances if instance.n > MOST_JOBS), None):
        raise InputError(
            f"{large.name} has {large.n:,} jobs, and prove takes up to {MOST_JOBS:,}; "
            "use `fsrun solve --variant exact`"
        )
    goal = None if settings.target is None else _goal(settings.target, instances)
    bounds = best_bounds(instances, settings.bounds)
    given = given_starts(settings.start_from, instances)
    cases = {
        one.fingerprint: Case(one, bounds.get(one.fingerprint), given.get(one.fingerprint))
        for one in instances
    }
    proof = Proof(cases, METHODS.get(settings.method), goal, seconds)
    return Request(proof, workers, settings.out, cluster)


def _goal(text: str, instances: list[Instance]) -> int:
    if len(instances) > 1:
        raise InputError(f"--target is for one instance, not {len(instances):,}")
    decimals = instances[0].decimals
    if "," in text or not (goal := from_text(text, decimals)):
        kind = f"number with up to {decimals} decimals" if decimals else "whole number"
        raise InputError(f"--target must be a {kind} above 0, not {text!r}")
    return goal
