"""What several commands read from the command line."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from fsrun.cli.terminal import counted, note
from fsrun.errors import InputError
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.problem.selection import select_instances, without_copies
from fsrun.results.claims import best_starts, read_claims

Words = str | Sequence[str]
"""Text with commas, or items that are already apart."""

_MAX_SEED = 2**63 - 1
_COMMA = r",(?![^\[\]]*\])"  # but not one between parameters, as in ig[d=4,t=0.5]
_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


def split_list(words: Words, what: str) -> list[str]:
    items = [
        item.strip() for item in (re.split(_COMMA, words) if isinstance(words, str) else words)
    ]
    if not any(items):
        raise InputError(f"the list of {what} is empty")
    return [item for item in items if item]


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


def check_seed(seed: int) -> int:
    if not 0 <= seed <= _MAX_SEED:
        raise InputError(f"a seed must be from 0 to 2^63 − 1, not {seed}")
    return seed


def check_workers(workers: int) -> int:
    if workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    return workers


def parse_duration(text: str | None) -> float:
    if text is None:
        return math.inf
    part = r"([0-9]{1,9}(?:\.[0-9]+)?)([smhd]|$)"
    parts = re.findall(part, text) if re.fullmatch(f"(?:{part})+", text) else []
    seconds = sum(float(number) * _SECONDS[unit] for number, unit in parts)
    if not seconds:
        raise InputError(f"bad duration {text!r}; write it as 90s, 30m or 1h30m")
    return seconds


def unique_instances(words: Words, folder: Path = Path()) -> list[Instance]:
    named = select_instances(split_list(words, "instances"), folder)
    instances = without_copies(named)
    if repeats := len(named) - len(instances):
        note(f"Skipping {counted(repeats, 'instance')} with the same times as an earlier one.")
    return instances


def given_starts(path: Path | None, instances: list[Instance]) -> dict[str, Given]:
    if not path:
        return {}
    given = best_starts(read_claims(path), instances)
    if not given:
        raise InputError(f"{path} has no solution for any of these instances")
    if absent := [instance.name for instance in instances if instance.fingerprint not in given]:
        which = f"{counted(len(absent), 'instance')}, such as {absent[0]}"
        note(f"{path} has no solution for {which}; those start from scratch.")
    return given
