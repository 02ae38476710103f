"""Finds what the labels of a matrix stand for: the jobs, or a column such as their family."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.notices import counted, listed
from fsrun.reading import labels, words
from fsrun.reading.choice.shop import Shop
from fsrun.reading.layouts.setups.tables import Matrix, key_of
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role

_MAY_HOLD_LABELS = (Role.FAMILY, Role.NOTE, Role.CODE, Role.MEASURE)
JOB = "job"


class Keys(NamedTuple):
    labels: list[str]  # one for each job
    noun: str = JOB
    line: Line | None = None  # that holds them
    doubt: str = ""


def keys_for(shop: Shop, matrix: Matrix) -> Keys | None:
    """Those that fit best. None if the shop has nothing like the matrix's labels."""
    known = set(map(key_of, [*matrix.before, *matrix.after]))

    def merit(keys: Keys) -> tuple[bool, float, bool]:
        own = set(map(key_of, keys.labels))
        return own <= known, len(own & known) / len(own | known), _is_of_families(keys.noun)

    best = max(_candidates(shop), key=merit)
    is_all_there, overlap, _ = merit(best)
    if is_all_there:
        return best
    by_number = _by_number(shop, matrix)
    is_only_renumbered = by_number and not by_number.doubt
    return best if overlap and not is_only_renumbered else by_number


def with_labels(shop: Shop, matrix: Matrix) -> tuple[Matrix, Keys]:
    """One without labels has a row for each job, or for each number that a family may have."""
    size, jobs = len(matrix.cells), shop.count_in_file("jobs")
    families = next((keys for keys in _candidates(shop) if _is_of_families(keys.noun)), None)
    if size == jobs:
        first, keys = 0, Keys(list(map(str, shop.indices_in_file("jobs"))))
    elif families and all(map(str.isdecimal, families.labels)):
        first, keys = _first_number(families, size), families
    else:
        raise InputError(
            f"has {counted(size, 'row')} for {counted(jobs, 'job')}, and no labels; "
            "write the jobs or the families above it and beside it"
        )
    numbers = [str(first + index) for index in range(size)]
    return matrix._replace(before=numbers, after=numbers), keys


def indices_in(keys: Keys, side: Sequence[str], word: str) -> list[int]:
    """Each job's row, or its column. `side` has the labels of those."""
    index_of: dict[str, int] = {}
    wanted = set(map(key_of, keys.labels))
    for index, label in enumerate(side):
        if index_of.setdefault(key_of(label), index) != index and key_of(label) in wanted:
            raise InputError(f"has the setups {word} {label} twice; keep one")
    if missing := [label for label in keys.labels if key_of(label) not in index_of]:
        names = listed(list(dict.fromkeys(missing)))
        raise InputError(f"has no setups {word} {keys.noun} {names}; add them")
    return [index_of[key_of(label)] for label in keys.labels]


def _candidates(shop: Shop) -> Iterator[Keys]:
    jobs = shop.indices_in_file("jobs")
    names = [line.title or str(job + 1) for line, job in zip(shop.used("jobs"), jobs, strict=True)]
    yield Keys(names)
    families = shop.reading.figures.get(Role.FAMILY, ())
    if len(families) == shop.count_in_file("jobs"):
        yield Keys([families[job].text for job in jobs], "family")
    for line in shop.side("machines"):
        if line.role in _MAY_HOLD_LABELS and line.kinds:
            noun = line.title.lower() or shop.name_of(line)
            yield Keys([cell.text for cell in shop.cells(line)], noun, line)


def _is_of_families(noun: str) -> bool:
    return words.mentions("family", noun) or words.mentions("kind", noun)


def _by_number(shop: Shop, matrix: Matrix) -> Keys | None:
    """Labels such as J1, J2 and J3 may count jobs that have other names, or none."""
    if not _count(matrix.after, shop.count_in_file("jobs")):
        return None
    in_order = sorted(matrix.after, key=labels.numbers_in)
    names = [line.title for line in shop.reading.lines_of_times(shop.side("jobs"))]
    jobs = shop.indices_in_file("jobs")
    if _count(names, len(names)):
        rank = {name: at for at, name in enumerate(sorted(names, key=labels.numbers_in))}
        return Keys([in_order[rank[names[job]]] for job in jobs])
    doubt = (
        f"{in_order[0]} is read as the first job, {names[0]}, and so on, but may be another; "
        "write the jobs' names there"
    )
    return Keys([in_order[job] for job in jobs], doubt=doubt if any(names) else "")


def _count(names: Sequence[str], size: int) -> bool:
    """Whether they are so many, alike, and numbered from 0 or 1."""
    numbers = [str(number) for name in names for number in labels.numbers_in(name)]
    are_alike = len(names) == len(numbers) == size and labels.is_series(names)
    return are_alike and labels.is_numbering(numbers)


def _first_number(families: Keys, size: int) -> int:
    if "0" in families.labels or str(size) in families.labels:
        return int("0" not in families.labels)
    raise InputError(
        "has no labels, and the families may count from 0 or from 1; "
        "write them above it and beside it"
    )
