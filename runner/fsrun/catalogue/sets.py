"""The names that stand for several of the catalogue's instances, such as `50x20` or `vrf-open`."""

import fnmatch
from collections.abc import Iterator
from functools import cache

from fsrun import catalogue
from fsrun.catalogue import COLLECTIONS, Entry
from fsrun.errors import InputError
from fsrun.problem.model import Model
from fsrun.problem.posing import USUAL_TERMS, Terms

_LARGE_VRF = 100  # jobs
# Only a word that begins so reaches these collections. Thus `*` and `*_1` stay the classic ones.
_COLLECTION_BY_PREFIX = {"sdst": "sdst", "vallada": "vallada", "i_": "vallada"}


def named_sets() -> dict[str, list[Entry]]:
    """Every name and set. An open one has the members that it has for the plain makespan."""
    collections = (*COLLECTIONS, *dict.fromkeys(_COLLECTION_BY_PREFIX.values()))
    return _sets(collections, USUAL_TERMS)


def catalogue_entries(word: str, terms: Terms = USUAL_TERMS) -> list[Entry]:
    """The entries that a name, set, range or glob stands for. Empty for any other word.

    Each has the problem that its instance was made for. The terms decide only what is open.
    """
    word = word.lower().replace("×", "x")
    if (entry := catalogue.named(word)) and entry.name.lower() == word:
        return [entry]  # without parsing the other tables
    collections = _collections_for(word)
    if collections == ("vallada",):
        word = word.replace("_0.", "_0,")
    entries = catalogue.entries(collections)
    names = [entry.name.lower() for entry in entries]
    first, _, last = word.partition("-")
    if first in names and last in names:
        if names.index(first) > names.index(last):
            raise InputError(f"the range {word!r} runs backwards; did you mean '{last}-{first}'?")
        return entries[names.index(first) : names.index(last) + 1]
    if members := _sets(collections, terms if word.endswith("open") else None).get(word):
        return members
    return [entry for entry in entries if fnmatch.fnmatchcase(entry.name.lower(), word)]


def yields_to_files(word: str) -> bool:
    """A path such as `vallada` or `I_*` named files before it named instances, and still does."""
    return _collections_for(word.lower()) != COLLECTIONS


def published(entry: Entry, terms: Terms) -> Entry | None:
    """The values for the entry's instance on these terms, found without making the instance."""
    name, problem = entry.name, Model(terms.shop, terms.objective).label
    if entry.longest_setup and "setups" in terms.ignore:
        name = name.partition("_")[2]  # what is left is Taillard's instance
    elif entry.longest_setup:
        problem += " with setups"
    return entry if problem == entry.problem else catalogue.named(name, problem)


def _collections_for(word: str) -> tuple[str, ...]:
    reached = (name for prefix, name in _COLLECTION_BY_PREFIX.items() if word.startswith(prefix))
    return tuple(reached) or COLLECTIONS


@cache
def _sets(collections: tuple[str, ...], terms: Terms | None) -> dict[str, list[Entry]]:
    """Without terms, it leaves out the open ones, which take longer to find."""
    sets: dict[str, list[Entry]] = {}
    for entry in catalogue.entries(collections):
        groups = list(_groups(entry))
        if terms and _is_open(entry, terms):
            groups += [f"{group}-open" for group in groups]
        if entry.collection == "taillard":
            groups.append(f"{entry.n}x{entry.m}")
        for name in (entry.name, *groups):
            sets.setdefault(name, []).append(entry)
    return sets | {"open": sets.get("taillard-open", [])}


def _is_open(entry: Entry, terms: Terms) -> bool:
    values = published(entry, terms)
    return not values or values.status == catalogue.OPEN


def _groups(entry: Entry) -> Iterator[str]:
    yield entry.collection
    if entry.collection == "vrf":
        yield "vrf-large" if entry.n >= _LARGE_VRF else "vrf-small"
    if entry.collection == "sdst":
        yield entry.name.lower().partition("_")[0]
