"""What a file of solutions says about the problem that they solve."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from fsrun.problem.model import Model, Objective, Shop
from fsrun.problem.posing import IGNORABLE, Terms


class Stated(NamedTuple):
    """None for what it leaves open."""

    objective: Objective | None = None
    shop: Shop | None = None
    extras: frozenset[str] | None = None  # those of IGNORABLE that count

    @property
    def is_whole(self) -> bool:
        return None not in self

    def fits(self, model: Model) -> bool:
        actual = model.objective, model.shop, frozenset(extras_of(model))
        return all(said in (None, fact) for said, fact in zip(self, actual, strict=True))

    def over(self, terms: Terms) -> Terms:
        return replace(
            terms,
            objective=self.objective or terms.objective,
            shop=self.shop or terms.shop,
            ignore=terms.ignore if self.extras is None else frozenset(IGNORABLE) - self.extras,
        )


UNSTATED = Stated()
PLAIN_MAKESPAN = Stated(Objective.MAKESPAN, Shop.PLAIN, frozenset())


def extras_of(model: Model) -> list[str]:
    """As `--ignore` calls them."""
    return ["setups"] * bool(model.setups) + ["release"] * (model.release is not None)


@lru_cache(maxsize=2**8)
def stated_by(problem: str, objective: str, shop: str) -> Stated:
    """From the columns of these names. The first is a `Model.label`, or much like one."""
    stated = Stated(_objective_in(objective), _shop_in(shop))
    if not (labelled := _objective_in(problem)):
        return stated._replace(shop=stated.shop or _shop_in(problem))
    extras = frozenset(extra for extra in IGNORABLE if extra.rstrip("s") in problem.lower())
    return Stated(
        stated.objective or labelled, stated.shop or _shop_in(problem) or Shop.PLAIN, extras
    )


def _objective_in(text: str) -> Objective | None:
    return max((o for o in Objective if _letters(o) in _letters(text)), key=len, default=None)


def _shop_in(text: str) -> Shop | None:
    return next((shop for shop in Shop if _letters(shop) in _letters(text)), None)


def _letters(text: str) -> str:
    return re.sub("[^a-z]", "", text.lower())
