"""The best solution in a file for each instance, to start a search from."""

from collections.abc import Iterable, Iterator

from fsrun.catalogue import plain_name
from fsrun.catalogue.sets import published
from fsrun.errors import InputError
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance, fingerprint_of
from fsrun.problem.posing import IGNORABLE, Terms
from fsrun.results.claims import Claim, Matcher
from fsrun.results.stated import PLAIN_MAKESPAN, UNSTATED

_PLAIN = Terms(ignore=frozenset(IGNORABLE))


def best_starts(
    claims: Iterable[Claim],
    instances: list[Instance],
    known: dict[str, Given] | None = None,
    borrows: bool = False,
) -> dict[str, Given]:
    """Each instance's first best solution, checked, by fingerprint. `known` ones come first.

    If it `borrows`, the solutions of other problems on the same times count too.
    """
    matcher, best = Matcher(instances), dict(known or {})
    relatives = _Relatives(instances if borrows else [])

    def starts_from(claim: Claim) -> Iterator[tuple[Instance, Given]]:
        own = matcher.instance_of(claim)
        if own and _is_surely_about(claim, own):
            earlier = best.get(own.fingerprint)
            if not earlier or claim.least_claimed(own) < earlier.value:
                yield own, claim.check(own)
        elif own and borrows:
            yield own, claim.evaluate(own)
        for other in relatives.of(claim):
            if other is not own and claim.has_order_for(other):
                yield other, claim.evaluate(other)

    for claim in filter(lambda claim: claim.jobs, claims):
        try:
            for instance, given in starts_from(claim):
                earlier = best.get(instance.fingerprint)
                if not earlier or given.value < earlier.value:
                    best[instance.fingerprint] = given
        except ValueError as error:
            raise InputError(f"{claim.place}: {error}") from error
    return best


def _is_surely_about(claim: Claim, instance: Instance) -> bool:
    """Then its figures must hold. A Cmax that comes with no problem is the plain shop's."""
    if claim.fingerprint:
        return True
    is_plain_cmax = instance.model.is_classic and bool(claim.cmax.text)
    return claim.stated.fits(instance.model) and (claim.stated.is_whole or is_plain_cmax)


class _Relatives:
    """Finds the instances that have a claim's times, or its name, but pose another problem."""

    def __init__(self, instances: list[Instance]) -> None:
        self._by_key: dict[str, list[Instance]] = {}
        for instance in instances:
            of_times = fingerprint_of(instance.times, instance.decimals)
            for key in (of_times, plain_name(instance.name)):
                self._by_key.setdefault(key, []).append(instance)

    def of(self, claim: Claim) -> list[Instance]:
        if not self._by_key or not claim.name:
            return []
        entry = claim.entry()
        plain = entry and published(entry, _PLAIN)
        keys = claim.fingerprint, plain.fingerprint if plain else "", plain_name(claim.name)
        found = dict.fromkeys(one for key in keys for one in self._by_key.get(key, []))
        is_plain = claim.stated == PLAIN_MAKESPAN or (claim.stated == UNSTATED and entry == plain)
        # Two plain makespans on the same times are one problem, so these would be other times.
        return [one for one in found if not (is_plain and one.model.is_classic)]
