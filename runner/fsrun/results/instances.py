"""`instances/`: copies of the user's own instances, so that a results folder stands alone."""

import json
import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fsrun import catalogue
from fsrun.catalogue import library
from fsrun.errors import InputError
from fsrun.problem.instance import Instance
from fsrun.problem.model import Objective, Setups, Shop
from fsrun.problem.posing import Terms, pose
from fsrun.problem.units import as_text
from fsrun.system.atomic import write_atomically
from fsrun.system.text_files import read_text

_FIGURES = {"due": float, "release": float, "weight": float, "setups": float, "families": np.int64}


def _path(folder: Path, fingerprint: str) -> Path:
    return folder / "instances" / f"{fingerprint}.json"


def keep_instances(folder: Path, instances: Iterable[Instance]) -> None:
    for instance in instances:
        is_in_catalogue = catalogue.look_up(instance.fingerprint) is not None
        if not is_in_catalogue or _shows_more_than_its_fingerprint(instance):
            path = _path(folder, instance.fingerprint)
            path.parent.mkdir(exist_ok=True)
            write_atomically(path, _as_json(instance).encode(), folder / ".draft")


def _shows_more_than_its_fingerprint(instance: Instance) -> bool:
    model, is_named = instance.model, instance.job_names or instance.machine_names
    only_shows_due_dates = model.due is not None and not model.objective.counts_lateness
    return bool(is_named or model.plan_start or only_shows_due_dates)


def _as_json(instance: Instance) -> str:
    about = {
        "name": instance.name,
        "rows": "jobs",
        "jobs": instance.job_names or instance.n,
        "machines": instance.machine_names or instance.m,
        **({"unit": instance.unit} if instance.unit else {}),
        **_problem_of(instance),
    }
    # Written out here, as floats would not keep every decimal exact.
    rows = (",".join(as_text(t, instance.decimals) for t in row) for row in instance.times.tolist())
    times = ",\n".join(f"[{row}]" for row in rows)
    return f'{json.dumps(about)[:-1]}, "times": [\n{times}\n]}}\n'


def _problem_of(instance: Instance) -> dict[str, Any]:
    """The model's figures in the instance's own unit. Dates count from the start of the plan."""
    model = instance.model
    about: dict[str, Any] = {}
    if not model.is_classic:
        about |= {"objective": model.objective, "shop": model.shop}
    if model.plan_start:
        about["plan_start"] = model.plan_start.isoformat()
    for name, numbers, decimals in (
        ("due", model.due, instance.decimals),
        ("release", model.release, instance.decimals),
        ("weight", model.weight, model.weight_decimals),
    ):
        if numbers is not None:
            about[name] = [n if math.isfinite(n) else None for n in _unscaled(numbers, decimals)]
    if model.setups and _has_a_benchmarks_setups(instance, model.setups):
        about["setups"] = instance.name
    elif model.setups:
        table = model.setups.table
        without_first_job = table[:, :-1] if table.shape[1] > 1 else table
        about["setups"] = _unscaled(without_first_job, instance.decimals)
        if instance.families is not None:
            about["families"] = instance.families.tolist()
    return about


def _unscaled(numbers: NDArray[Any], decimals: int) -> Any:
    return (numbers / 10**decimals if decimals else numbers).tolist()


def _has_a_benchmarks_setups(instance: Instance, setups: Setups) -> bool:
    """Then its name stands for them, as they would take up to 20 MB."""
    entry = catalogue.named(instance.name)
    theirs = library.load(entry).model.setups if entry and entry.longest_setup else None
    return bool(theirs and not instance.decimals and all(map(np.array_equal, setups, theirs)))


def _posed(instance: Instance, about: dict[str, Any]) -> Instance:
    figures: dict[str, Any] = {
        name: np.array(about[name], kind)
        for name, kind in _FIGURES.items()
        if isinstance(about.get(name), list)
    }
    if isinstance(about.get("setups"), str) and (entry := catalogue.named(about["setups"])):
        figures["setups"] = library.load(entry).setups
    terms = Terms(
        objective=Objective(about.get("objective", Objective.MAKESPAN)),
        shop=Shop(about.get("shop", Shop.PLAIN)),
        plan_start=datetime.fromisoformat(about["plan_start"]) if "plan_start" in about else None,
    )
    return pose(replace(instance, **figures), terms)


def _from_json(path: Path, name: str) -> Instance:
    """Not by the general reader, whose guesses may change, as stored results must not."""

    def names(listed: Any) -> tuple[str, ...] | None:
        return tuple(listed) if isinstance(listed, list) else None

    try:
        about = json.loads(read_text(path), parse_float=Decimal)
        decimals = -int(Decimal(about["times"][0][0]).as_tuple().exponent)
        times = np.array([[int(time * 10**decimals) for time in row] for row in about["times"]])
        jobs, machines = names(about["jobs"]), names(about["machines"])
        return _posed(
            Instance(name, times, decimals, jobs, machines, unit=about.get("unit")), about
        )
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise InputError(f"{path}: is damaged ({error})") from error


def kept_instance(folder: Path, fingerprint: str, name: str) -> Instance | None:
    """From the folder, or else from the catalogue; posed as it was when it ran."""
    if _path(folder, fingerprint).is_file():
        instance = _from_json(_path(folder, fingerprint), name)
        if instance.fingerprint == fingerprint:
            return instance
    entry = catalogue.look_up(fingerprint)
    return library.load_if_present(entry) if entry else None
