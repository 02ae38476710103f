"""From the user's words (`taillard`, `ta051-ta060`, `50x20`, a path, `-`) to instances."""

import glob
import os
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fsrun import catalogue
from fsrun.catalogue import Entry, library
from fsrun.catalogue.sets import catalogue_entries, named_sets, yields_to_files
from fsrun.errors import InputError, nearest
from fsrun.notices import counted, listed, tell
from fsrun.problem.instance import Instance
from fsrun.problem.posing import USUAL_TERMS, Terms
from fsrun.reading.choices import Choices
from fsrun.reading.source import Source
from fsrun.system.text_files import read_stream

_SIZES_SHOWN = 4
_EXTRAS = {"setups": "setups", "release": "release dates"}
_STANDARD_INPUT = "standard input"
_NO_DATA = re.compile(r"(?i)\..*|~\$.*|thumbs\.db|(?:readme|licen[cs]e)(?:\.\w+)?|.*\.(?:toml|py)")


class _Summary(NamedTuple):
    name: str
    n: int
    m: int
    layout: str
    use_of_extras: str


def without_copies(instances: Iterable[Instance]) -> list[Instance]:
    """The first of each set of instances with the same fingerprint, under names that differ."""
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


def benchmarks_of(word: str, folder: Path = Path(), terms: Terms = USUAL_TERMS) -> list[Entry]:
    """The catalogue's entries that the word stands for, unless it is meant as a path."""
    is_a_path = yields_to_files(word) and glob.glob(word, root_dir=folder)  # noqa: PTH207 - Path's raises on odd patterns
    return [] if is_a_path else catalogue_entries(word, terms)


def instances_of(
    word: str, folder: Path, choices: Choices, terms: Terms | None = None
) -> Iterator[Instance]:
    """One at a time, as setups can be large. The user is told what the terms make of a file."""
    if entries := benchmarks_of(word, folder, terms or USUAL_TERMS):
        return map(library.load, entries)
    origin = _STANDARD_INPUT if _is_standard_input(word) else str(folder / expand_home(word))
    return _read_all(origin, sources_of(word, folder), choices, terms)


def read_path(path: Path, choices: Choices, terms: Terms | None) -> Iterator[Instance]:
    """Of a path, even if it is written like a name of the catalogue."""
    return _read_all(str(path), _sources_at(path, str(path.absolute())), choices, terms)


def _read_all(
    origin: str, sources: Iterable[Source], choices: Choices, terms: Terms | None
) -> Iterator[Instance]:
    from fsrun.reading.files import read  # slow to import, and the catalogue does without

    summaries = []
    for source in sources:
        for instance in read(source, choices, catalogue.name_of):
            extras = _use_of_extras(instance, terms)
            summaries.append(
                _Summary(instance.name, instance.n, instance.m, instance.layout, extras)
            )
            yield instance
    _tell_of(origin, summaries)


def _is_standard_input(word: str) -> bool:
    return word.partition("#")[0] == "-"


def sources_of(word: str, folder: Path) -> Iterator[Source]:
    if _is_standard_input(word):
        data = read_stream(sys.stdin.buffer, _STANDARD_INPUT)
        return iter([Source(data, "stdin", _STANDARD_INPUT, word[2:])])
    return _sources_at(folder / expand_home(word), word)


def _sources_at(path: Path, word: str) -> Iterator[Source]:
    """Of a file, of `FILE#PART`, of a folder or of a glob."""
    stem, _, part = path.name.rpartition("#")
    try:
        if path.is_dir():
            files = _files_in(path)
        elif path.exists():
            files = [path]
        elif stem and part and path.with_name(stem).is_file():
            return iter([Source.of_file(path.with_name(stem), part)])
        else:
            files = [file for file in sorted(path.parent.glob(path.name)) if file.is_file()]
        if not files:
            raise InputError(
                f"no instance or file {word!r}; did you mean {_suggest(word, path)!r}?"
            )
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return map(Source.of_file, files)


def _use_of_extras(instance: Instance, terms: Terms | None) -> str:
    """Sentences on its setups and release dates, which change the problem."""
    if not terms:
        return ""
    present = [name for name in _EXTRAS if getattr(instance, name) is not None]
    used = [_EXTRAS[name] for name in present if name not in terms.ignore]
    ignored = [noun for name, noun in _EXTRAS.items() if name in terms.ignore]
    fates = ((used, "used"), (ignored, "ignored"))
    return "".join(f" {listed(nouns).capitalize()} are {fate}." for nouns, fate in fates if nouns)


def _tell_of(origin: str, instances: list[_Summary]) -> None:
    """Say what was read, in a line for each layout."""
    groups: dict[tuple[str, str], list[_Summary]] = {}
    for instance in instances:
        in_short = re.split(", the same as|;", instance.layout)[0]
        layout = instance.layout if len(instances) == 1 else in_short
        groups.setdefault((layout, instance.use_of_extras), []).append(instance)
    for (layout, use_of_extras), group in groups.items():
        contents = _sizes_of(group)
        if len(group) > 1:
            contents = f"{counted(len(group), 'instance')} from {group[0].name} on, {contents}"
        elif len(instances) > 1:
            contents = f"{group[0].name}, {contents}"
        tell(f"Read {origin}: {contents} ({layout}).{use_of_extras}")


def _sizes_of(instances: list[_Summary]) -> str:
    (jobs, machines), *others = dict.fromkeys((instance.n, instance.m) for instance in instances)
    sizes = [f"{counted(jobs, 'job')} × {counted(machines, 'machine')}"]
    sizes += [f"{n} × {m}" for n, m in others]
    return ", ".join(sizes if len(sizes) <= _SIZES_SHOWN else [*sizes[:_SIZES_SHOWN], "…"])


def _files_in(folder: Path) -> list[Path]:
    files = sorted(p for p in folder.iterdir() if p.is_file() and not _NO_DATA.fullmatch(p.name))
    if not files:
        raise InputError(f"{folder}: this folder holds no instance files")
    return files


def _suggest(word: str, path: Path) -> str:
    if numbers := re.fullmatch(r"(?:tai?)?(\d{1,9})(?:-(?:tai?)?(\d{1,9}))?", word.lower()):
        entries = named_sets()["taillard"]
        ends = (min(max(int(number), 1), len(entries)) for number in numbers.groups() if number)
        return "-".join(entries[end - 1].name for end in ends)
    siblings = path.parent.iterdir() if path.parent.is_dir() else ()
    return nearest(word, [*named_sets(), *(str(Path(word).parent / p.name) for p in siblings)])
