"""Finds what the labels of a matrix stand for: the jobs, or a column such as their family."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.notices import counted, listed
from fsrun.reading import labels, words
from fsrun.reading.choice.shop import Shop
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable, key_of
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role

_MAY_HOLD_LABELS = (Role.FAMILY, Role.NOTE, Role.CODE, Role.MEASURE, Role.DATE)
JOB = "job"


class Keys(NamedTuple):
    labels: list[str]  # one for each job
    noun: str = JOB
    line: Line | None = None  # that holds them
    doubt: str = ""
    is_declared: bool = False  # a key such as `families` is there for nothing else


def keys_for(shop: Shop, table: SetupTable, matrix: Matrix) -> Keys | None:
    """Those that fit best. None if the shop has nothing like the matrix's labels."""
    known = set(map(key_of, [*matrix.before, *matrix.after]))

    def merit(keys: Keys) -> tuple[bool, float, bool]:
        own = set(map(key_of, keys.labels))
        return own <= known, len(own & known) / len(own | known), _groups_jobs(keys)

    candidates = sorted(_candidates(shop), key=merit, reverse=True)
    best = candidates[0]
    is_all_there, overlap, _ = merit(best)
    if is_all_there:
        fitting = [keys for keys in candidates if merit(keys)[0]]
        return _choose(fitting, _subjects(shop, table), matrix)
    by_number = _by_number(shop, matrix)
    is_only_renumbered = by_number and not by_number.doubt
    return best if overlap and not is_only_renumbered else by_number


def _choose(fitting: list[Keys], subjects: set[str], matrix: Matrix) -> Keys:
    """Among those whose labels are all there, the closest first. Families come before jobs."""
    families = [keys for keys in fitting if _is_family(keys)]
    declared = (keys for keys in families if keys.is_declared)
    stated = (keys for keys in fitting if _subject_of(keys) in subjects)
    if sure := next(declared, None) or next(stated, None):
        return sure
    best = families[0] if families and fitting[0].noun == JOB else fitting[0]
    for other in fitting:
        # Any column of small numbers fits a numbered matrix.
        is_by_chance = all(map(str.isdecimal, other.labels)) and not _groups_jobs(other)
        if (other.noun == JOB or not is_by_chance) and _give_other_setups(best, other, matrix):
            return best._replace(doubt=_doubt_between(best, other))
    return best


def _doubt_between(keys: Keys, other: Keys) -> str:
    return (
        f"read as setups by {keys.noun}, but may go by {other.noun}; write "
        f"'Setups by {keys.noun}' or 'Setups by {other.noun}' above it"
    )


def _subjects(shop: Shop, table: SetupTable) -> set[str]:
    """What its titles say that it goes by, as "Family", "From job" or "Setups by colour" do."""
    own = [words.plain(title) for title in table.titles if title != table.sheet.title]
    subjects = set(own)
    for title in own:
        subjects.update(re.findall(r"\b(?:by|from) (.+?)(?= to\b| on | for | in |$)", title))
    if words.plain(shop.reading.table.corner) in subjects - {""}:
        subjects.add(JOB)
    return {"family" if words.is_a("family", subject) else subject for subject in subjects}


def _subject_of(keys: Keys) -> str:
    return "family" if _is_family(keys) else words.plain(keys.noun)


def _give_other_setups(first: Keys, second: Keys, matrix: Matrix) -> bool:
    pairs = set(zip(map(key_of, first.labels), map(key_of, second.labels), strict=True))
    if all(one == other for one, other in pairs):
        return False
    rows = dict(zip(map(key_of, matrix.before), matrix.cells, strict=False))
    columns = {key_of(label): at for at, label in enumerate(matrix.after)}

    def setup(before: str, after: str) -> str:
        return rows[before][columns[after]].text if before in rows and after in columns else ""

    changes = permutations(pairs, 2)
    return not rows or any(setup(a[0], b[0]) != setup(a[1], b[1]) for a, b in changes)


