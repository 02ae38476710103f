"""Which instance, and which problem on it, a solution that is to be verified is about."""

from functools import cache
from pathlib import Path

from fsrun.catalogue import Entry, library, plain_name
from fsrun.errors import InputError
from fsrun.problem.instance import Instance
from fsrun.problem.posing import Terms
from fsrun.request.inputs import posed_for_good
from fsrun.request.selection import without_copies
from fsrun.results.claims import Claim, Matcher
from fsrun.results.instances import kept_instance
from fsrun.results.stated import UNSTATED, Stated


class NotAtHandError(Exception):
    """Its message says how to supply the instance."""


class InstanceFinder:
    """The file's own word on the problem counts, and the flags fill in what it leaves open."""

    def __init__(self, given: list[Instance], terms: Terms, flagged: Stated, source: Path) -> None:
        """The `given` instances are not posed yet. `flagged` has just the flags that were given."""
        self._given, self._terms, self._flagged, self._source = given, terms, flagged, source
        self._refusals: dict[tuple[Terms, str], InputError] = {}
        self._matcher = cache(lambda terms: Matcher(self._posed(terms)))
        self._kept, self._benchmark = cache(kept_instance), cache(_benchmark)

    def given_for(self, stated: Stated, place: str) -> list[Instance]:
        return self._posed(self._terms_for(stated, place))

    def instance_of(self, claim: Claim) -> Instance:
        terms = self._terms_for(claim.stated, claim.place)
        try:
            return self._found(claim, terms)
        except InputError as error:
            if claim.stated == UNSTATED:  # then the flags alone are at fault
                raise
            raise NotAtHandError(error) from error

    def _found(self, claim: Claim, terms: Terms) -> Instance:
        matcher = self._matcher(terms)
        refusal = self._refusals.get((terms, plain_name(claim.name)))
        if refusal and not claim.fingerprint:
            raise refusal
        if instance := matcher.instance_of(claim):
            return instance
        if claim.fingerprint and (kept := self._kept(self._source, claim.fingerprint, claim.name)):
            return kept
        if refusal:
            raise refusal
        if entry := claim.entry(goes_by_name=True):
            if not (instance := self._benchmark(entry, terms)):
                raise NotAtHandError(f"run `fsrun instances fetch {entry.collection}`")
            if claim.fingerprint in ("", instance.fingerprint):
                return instance
        is_given = any(plain_name(one.name) == plain_name(claim.name) for one in self._given)
        if is_given:
            raise NotAtHandError(f"it is for other times, dates or setups than {claim.name} has")
        if self._given and claim.name:
            raise NotAtHandError(f"give --instances one that is called {claim.name}")
        raise NotAtHandError("give --instances")

    def _terms_for(self, stated: Stated, place: str) -> Terms:
        for flag in ("objective", "shop"):
            ours, theirs = getattr(self._flagged, flag), getattr(stated, flag)
            if ours and theirs and ours != theirs:
                raise InputError(f"{place}: its {flag} is {theirs}; leave out --{flag} {ours}")
        if counted := sorted(self._terms.ignore & (stated.extras or set())):
            raise InputError(f"{place}: its problem has {counted[0]}; leave that out of --ignore")
        return stated.over(self._terms)

    def _posed(self, terms: Terms) -> list[Instance]:
        posed = []
        for instance in self._given:
            try:
                posed.append(posed_for_good(instance, terms))
            except InputError as error:
                for name in (plain_name(instance.name), ""):  # a bare permutation has none
                    self._refusals[terms, name] = error
        return without_copies(posed)


def _benchmark(entry: Entry, terms: Terms) -> Instance | None:
    instance = library.load_if_present(entry)
    return instance and posed_for_good(instance, terms)
