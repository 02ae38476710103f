"""From an instance as it was read, and what the user asks of it, to the problem to solve."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError
from fsrun.notices import counted, warn
from fsrun.problem.instance import MAX_TOTAL_TIME, Instance, job_label
from fsrun.problem.model import NEVER, Model, Numbers, Objective, Setups, Shop
from fsrun.problem.units import SECONDS_IN

IGNORABLE = ("setups", "release")
MOST_NO_WAIT_JOBS = 5000  # its searches keep a number for each pair of jobs

_Floats = NDArray[np.float64]
_NOUNS = {"due": "due dates", "release": "release dates", "weight": "weights", "setups": "setups"}
_MOST_DECIMALS = 6
_LARGEST_FIGURE = 2**53  # up to which floats hold every whole number


@dataclass(frozen=True, kw_only=True)
class Terms:
    objective: Objective = Objective.MAKESPAN
    shop: Shop = Shop.PLAIN
    plan_start: datetime | None = None
    ignore: frozenset[str] = frozenset()  # of IGNORABLE


USUAL_TERMS = Terms()


class _Scale(NamedTuple):
    unit: str | None
    decimals: int
    factor: int  # from the instance's own unit to the scaled one


def pose(instance: Instance, terms: Terms = USUAL_TERMS) -> Instance:
    """It reads only the figures as the file has them, so a posed instance can be posed again."""
    objective, model = terms.objective, Model(terms.shop, terms.objective)
    setups, release = _setups(instance, terms), _release(instance, terms)
    due = _due(instance, terms)
    counting = [setups, release, due if objective.counts_lateness else None]
    scale = _scale_for(instance, [figures for figures in counting if figures is not None])
    if due is not None:
        due = np.round(due * scale.factor, 0 if objective.counts_lateness else _MOST_DECIMALS)
    if objective.is_weighted:
        weight, decimals = _weights(instance, terms)
        model = replace(model, weight=weight, weight_decimals=decimals)
    model = replace(
        model,
        setups=None if setups is None else _as_table(instance, _whole(setups, scale.factor)),
        release=None if release is None else _whole(release, scale.factor),
        due=due,
        plan_start=terms.plan_start,
    )
    posed = _rescaled(instance, scale, model)
    _check_offered(posed)
    return posed


def _setups(instance: Instance, terms: Terms) -> _Floats | None:
    if instance.setups is None or "setups" in terms.ignore:
        return None
    setups = _numbers(instance, "setups")
    is_by_pair_of_jobs = instance.families is None and setups.shape[1:] == (instance.n,) * 2
    if is_by_pair_of_jobs and instance.n > 1:
        setups = np.where(np.eye(instance.n, dtype=bool), 0, setups)  # no job follows itself
    if (setups < 0).any():
        raise InputError(f"{instance.name}: a setup is negative")
    setups = np.nan_to_num(setups)
    return setups if setups.any() else None


def _release(instance: Instance, terms: Terms) -> _Floats | None:
    if instance.release is None or "release" in terms.ignore:
        return None
    release = np.nan_to_num(_moments(instance, "release", terms))
    counts_from_it = terms.objective.is_sum and not terms.objective.counts_lateness
    matters = release.any() if counts_from_it else (release > 0).any()
    return release if matters else None


def _due(instance: Instance, terms: Terms) -> _Floats | None:
    if terms.objective.counts_lateness:
        _require(instance, "due", terms)
        return _due_moments(instance, terms)
    with suppress(InputError):  # they are only shown, so they are no reason to refuse
        return None if instance.due is None else _due_moments(instance, terms)
    return None


def _due_moments(instance: Instance, terms: Terms) -> _Floats:
    due, dates = _moments(instance, "due", terms), np.asarray(instance.due)
    if dates.dtype.kind == "M" and instance.unit:
        is_a_whole_day = dates == dates.astype("datetime64[D]")  # so the job is due by its end
        if is_a_whole_day.any() and not (is_a_whole_day | np.isnat(dates)).all():
            job = job_label(instance, int(is_a_whole_day.argmax()))
            warn(
                f"{instance.name}: job {job} is taken as due at the end of its day, as its date "
                "has no time, or 00:00; for the day's beginning, write 00:01."
            )
        due = due + is_a_whole_day * SECONDS_IN["d"] / SECONDS_IN[instance.unit]
    return np.where(np.isnan(due), np.inf, due)


def _weights(instance: Instance, terms: Terms) -> tuple[Numbers, int]:
    _require(instance, "weight", terms)
    weights = _numbers(instance, "weight")
    if len(faulty := np.flatnonzero(~(weights >= 0))):
        job = job_label(instance, int(faulty[0]))
        raise InputError(f"{instance.name}: job {job} needs a weight of 0 or more")
    exact = (d for d in range(_MOST_DECIMALS) if _are_whole(weights * 10**d))
    decimals = next(exact, _MOST_DECIMALS)
    return _whole(weights, 10**decimals), decimals


def _require(instance: Instance, name: str, terms: Terms) -> None:
    if getattr(instance, name) is None:
        title = "Due" if name == "due" else "Weight"
        raise InputError(
            f"{instance.name} has no {_NOUNS[name]}, which {terms.objective.noun} needs; "
            f"a file gives them in a column called {title}"
        )


def _moments(instance: Instance, name: str, terms: Terms) -> _Floats:
    """In the instance's own unit, from the start of the plan."""
    dates = np.asarray(getattr(instance, name))
    if dates.dtype.kind != "M":
        return _numbers(instance, name)
    fault = f"{instance.name}: its {_NOUNS[name]} are calendar dates, so give"
    if not terms.plan_start:
        raise InputError(f"{fault} --plan-start, as in '2027-01-04 06:00'{_or_ignore(name)}")
    if not instance.unit:
        raise InputError(f"{fault} the --unit of its times{_or_ignore(name)}")
    since = dates - np.datetime64(terms.plan_start)
    return np.asarray(since / np.timedelta64(SECONDS_IN[instance.unit], "s"))


