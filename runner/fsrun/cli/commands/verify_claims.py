"""The part of `fsrun verify` that judges each solution, and the bound that comes with it."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from fsrun.catalogue import Entry
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance, value_decimals
from fsrun.problem.model import Shop
from fsrun.problem.units import as_text
from fsrun.request.claimed import InstanceFinder, NotAtHandError
from fsrun.results.claims import LAST_END, Claim
from fsrun.results.refuting import value_below

INVALID, UNCHECKED = "INVALID", "unchecked"


@dataclass
class Check:
    name: str
    instance: Instance | None = None
    solution: Given | None = None
    fault: str = ""  # begins with INVALID or UNCHECKED
    found_by: str = ""
    lower_bound: int = 0  # that it claims

    def shown(self, value: int) -> str:
        return as_text(value, self.decimals)

    @property
    def decimals(self) -> int:
        return value_decimals(self.instance) if self.instance else 0


def check_claim(claim: Claim, finder: InstanceFinder) -> Check:
    try:
        instance = finder.instance_of(claim)
    except NotAtHandError as cure:
        return Check(claim.name, fault=f"{UNCHECKED}: {cure}")
    try:
        solution = claim.check(instance)
        bound = claim.lower_bound(instance, solution.value)
    except ValueError as error:
        is_schedule = bool(claim.figures.text(LAST_END))  # which does not name its shop
        may_be_no_wait = is_schedule and instance.model.shop is Shop.PLAIN and "Cmax" in str(error)
        hint = "; for a no-wait schedule, give --shop no-wait" if may_be_no_wait else ""
        return Check(instance.name, instance, fault=f"{INVALID}: {error}{hint}")
    return Check(instance.name, instance, solution, found_by=claim.found_by, lower_bound=bound)


def best_solutions(checks: Iterable[Check]) -> dict[str, Given]:
    """By fingerprint."""
    best: dict[str, Given] = {}
    for check in checks:
        if check.instance and check.solution:
            earlier = best.setdefault(check.instance.fingerprint, check.solution)
            if check.solution.value < earlier.value:
                best[check.instance.fingerprint] = check.solution
    return best


def doubt_lower_bounds(checks: list[Check], published: Mapping[str, Entry], seconds: float) -> None:
    """Fault those above a value that an order has, or that is published."""
    best, deadline = best_solutions(checks), time.monotonic() + seconds

    @cache
    def refuting_value(instance: Instance, bound: int) -> int | None:
        at_hand, entry = best[instance.fingerprint], published.get(instance.fingerprint)
        if at_hand.value < bound:
            return at_hand.value
        if bound <= max(instance.lower_bound, (entry and entry.lb_best) or 0):
            return None
        return value_below(bound, instance, at_hand.permutation, deadline)

    for check in checks:
        if not (check.instance and check.lower_bound):
            continue
        entry = published.get(check.instance.fingerprint)
        claim = f"claims that no order is below {check.shown(check.lower_bound)}"
        if (value := refuting_value(check.instance, check.lower_bound)) is not None:
            check.fault = f"{INVALID}: {claim}, but one gives {check.shown(value)}"
        elif entry and entry.ub_best < check.lower_bound:
            check.fault = (
                f"{INVALID}: {claim}, but {entry.ub_source} has {check.shown(entry.ub_best)}"
            )
