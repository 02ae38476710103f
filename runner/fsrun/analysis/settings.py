"""Variants seen as settings of one solver's parameters."""

import math
import re
from typing import NamedTuple

from fsrun.analysis.study import Study
from fsrun.errors import InputError
from fsrun.solvers.names import parameters_of, parse_variant

_UNSET = "default"  # an own solver's, whose value no stored run tells
_BRACKETED = re.compile(r"(.+?)\[([^\[\]]*=[^\[\]]*)\]")

Setting = dict[str, str]


class Settings(NamedTuple):
    """All of one solver's, each with a value for every parameter."""

    solver: str
    by_variant: dict[int, Setting]  # by the variant's place in the study
    defaults: Setting

    def levels(self, parameter: str) -> list[str]:
        return sorted({setting[parameter] for setting in self.by_variant.values()}, key=_order)

    @property
    def varied(self) -> list[str]:
        return [parameter for parameter in self.defaults if len(self.levels(parameter)) > 1]


def settings_in(study: Study) -> list[Settings]:
    """Of each solver that has several. Two revisions of a built-in one count as two solvers."""
    groups: dict[tuple[str, str | None], dict[int, Setting]] = {}
    for place, name in enumerate(study.variants):
        solver, given = solver_and_setting(name)
        groups.setdefault((solver, study.revision_of(place)), {})[place] = given
    found = []
    for (solver, revision), members in groups.items():
        if len(members) > 1:
            defaults = _built_in_defaults(solver) if revision is not None else {}
            named = sorted({key for given in members.values() for key in given} - defaults.keys())
            defaults |= dict.fromkeys(named, _UNSET)
            complete = {place: defaults | given for place, given in members.items()}
            found.append(Settings(solver, complete, defaults))
    return found


def solver_and_setting(name: str) -> tuple[str, Setting]:
    if not (match := _BRACKETED.fullmatch(name)):
        return name, {}
    pairs = (setting.partition("=") for setting in match[2].split(","))
    return match[1], {key: value for key, _, value in pairs}


def _built_in_defaults(solver: str) -> Setting:
    try:
        return {key: str(value) for key, value in parameters_of(parse_variant(solver)).items()}
    except InputError:  # a later release wrote these runs
        return {}


def _order(level: str) -> tuple[bool, float, str]:
    """Numbers by size, and then words."""
    is_number = re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d+)?", level)
    return level != _UNSET, float(level) if is_number else math.inf, level
