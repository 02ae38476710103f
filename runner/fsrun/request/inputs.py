"""Lists, numbers and instances as the user gives them."""

import math
import operator
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from fsrun import catalogue
from fsrun.errors import InputError
from fsrun.notices import counted, tell, warn
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.problem.posing import USUAL_TERMS, Terms, pose
from fsrun.reading.choices import NO_CHOICES, Choices
from fsrun.request.selection import (
    benchmarks_of,
    expand_home,
    instances_of,
    read_path,
    without_copies,
)
from fsrun.solvers.budget import Budget
from fsrun.system.machine import usable_cpus

Words = str | Sequence[str]
"""Text with commas, or items that are already apart."""
InstanceLike = Instance | str | os.PathLike[str] | ArrayLike

_Item = TypeVar("_Item")
_NO_SETUPS = "none"  # so that the reader gets past those that it cannot understand
_MAX_SEED = 2**63 - 1
_COMMA = r",(?![^\[\]]*\])"  # but not one between parameters, as in ig[d=4,t=0.5]
# The tardiness benchmark has decimal commas in its names, as in I_0,2_0,6_50_10_1, and so do
# the ranges, globs and files of them.
_LIKE_A_TARDINESS_NAME = re.compile(r"(?i)\s*(?:.*[/\\#])?(?:i[_*?]|[*?])")
_DECIMAL_COMMA = re.compile(r"(?<=_0),(?:\d(?![\dx×])|[?*\[])|(?<=[?*]),[\d?][_?*]")
_TIME_SPAN = r"([0-9]{1,9}(?:\.[0-9]+)?|\.[0-9]+)(ms|[smhd]|$)"
_SECONDS: dict[str, Decimal | int] = {
    "ms": Decimal("0.001"), "": 1, "s": 1, "m": 60, "h": 3600, "d": 86400
}  # fmt: skip


def split_list(words: str | Sequence[_Item], what: str) -> list[str | _Item]:
    split = _split_instances if what == "instances" else re.compile(_COMMA).split
    pieces: Sequence[str | _Item] = split(words) if isinstance(words, str) else words
    items = [item.strip() if isinstance(item, str) else item for item in pieces]
    items = [item for item in items if not isinstance(item, str) or item]
    if not items:
        raise InputError(f"the list of {what} is empty")
    return items


def as_list(value: Any) -> Any:
    """Text stays text, to be split at its commas. One thing of another kind becomes a list."""
    if isinstance(value, str):
        return value
    is_table = getattr(value, "ndim", 0) == 2 or hasattr(value, "columns")
    if is_table or not isinstance(value, Iterable):
        return [value]
    items = list(value)
    return [items] if items and _is_row_of_times(items[0]) else items


def _is_row_of_times(item: object) -> bool:
    if isinstance(item, str) or not isinstance(item, Sequence):
        return False
    return not any(isinstance(cell, Iterable) for cell in item)


def _split_instances(text: str) -> list[str]:
    names, start = [], 0
    for comma in (match.start() for match in re.finditer(_COMMA, text)):
        name = text[start:comma]
        if not (_LIKE_A_TARDINESS_NAME.match(name) and _DECIMAL_COMMA.match(text, comma)):
            names.append(name)
            start = comma + 1
    return [*names, text[start:]]


def parse_seeds(words: Words, most: int) -> list[int]:
    seeds: dict[int, None] = {}
    for word in split_list(words, "seeds"):
        ends = re.fullmatch(r"([0-9]{1,19})(?:-([0-9]{1,19}))?", word)
        if not ends:
            raise InputError(f"bad seeds {word!r}; write them as 0, 0-9 or 1,5")
        first, last = check_seed(int(ends[1])), check_seed(int(ends[2] or ends[1]))
        if first > last:
            raise InputError(f"the range {word!r} runs backwards; did you mean '{last}-{first}'?")
        if len(seeds) + last - first >= most:
            raise InputError(f"seeds {word!r} make more than the limit of {most:,} tasks")
        seeds.update(dict.fromkeys(range(first, last + 1)))
    return list(seeds)


def seed_words(seeds: int | str | Iterable[int]) -> Words:
    return seeds if isinstance(seeds, str) else [str(check_seed(seed)) for seed in as_list(seeds)]


def check_seed(seed: int) -> int:
    if not hasattr(seed, "__index__") or not 0 <= seed <= _MAX_SEED:
        raise InputError(f"a seed must be from 0 to 2^63 − 1, not {seed!r}")
    return operator.index(seed)


def check_workers(workers: int | None) -> int | None:
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    return workers


def check_room(workers: int, budget: Budget) -> None:
    """For workers on this machine."""
    if workers <= (cpus := usable_cpus()):
        return
    crowding = f"{workers} workers share {counted(cpus, 'CPU')}, so"
    if budget.is_timed and budget.clock == "wall":
        cure = f"give --workers {cpus}, or for a sweep --clock cpu"
        warn(f"{crowding} each run gets only a part of its time limit; {cure}.")
    else:
        tell(f"{crowding} times will mislead.")