def _numbers(instance: Instance, name: str) -> _Floats:
    figures = np.asarray(getattr(instance, name))
    if figures.dtype.kind not in "iuf":
        kinds = "numbers or as dates" if name in ("due", "release") else "numbers"
        raise InputError(
            f"{instance.name}: its {_NOUNS[name]} ({_sample(figures)}) could not all be read as "
            f"{kinds}; settle any warning about them, or mend them{_or_ignore(name)}"
        )
    if figures.shape not in _shapes(instance, name):
        raise InputError(f"{instance.name}: its {_NOUNS[name]} do not fit its jobs and machines")
    if (np.abs(figures) > _LARGEST_FIGURE).any():
        raise InputError(f"{instance.name}: its {_NOUNS[name]} are too large; use a larger unit")
    return figures if name == "setups" else figures.astype(float)  # setups are too many to copy


def _shapes(instance: Instance, name: str) -> list[tuple[int, ...]]:
    if name != "setups":
        return [(instance.n,)]
    size = instance.n if instance.families is None else np.asarray(instance.setups).shape[-1]
    fits = instance.families is None or instance.families.max() < size
    return list(product((1, instance.m), (1, size), (1, size))) if fits else []


def _sample(figures: NDArray[Any]) -> str:
    """Words before numbers, as those are what is wrong."""
    texts = dict.fromkeys(filter(None, map(str, figures.ravel())))
    odd_first = sorted(texts, key=lambda text: text[0].isdigit())
    return ", ".join(map(repr, odd_first[:2])) + ", …" * (len(texts) > 2)


def _or_ignore(name: str) -> str:
    return f", or leave them out with --ignore {name}" if name in IGNORABLE else ""


