"""From the user's words (`taillard`, `ta051-ta060`, `50x20`, a path, `-`) to instances."""

import fnmatch
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from fsrun.errors import InputError, nearest
from fsrun.problem import catalogue, library
from fsrun.problem.catalogue import Entry
from fsrun.problem.instance import Instance
from fsrun.problem.reading import read_file, read_standard_input

_LARGE_VRF = 100  # jobs


def select_instances(words: Iterable[str], folder: Path = Path()) -> list[Instance]:
    """The named instances in order. Relative paths start from `folder`."""
    return [instance for word in dict.fromkeys(words) for instance in _select(word, folder)]


def without_copies(instances: Iterable[Instance]) -> list[Instance]:
    """The first of each set of instances with the same times, under names that differ."""
    originals: dict[str, Instance] = {}
    names: set[str] = set()
    for instance in instances:
        if instance.fingerprint not in originals:
            if instance.name in names:
                instance = replace(instance, name=f"{instance.name}-{instance.fingerprint[:6]}")
            originals[instance.fingerprint] = instance
            names.add(instance.name)
    return list(originals.values())


def expand_home(path: str) -> Path:
    """Shells leave `~` alone after a comma, and nothing expands it in a config file."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 - Path's version raises on "~typo"


def _select(word: str, folder: Path) -> list[Instance]:
    if word == "-":
        return [read_standard_input()]
    if entries := catalogue_entries(word):
        return [library.load(entry) for entry in entries]
    path = folder / expand_home(word)
    try:
        if path.is_dir():
            return [read_file(file) for file in _files_in(path)]
        if path.exists():
            return [read_file(path)]
        raise InputError(f"no instance or file {word!r}; did you mean {_suggest(word, path)!r}?")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


@cache
def _named_sets() -> dict[str, list[Entry]]:
    sets: dict[str, list[Entry]] = {}
    for entry in catalogue.entries():
        groups = [entry.collection]
        if entry.collection == "vrf":
            groups.append("vrf-large" if entry.n >= _LARGE_VRF else "vrf-small")
        if entry.status == catalogue.OPEN:
            groups += [f"{group}-open" for group in groups]
        if entry.collection == "taillard":
            groups.append(f"{entry.n}x{entry.m}")
        for name in (entry.name, *groups):
            sets.setdefault(name, []).append(entry)
    return sets | {"open": sets["taillard-open"]}


def catalogue_entries(word: str) -> list[Entry]:
    """The entries that a name, set, range or glob stands for. None for any other word."""
    word, entries = word.lower().replace("×", "x"), catalogue.entries()
    names = [entry.name.lower() for entry in entries]
    first, _, last = word.partition("-")
    if first in names and last in names:
        if names.index(first) > names.index(last):
            raise InputError(f"the range {word!r} runs backwards; did you mean '{last}-{first}'?")
        return entries[names.index(first) : names.index(last) + 1]
    return _named_sets().get(word) or [
        entry for entry, name in zip(entries, names, strict=True) if fnmatch.fnmatchcase(name, word)
    ]


def _files_in(folder: Path) -> list[Path]:
    files = sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith("."))
    if not files:
        raise InputError(f"{folder}: this folder holds no files")
    return files


def _suggest(word: str, path: Path) -> str:
    if numbers := re.fullmatch(r"(?:tai?)?(\d{1,9})(?:-(?:tai?)?(\d{1,9}))?", word.lower()):
        entries = _named_sets()["taillard"]
        ends = (min(max(int(number), 1), len(entries)) for number in numbers.groups() if number)
        return "-".join(entries[end - 1].name for end in ends)
    siblings = path.parent.iterdir() if path.parent.is_dir() else ()
    return nearest(word, [*_named_sets(), *(str(Path(word).parent / p.name) for p in siblings)])
