"""The grammar of variant names, the built-in names, and the sets and globs that select them."""

import fnmatch
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from fsrun.errors import InputError, nearest
from fsrun.solvers.auto import Auto
from fsrun.solvers.beam import Beam
from fsrun.solvers.exact import Exact
from fsrun.solvers.greedy import Greedy
from fsrun.solvers.parameters import apply_settings, spell, split_settings, values_of
from fsrun.solvers.tabu import Tabu
from fsrun.solvers.variants import Search, Variant, start_named

STARTS = ("neh", "neh-maxfirst", "neh-maxlast", "mneh500", "mneh1000")
THESIS = (  # its Table 15
    *(f"{k}m" for k in range(1, 7)),
    *(f"{k}e" for k in (*range(5, 16), 20, 25, 50)),
    *("6xe", "v1", "v2", "v3", "v4"),
    *(f"{a}m{b}e{c}p" for a, b, c in product((1, 2), (7, 11, 12), (25, 50))),
    *(f"{k}dp" for k in (5, 7, 11, 12, 15, 20, 25)),
    *(f"{k}jdp" for k in (7, 11, 15, 20)),
    *(f"{a}m{b}e{c}pdp" for a, b, c in product((1, 2), (11, 12), (25, 50))),
    *(f"{k}dp{x}p" for k, x in product((11, 15), (2, 3, 5))),
    *(f"dpztdp{x}" for x in (2, 3, 5)),
)
_MODERN: dict[str, Search] = {"ig": Greedy(), "beam": Beam(), "auto": Auto(), "exact": Exact()}
_GENERAL: dict[str, Search] = {"tabu": Tabu(), **_MODERN}  # those that take parameters
NAMES = (*STARTS, *THESIS, *_GENERAL)
# A set keeps its members, whatever is added, so that a command keeps its meaning.
SETS = {"all": (*STARTS, *THESIS, "ig", "beam", "auto"), "starts": STARTS, "thesis": THESIS}

_Others = Callable[[], list[str]]
"""Gives more names to suggest for a misspelt one."""


def _varying(per_machine: int, short_tenure: int, percent: int) -> Tabu:
    return Tabu(per_machine, "machines", short_tenure, percent)


# No leading zeros, so that a variant has one spelling in the results.
_NUMBER, _PERCENT = r"(0|[1-9][0-9]{0,3})", r"(100|[1-9]?[0-9])"
_SEARCHES: dict[str, Callable[..., Tabu]] = {
    f"{_NUMBER}e": Tabu,
    f"{_NUMBER}m": lambda k: Tabu(k, "machines"),
    "6xe": lambda: Tabu(6, "jobs"),
    "v1": lambda: Tabu(11),
    "v2": lambda: Tabu(11, iterations=500),
    "v3": lambda: Tabu(11, iterations=500, start="neh-maxfirst"),
    "v4": lambda: Tabu(11, start="neh-maxfirst"),
    f"{_NUMBER}m{_NUMBER}e{_PERCENT}p": _varying,
    f"{_NUMBER}dp": lambda k: Tabu(k, reach="dp"),
    f"{_NUMBER}jdp": lambda k: Tabu(k, reach="jdp"),
    f"{_NUMBER}m{_NUMBER}e{_PERCENT}pdp": lambda a, b, c: replace(_varying(a, b, c), reach="dp"),
    f"{_NUMBER}dp{_NUMBER}p": lambda k, x: Tabu(k, reach="dp", extra_steps=x),
    f"dpztdp{_NUMBER}": lambda x: replace(_varying(1, 12, 50), reach="dp", extra_steps=x),
}


def parse_variant(word: str, others: _Others = list) -> Variant:
    name = word.lower()
    if bracketed := re.fullmatch(r"([^\[]+)\[(.*)\]", name):
        plain = parse_variant(bracketed[1].strip(), others)
        return with_settings(plain, split_settings(plain.name, bracketed[2]))
    if name in _GENERAL:
        return _searching(name, _GENERAL[name])
    if start := start_named(name):
        return Variant(name, start)
    for form, build in _SEARCHES.items():
        if match := re.fullmatch(form, name):
            return _searching(name, build(*map(int, match.groups())))
    suggestion = nearest(name, [*SETS, *NAMES, *others()])
    raise InputError(f"unknown variant {word!r}; did you mean {suggestion!r}?")


def _searching(name: str, search: Search) -> Variant:
    return Variant(name, start_named(search.start if isinstance(search, Tabu) else "neh"), search)


def parameters_of(variant: Variant) -> dict[str, Any]:
    """Their values. A name of the thesis stands for one setting, so it has none."""
    return values_of(variant.search) if variant.plain_name in _GENERAL else {}


def with_settings(variant: Variant, settings: Mapping[str, object]) -> Variant:
    name = variant.plain_name
    if not parameters_of(variant):
        form = general_form(variant)
        raise InputError(f"{name} takes no parameters{f'; write it as {form}' if form else ''}")
    search = apply_settings(name, variant.search, settings)
    return _searching(spell(name, search), search)


def general_form(variant: Variant) -> str:
    """Of a thesis's search, such as `tabu[tenure=7,reach=dp]` for `7dp`. Empty for others."""
    return spell("tabu", variant.search) if isinstance(variant.search, Tabu) else ""


def is_built_in(name: str) -> bool:
    """Whether an own solver may not be called so. It may take a newer name, as `tabu` is."""
    name = name.lower()
    forms = [*_SEARCHES, r"mneh[0-9]+"]
    return name in (*SETS, *SETS["all"]) or any(re.fullmatch(form, name) for form in forms)


def select_variants(words: Iterable[str], others: _Others = list) -> list[Variant]:
    """The variants that these names, globs and sets stand for, in order and each once."""
    variants = (parse_variant(name, others) for word in words for name in _expand(word))
    return list(dict.fromkeys(variants))


def _expand(word: str) -> Iterable[str]:
    name = word.lower()
    if "=" in name:  # its brackets are no glob
        return [word]
    return SETS.get(name) or fnmatch.filter(SETS["all"], name) or [word]
