"""Which instances and seeds a tuning searches on, and which it keeps for the test."""

import math

from fsrun.engine.sweep.plan import MAX_TASKS
from fsrun.engine.tuning.question import Sample
from fsrun.errors import InputError
from fsrun.notices import counted, listed, tell, warn
from fsrun.problem.instance import Instance
from fsrun.request.inputs import Words, parse_seeds
from fsrun.request.reordered import key_in_any_order
from fsrun.request.selection import without_copies

FEWEST_TO_TEST = 6  # with fewer, a win on every instance has a two-sided p above 0.05
_FEWEST_TO_SEARCH = 3  # that are left, when a third is too few to test
_USUAL_BLOCKS = 10  # at least, where the seeds are left to fsrun


def held_out(instances: list[Instance]) -> tuple[list[Instance], list[Instance]]:
    """Those to search on, and those to test on. The order of the list makes no difference."""
    instances = _each_once(instances)
    count = len(instances)
    if count < 2:
        raise InputError(
            "a tuning needs instances to search on and others to test on; "
            "name more, or give --test-instances"
        )
    has_enough = count >= FEWEST_TO_TEST + _FEWEST_TO_SEARCH
    tested = max(count // 3, FEWEST_TO_TEST) if has_enough else count // 2
    # Evenly spaced, so that both parts have their share of each problem and size.
    by_kind = sorted(instances, key=lambda one: (one.model.label, one.n, one.m, one.fingerprint))
    chosen = {by_kind[(2 * step + 1) * count // (2 * tested)] for step in range(tested)}
    test = [instance for instance in instances if instance in chosen]
    tell(f"Holding out {tested:,} of {count:,} instances: {listed([one.name for one in test])}.")
    return [instance for instance in instances if instance not in chosen], test


def kept_apart(
    instances: list[Instance], test: list[Instance]
) -> tuple[list[Instance], list[Instance]]:
    """An instance that is in both lists, under any name and in any order, is only tested on."""
    instances, test = _each_once(instances), _each_once(test)
    tested = set(map(key_in_any_order, test))
    others = [instance for instance in instances if key_in_any_order(instance) not in tested]
    both = without_copies([*test, *others])  # for names that differ
    test, search = both[: len(test)], both[len(test) :]
    if not search:
        raise InputError(
            "all the instances are test instances too; name others to search on, "
            "or leave out --test-instances to hold some out"
        )
    if shared := len(instances) - len(search):
        warn(f"Leaving {counted(shared, 'instance')} out of the search, to keep the test unseen.")
    return search, test


def _each_once(instances: list[Instance]) -> list[Instance]:
    """A copy with its jobs in another order would be seen in the search, or count twice."""
    by_fingerprint = sorted(instances, key=lambda instance: instance.fingerprint)
    kept = set({key_in_any_order(instance): instance for instance in by_fingerprint}.values())
    if copies := len(instances) - len(kept):
        warn(f"Skipping {counted(copies, 'instance')} with another's jobs in a different order.")
    return [instance for instance in instances if instance in kept]


def with_seeds(
    search: list[Instance], test: list[Instance], seeds: Words | None, test_seeds: Words | None
) -> tuple[Sample, Sample]:
    """The test gets as many seeds as the search, unless it is given its own."""
    testing = [] if test_seeds is None else parse_seeds(test_seeds, MAX_TASKS)
    if seeds is None:
        searching = _first_seeds(math.ceil(_USUAL_BLOCKS / len(search)), but=testing)
    else:
        searching = parse_seeds(seeds, MAX_TASKS)
    if shared := set(searching).intersection(testing):
        raise InputError(f"seed {min(shared)} is among both the seeds and the test seeds")
    testing = testing or _first_seeds(len(searching), but=searching)
    return Sample(search, sorted(searching)), Sample(test, sorted(testing))


def _first_seeds(count: int, but: list[int]) -> list[int]:
    return sorted(set(range(count + len(but))).difference(but))[:count]