def _scale_for(instance: Instance, figures: list[_Floats]) -> _Scale:
    """The coarsest in which the times and these figures are all whole."""
    numbers = np.unique(np.concatenate([[], *map(_bearing_on_scale, figures)]))
    scales = list(_scales(instance))
    scale = next((s for s in scales if _are_whole(numbers * s.factor)), None)
    if not scale:
        scale = max(scales, key=lambda s: (s.unit == instance.unit, s.decimals))
        warn(f"{instance.name}: dates and setups are rounded to {scale.decimals} decimals.")
    if np.abs(numbers).max(initial=0) * scale.factor > _LARGEST_FIGURE:
        raise InputError(f"{instance.name}: its dates or setups have too many digits")
    return scale


def _bearing_on_scale(figures: _Floats) -> _Floats:
    """Those that decide the scale. Whole numbers fit any, so only their extremes matter."""
    if figures.dtype.kind == "f":
        return figures[np.isfinite(figures)]
    return np.array([figures.min(), figures.max()], float)


def _scales(instance: Instance) -> Iterator[_Scale]:
    """More decimals first, and then finer units: 20 minutes is no decimal number of hours."""
    own = SECONDS_IN.get(instance.unit or "", 0)
    finer = [(unit, own // s) for unit, s in reversed(SECONDS_IN.items()) if s < own]
    for unit, ratio in [(instance.unit, 1), *finer]:
        for decimals in range(instance.decimals, max(instance.decimals, _MOST_DECIMALS) + 1):
            yield _Scale(unit, decimals, ratio * 10**decimals)


def _are_whole(numbers: _Floats) -> bool:
    """But for the rounding of floats."""
    return bool(np.allclose(numbers, np.round(numbers), rtol=1e-14, atol=1e-9))


def _whole(numbers: _Floats, factor: int) -> Numbers:
    return np.round(numbers * np.int64(factor)).astype(np.int64, copy=False)


def _as_table(instance: Instance, setups: Numbers) -> Setups:
    """The first job has a setup only if setups do not depend on the job before."""
    kinds = np.arange(instance.n) if instance.families is None else instance.families
    _, rows, columns = setups.shape
    table = setups.astype(np.min_scalar_type(setups.max()))
    if rows > 1:
        table = np.pad(table, [(0, 0), (0, 1), (0, 0)])
    return Setups(table, np.append(kinds % rows, table.shape[1] - 1), kinds % columns)


def _rescaled(instance: Instance, scale: _Scale, model: Model) -> Instance:
    factor = scale.factor // 10**instance.decimals
    if factor == 1:
        return replace(instance, model=model)
    if instance.times.sum(dtype=float) * factor > MAX_TOTAL_TIME:
        raise InputError(f"{instance.name}: its dates or setups have too many decimals")
    ratio = scale.factor // 10**scale.decimals
    in_new_unit: dict[str, Any] = {
        name: figures * np.int64(ratio)
        for name in ("due", "release", "setups")
        if (figures := np.asarray(getattr(instance, name))).dtype.kind in "iuf"
    }
    times, (unit, decimals, _) = instance.times * factor, scale
    return replace(instance, times=times, decimals=decimals, unit=unit, model=model, **in_new_unit)


def _check_offered(instance: Instance) -> None:
    model, name, jobs = instance.model, instance.name, instance.n
    if model.is_classic:
        return
    if model.setups and model.shop is not Shop.PLAIN:
        raise InputError(
            f"{name} has setups, which go only with the plain shop; "
            f"leave out --shop {model.shop}, or give --ignore setups"
        )
    if model.shop is Shop.NO_WAIT and jobs > MOST_NO_WAIT_JOBS:
        raise InputError(
            f"{name} has {counted(jobs, 'job')}, and a no-wait shop takes {MOST_NO_WAIT_JOBS:,}"
        )
    setups = jobs * instance.m * float(model.setups.table.max()) if model.setups else 0
    span = instance.times.sum(dtype=float) + setups + model.earliest_starts(jobs).max()
    if model.objective.is_sum:
        origins = model.origins(jobs)
        span += np.abs(origins[origins < NEVER]).max(initial=0)
        span *= max(model.weights(jobs).sum(dtype=float), 1)
    if span > MAX_TOTAL_TIME:
        raise InputError(f"{name}: its {model.label} could pass 10^18; use a larger unit")
