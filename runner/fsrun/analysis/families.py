"""Variants fall into a few families, and a family keeps its colour in every figure."""

import re
from typing import NamedTuple


class Family(NamedTuple):
    name: str
    colour: str  # told apart with any colour vision, together with the marker
    marker: str
    form: str  # a pattern of its names; the first family that fits counts


MODERN = Family("ig, beam, auto", "#d55e00", "*", r"(?:ig|beam|auto)(?:\[.*\])?")
STARTS = Family("NEH starts", "#777777", "v", r"neh(?:-max(?:first|last))?|mneh\d+")
OWN = Family("your own", "#cc2fa0", "P", r"(?s).*")
FAMILIES = (
    MODERN,
    Family("branch and bound", "#000000", "X", r"exact(?:\[.*\])?"),
    Family("tabu, steady tenure", "#0072b2", "o", r"\d+(?:e|m|xe)|v[1-4]"),
    Family("tabu, varying tenure", "#56b4e9", "D", r"\d+m\d+e\d+p"),
    Family("tabu, extra steps", "#009e73", "^", r"\d+dp\d+p|dpztdp\d+"),
    Family("tabu, longer moves", "#e69f00", "s", r"\d+j?dp|\d+m\d+e\d+pdp"),
    Family("tabu, any setting", "#5d3a9b", "h", r"tabu(?:\[.*\])?"),
    STARTS,
    OWN,
)


def family_of(variant: str) -> Family:
    return next(family for family in FAMILIES if re.fullmatch(family.form, variant))