def with_labels(shop: Shop, table: SetupTable, matrix: Matrix) -> tuple[Matrix, Keys]:
    """One without labels has a row for each job, or for each number that a family may have."""
    size, jobs = len(matrix.cells), shop.count_in_file("jobs")
    kinds = [keys for keys in _candidates(shop) if _groups_jobs(keys)]
    families = max(kinds, key=_is_family, default=None)
    if size == jobs:
        return _for_jobs_or_families(shop, table, matrix, families)
    if not (families and all(map(str.isdecimal, families.labels))):
        raise InputError(
            f"has {counted(size, 'row')} for {counted(jobs, 'job')}, and no labels; "
            "write the jobs or the families above it and beside it"
        )
    return _numbered(matrix, _first_number(families, size)), families


def _for_jobs_or_families(
    shop: Shop, table: SetupTable, matrix: Matrix, families: Keys | None
) -> tuple[Matrix, Keys]:
    """It has as many rows as there are jobs, but there may be as many numbers for families."""

    def jobs_from(first: int) -> Keys:
        return Keys([str(first + job) for job in shop.indices_in_file("jobs")])

    subjects = _subjects(shop, table)
    if not families or not _is_family(families) or JOB in subjects:
        return _numbered(matrix, 0), jobs_from(0)
    firsts = [n for n in (0, 1) if set(families.labels) <= set(_numbered(matrix, n).after)]
    if len(firsts) == 1 or (firsts and (families.is_declared or "family" in subjects)):
        first = _first_number(families, len(matrix.cells))
        matrix = _numbered(matrix, first)
        return matrix, _choose([families, jobs_from(first)], subjects, matrix)
    doubt = (
        f"read as setups by job, as it has no labels, but may go by {families.noun}; "
        "label its rows and columns"
    )
    is_in_doubt = bool(firsts) or families.is_declared
    return _numbered(matrix, 0), jobs_from(0)._replace(doubt=doubt if is_in_doubt else "")


def _numbered(matrix: Matrix, first: int) -> Matrix:
    numbers = [str(first + index) for index in range(len(matrix.cells))]
    return matrix._replace(before=numbers, after=numbers)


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
    families = shop.reading.figures_of(Role.FAMILY)
    is_declared = not shop.reading.attached  # so they stand under a key
    has_keys = shop.reading.sheet.kind == "JSON"
    if len(families) == shop.count_in_file("jobs"):
        yield Keys([families[job].text for job in jobs], "family", is_declared=is_declared)
    for line in shop.side("machines"):
        if line.role in _MAY_HOLD_LABELS and line.kinds:
            noun = line.title.lower() or shop.name_of(line)
            yield Keys([cell.text for cell in shop.cells(line)], noun, line, is_declared=has_keys)


def _is_family(keys: Keys) -> bool:
    return words.mentions("family", keys.noun)


def _groups_jobs(keys: Keys) -> bool:
    """As a family does, or a colour."""
    return _is_family(keys) or words.mentions("kind", keys.noun)


def _by_number(shop: Shop, matrix: Matrix) -> Keys | None:
    """Labels such as J1, J2 and J3 may count jobs that have other names, or none."""
    if len(matrix.after) != shop.count_in_file("jobs") or not labels.are_numbered(matrix.after):
        return None
    in_order = sorted(matrix.after, key=labels.numbers_in)
    names = [line.title for line in shop.in_file("jobs")]
    jobs = shop.indices_in_file("jobs")
    if labels.are_numbered(names):
        rank = {name: at for at, name in enumerate(sorted(names, key=labels.numbers_in))}
        return Keys([in_order[rank[names[job]]] for job in jobs])
    doubt = (
        f"{in_order[0]} is read as the first job, {names[0]}, and so on, but may be another; "
        "write the jobs' names there"
    )
    return Keys([in_order[job] for job in jobs], doubt=doubt if any(names) else "")


def _first_number(families: Keys, size: int) -> int:
    if "0" in families.labels:
        return 0
    if str(size) in families.labels:
        return 1
    raise InputError(
        "has no labels, and the families may count from 0 or from 1; "
        "write them above it and beside it"
    )
