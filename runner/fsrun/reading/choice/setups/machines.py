"""Finds the machines that each matrix of setups is for, by the names in its titles."""

from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.notices import counted, listed
from fsrun.reading import labels, words
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable

_LONGEST_NAME = 2  # words of a title that may be a machine's name, and not prose


class Claim(NamedTuple):
    """What the titles of a matrix say."""

    table: SetupTable
    machines: list[int]  # those that they name
    number: int | None = None  # as in "M0" or "Machine 2"
    unknown: str = ""  # a title with words that may name yet another
    is_a_name: bool = False  # and those words stand where only a machine's name can
    unheeded: str = ""  # a remark that names other machines


def claim_of(table: SetupTable, matrix: Matrix, names: list[str], noun: str) -> Claim:
    """`names` are the file's machines', and may be empty. `noun` is what the matrix goes by."""
    claim, subjects = _by_titles(table, matrix, names, noun), list(map(_subject, names))
    for remark in () if matrix.machine else table.remarks:
        machines, rest = _meant_by(remark, subjects)
        if not machines or set(machines) == set(claim.machines):
            continue
        is_open = not claim.machines and claim.number is None
        if is_open and titles.limits_machines(remark) and not rest:
            claim = Claim(table, machines)
        elif is_open or titles.limits_machines(remark):
            claim = claim._replace(unheeded=remark)
    return claim


def _by_titles(table: SetupTable, matrix: Matrix, names: list[str], noun: str) -> Claim:
    subjects, unknown = list(map(_subject, names)), ""
    for title in [matrix.machine] if matrix.machine else table.titles:
        if exact := [at for at, name in enumerate(names) if _are_same(name, title)]:
            return Claim(table, exact)
        machines, rest = _meant_by(title, subjects)
        rest = [word for word in rest if word not in words.plain(noun).split()]
        if machines:
            return Claim(table, machines, unknown=title if rest else "")
        if rest[-1:] and rest[-1].isdecimal() and rest[:-1] in ([], ["m"], ["mc"]):
            return Claim(table, [], int(rest[-1]), title, is_a_name=True)
        is_like_a_name = len(rest) <= _LONGEST_NAME or words.mentions("process", " ".join(rest))
        is_only_a_letter = len(words.plain(title)) == 1
        if (rest and is_like_a_name) or is_only_a_letter:
            unknown = unknown or title
    is_a_name = bool(matrix.machine and titles.own_words(matrix.machine))
    return Claim(table, [], unknown=matrix.machine if is_a_name else unknown, is_a_name=is_a_name)


def shared_out(claims: list[Claim], names: list[str]) -> dict[int, int]:
    """The index of each machine's matrix, if it has one."""
    claims = _with_numbers_resolved(claims, names)
    general = [index for index, claim in enumerate(claims) if not claim.machines]
    for claim in (claims[index] for index in general):
        if claim.is_a_name or (claim.unknown and len(claims) > 1):
            known = listed([name or str(number) for number, name in enumerate(names, 1)])
            raise _fault(
                claim,
                f"{claim.unknown!r} names none of the machines, which are {known}; write the "
                "machine's name there as the jobs' table has it",
            )
    is_one_for_each = len(general) == len(claims) == len(names)
    if is_one_for_each and len(names) > 1 and _are_on_one_sheet(claims):
        return dict(enumerate(general))
    if len(general) > 1:
        raise _fault(
            claims[general[1]],
            f"is one of {len(general)} tables of setups that name none of the "
            f"{counted(len(names), 'machine')}; write each one's machine above it, or choose a "
            "sheet with --setups",
        )
    shares: dict[int, int] = {}
    for index, claim in enumerate(claims):
        for machine in claim.machines:
            if shares.setdefault(machine, index) != index:
                name = names[machine] or f"machine {machine + 1}"
                raise _fault(claim, f"is a second table of setups for {name}; keep one")
    return {machine: index for index in general for machine in range(len(names))} | shares


def _fault(claim: Claim, text: str) -> InputError:
    return InputError(f"{claim.table.place}: {text}")


def _are_on_one_sheet(claims: list[Claim]) -> bool:
    return len({claim.table.sheet.origin for claim in claims}) == 1


def _are_same(name: str, title: str) -> bool:
    return bool(words.plain(name)) and words.plain(name) == words.plain(title)


def _subject(name: str) -> list[str]:
    """As "Saw" is of "Saw time (min)". A bare number is none, as any title may have one."""
    own = words.without_time_words(name).split() or words.plain(name).split()
    return [] if all(map(str.isdecimal, own)) else own


def _meant_by(title: str, subjects: list[list[str]]) -> tuple[list[int], list[str]]:
    """Its machines, and the words that are not understood. "All except Saw" means the others."""
    machines, rest = _named_in(title, subjects)
    if not machines:
        return machines, rest
    rest = [w for w in rest if not (words.is_a("only", w) or words.is_a("beside_a_name", w))]
    if len(rest) == 1 and words.is_a("except", rest[0]):
        before = f" {words.unbracketed(title)} ".partition(f" {rest[0]} ")[0]
        named_before, _ = _named_in(before, subjects)
        others = [at for at in range(len(subjects)) if at not in machines]
        if 0 < len(named_before) < len(machines):  # as in "Paint, not Saw"
            return named_before, []
        if others and not named_before:
            return others, []
    return machines, rest


def _named_in(title: str, subjects: list[list[str]]) -> tuple[list[int], list[str]]:
    """Its machines, and its other words. Longer names go first, so that "Saw 2" is not "Saw"."""
    text, machines = f" {words.unbracketed(title)} ", list[int]()
    is_prose = len(text.split()) > _LONGEST_NAME + 1
    for subject in sorted(filter(None, subjects), key=len, reverse=True):
        phrase = f" {' '.join(subject)} "
        if phrase in text and not (is_prose and len(phrase.strip()) == 1):
            machines += [at for at, other in enumerate(subjects) if other == subject]
            text = text.replace(phrase, " ")
    return machines, titles.own_words(text)


def _with_numbers_resolved(claims: list[Claim], names: list[str]) -> list[Claim]:
    """By the numbers in the machines' names, or else by their places."""
    numbers = [claim.number for claim in claims if claim.number is not None]
    own = [labels.numbers_in(name) for name in names]
    if all(len(found) == 1 for found in own) and len({found[0] for found in own}) == len(own):
        machine_of = {found[0]: machine for machine, found in enumerate(own)}
    elif not any(names) or len(numbers) == len(names):
        first = 0 if 0 in numbers else 1
        machine_of = {first + machine: machine for machine in range(len(names))}
    else:
        machine_of = {}
    return [
        Claim(claim.table, [machine_of[claim.number]]) if claim.number in machine_of else claim
        for claim in claims
    ]