def parse_budget(
    iterations: int | None,
    time_limit: float | str | None,
    time_factor: float | None,
    clock: str | None = None,
) -> Budget:
    seconds = parse_seconds(time_limit)
    return Budget(iterations, seconds, time_factor, "wall" if clock is None else clock)


def parse_duration(text: str | None) -> float:
    if text is None:
        return math.inf
    if not (seconds := _seconds_in(text)):
        raise InputError(f"bad duration {text!r}; write it as 90s, 30m or 1h30m")
    return seconds


def parse_seconds(given: float | str | None, what: str = "time limit") -> float | None:
    """A number, or text as for a duration. Its taker checks the range."""
    if not isinstance(given, str):
        return given
    with suppress(ValueError):
        return float(given)
    if (seconds := _seconds_in(given)) is None:
        raise InputError(f"bad {what} {given!r}; write it as 0.5, 200ms, 5s, 2m or 1h30m")
    return seconds


def _seconds_in(text: str) -> float | None:
    """Summed exactly, so that 0.03m is the same budget as 1.8."""
    if not re.fullmatch(f"(?:{_TIME_SPAN})+", text):
        return None
    spans = re.findall(_TIME_SPAN, text)
    return float(sum(Decimal(number) * _SECONDS[unit] for number, unit in spans))


def named_instances(
    words: str | Sequence[InstanceLike], choices: Choices = NO_CHOICES, terms: Terms | None = None
) -> list[Instance]:
    """As they are read, for the caller to pose on the `terms`."""
    return list(_each_instance(words, Path(), choices, terms))


def posed_instances(
    words: str | Sequence[InstanceLike],
    folder: Path = Path(),
    choices: Choices = NO_CHOICES,
    terms: Terms = USUAL_TERMS,
) -> list[Instance]:
    return [posed_for_good(one, terms) for one in _each_instance(words, folder, choices, terms)]


def posed_for_good(instance: Instance, terms: Terms) -> Instance:
    """Only its model keeps the setups, which can be large, so it cannot be posed again."""
    return replace(pose(instance, terms), setups=None)


def instance_words(text: str, folder: Path = Path()) -> list[str]:
    """Split at its commas, unless they are in a file's name."""
    paths = (folder / expand_home(name) for name in (text, text.rpartition("#")[0]) if "," in name)
    return [text] if any(map(os.path.exists, paths)) else split_list(text, "instances")


def _each_instance(
    words: str | Sequence[InstanceLike], folder: Path, choices: Choices, terms: Terms | None
) -> Iterator[Instance]:
    items = (
        instance_words(words, folder) if isinstance(words, str) else split_list(words, "instances")
    )
    check_choices_apply(items, choices, folder)
    if terms and "setups" in terms.ignore:
        choices = replace(choices, setups=_NO_SETUPS)
    seen: set[str] = set()
    for item in items:
        if isinstance(item, str):
            if item not in seen:
                yield from instances_of(item, folder, choices, terms)
            seen.add(item)
        elif isinstance(item, os.PathLike):
            yield from read_path(Path(item), choices, terms)
        elif isinstance(item, Instance):
            yield item
        else:
            from fsrun.reading.arrays import from_array  # slow to import

            yield from_array(item, choices, catalogue.name_of)


def check_choices_apply(items: Sequence[object], choices: Choices, folder: Path = Path()) -> None:
    """Else they would be passed over in silence, and another shop solved than was meant."""

    def is_a_file(item: object) -> bool:
        if isinstance(item, str):
            return not benchmarks_of(item, folder)
        return isinstance(item, os.PathLike) or hasattr(item, "columns")

    if (given := choices.given - {"rows"}) and not any(map(is_a_file, items)):
        raise InputError(f"--{min(given)} tells how to read an instance file, but none is given")


def unique_instances(
    words: str | Sequence[InstanceLike],
    folder: Path = Path(),
    choices: Choices = NO_CHOICES,
    terms: Terms = USUAL_TERMS,
) -> list[Instance]:
    named = posed_instances(words, folder, choices, terms)
    instances = without_copies(named)
    if repeats := len(named) - len(instances):
        warn(f"Skipping {counted(repeats, 'instance')} with the same times as an earlier one.")
    return instances


def given_starts(path: Path | None, instances: list[Instance]) -> dict[str, Given]:
    if not path:
        return {}
    from fsrun.results.claim_files import read_claims  # these two are slow to import
    from fsrun.results.starts import best_starts

    given = best_starts(read_claims(path), instances, borrows=True)
    if not given:
        raise InputError(f"{path} has no solution for any of these instances")
    if absent := [instance.name for instance in instances if instance.fingerprint not in given]:
        which = f"{counted(len(absent), 'instance')}, such as {absent[0]}"
        warn(f"{path} has no solution for {which}; those start without one.")
    return given
