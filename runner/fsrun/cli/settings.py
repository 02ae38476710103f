"""A sweep's settings: flags, over a config file, over the defaults."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fsrun.cli.inputs import (
    Words,
    check_workers,
    given_starts,
    parse_seeds,
    split_list,
    unique_instances,
)
from fsrun.engine.plan import MAX_TASKS, Sweep
from fsrun.errors import InputError, nearest
from fsrun.machine import usable_cpus
from fsrun.problem.selection import expand_home
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import select_variants


@dataclass(frozen=True)
class Settings:
    """One source's settings, with None for those that it leaves open."""

    variants: Words | None = None
    instances: Words | None = None
    seeds: Words | None = None
    workers: int | None = None
    out: Path | str | None = None
    iterations: int | None = None
    time_limit: float | None = None
    time_factor: float | None = None
    start_from: Path | str | None = None

    @property
    def budget(self) -> Budget:
        return Budget(self.iterations, self.time_limit, self.time_factor)


class Request(NamedTuple):
    sweep: Sweep
    workers: int
    out: Path


_CONFIG_TYPES: dict[str, tuple[str, tuple[type, ...]]] = {
    "variants": ("text or a list", (str, list)),
    "instances": ("text or a list", (str, list)),
    "seeds": ("a number, text or a list", (int, str, list)),
    "workers": ("a whole number", (int,)),
    "out": ("text", (str,)),
    "start_from": ("text", (str,)),
    "iterations": ("a whole number", (int,)),
    "time_limit": ("a number", (int, float)),
    "time_factor": ("a number", (int, float)),
}


def resolve(flags: Settings, config: Path | None) -> Request:
    file = _read_config(config) if config else Settings()
    defaults = Settings("all", "taillard", "0", usable_cpus(), "outputs/sweep")

    def chosen(name: str) -> Any:
        values = (getattr(source, name) for source in (flags, file, defaults))
        return next(value for value in values if value is not None)

    def folder_for(name: str) -> Path:
        return config.parent if config and getattr(flags, name) is None else Path()

    workers = check_workers(chosen("workers"))
    budget = file.budget if flags.budget == Budget() else flags.budget
    variants = select_variants(split_list(chosen("variants"), "variants"))
    seeds = parse_seeds(chosen("seeds"), MAX_TASKS)
    instances = unique_instances(chosen("instances"), folder_for("instances"))
    start_from = flags.start_from or file.start_from
    solutions = folder_for("start_from") / expand_home(str(start_from)) if start_from else None
    sweep = Sweep(instances, seeds, variants, budget, given_starts(solutions, instances))
    return Request(sweep, workers, expand_home(str(chosen("out"))))


def _read_config(path: Path) -> Settings:
    try:
        table = tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML in UTF-8: {error}") from error
    settings: dict[str, Any] = {}
    for key, value in table.items():
        if key not in _CONFIG_TYPES:
            suggestion = nearest(key, _CONFIG_TYPES)
            raise InputError(f"{path}: unknown key {key!r}; did you mean {suggestion!r}?")
        expected, types = _CONFIG_TYPES[key]
        if type(value) not in types:
            raise InputError(f"{path}: {key} must be {expected}, not {value!r}")
        if isinstance(value, list):
            settings[key] = [str(item) for item in value]
        else:
            settings[key] = str(value) if key == "seeds" else value
    return Settings(**settings)
