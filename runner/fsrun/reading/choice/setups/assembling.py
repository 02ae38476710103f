"""Puts a shop's setups together as an instance keeps them, and says where they came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fsrun.errors import InputError
from fsrun.notices import listed
from fsrun.problem.units import UNIT_NAMES
from fsrun.reading.cells.cell import Kind, exact_number
from fsrun.reading.choice.amounts import Amounts, open_clock_among
from fsrun.reading.choice.setups import columns
from fsrun.reading.choice.setups.keys import JOB, Keys
from fsrun.reading.choice.setups.machines import Claim, claim_of, shared_out
from fsrun.reading.choice.setups.matching import (
    Floats,
    Match,
    Needed,
    doubts_of,
    faults_at,
    matches_in,
    needed_part,
)
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import NO_SETUPS
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.setups.tables import Matrix, SetupTable
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role

_MOST_SETUPS = 50_000_000


@dataclass
class Setups:
    values: Floats | None = None
    families: NDArray[np.int64] | None = None
    remark: str = ""
    doubts: list[Doubt] = field(default_factory=list)
    uses: dict[SetupTable, list[str]] = field(default_factory=dict)  # in words
    lines: list[Line] = field(default_factory=list)  # of the times' table, that gave them


def setups_of(shop: Shop, tables: list[SetupTable], amounts: Amounts) -> Setups:
    """Tables count before columns such as "Saw setup"."""
    found = [matches_in(table, shop) for table in tables]
    matches = [match for own, _ in found for match in own]
    doubts = [doubt for _, own in found for doubt in own]
    lines = {} if matches else columns.setup_lines(shop)
    if matches:
        matches_by_machine, more = _by_titles(shop, matches)
        more += columns.doubts_of_unused(shop, [], "that a table replaces")
    else:
        matches_by_machine = {m: _as_match(shop, line) for m, line in lines.items()}
        more = list(columns.doubts_of_unused(shop, list(lines.values()), "of no one machine"))
    own = [
        next(filter(None, map(matches_by_machine.get, total)), None)
        for total in shop.sums("machines")
    ]
    setups = _assembled(shop, own, amounts) if any(own) else Setups()
    setups.doubts += [*doubts, *more]
    setups.lines = list(lines.values())
    return setups


def _by_titles(shop: Shop, matches: list[Match]) -> tuple[dict[Line, Match], list[Doubt]]:
    """Each machine's match, whether the user chose that machine or not."""
    machines = shop.in_file("machines")
    names = [line.title for line in machines]
    claims = [claim_of(match.table, match.matrix, names, match.keys.noun) for match in matches]
    with faults_at(""):
        shares = shared_out(claims, names)
    doubts = [doubt for claim in claims for doubt in _doubts_of_claim(claim, names)]
    return {machines[machine]: matches[index] for machine, index in shares.items()}, doubts


def _doubts_of_claim(claim: Claim, names: list[str]) -> Iterator[Doubt]:
    machines = listed([names[at] for at in claim.machines]) if claim.machines else "all machines"
    if claim.unheeded:
        text = (
            f"{claim.table.place}: read as the setups of {machines}, but the note "
            f"{claim.unheeded!r} may mean otherwise; write the names of its machines just above "
            "it, and remove the note"
        )
        yield Doubt(text, ())
    if claim.unknown and claim.number is None:
        text = (
            f"{claim.table.place}: read as the setups of {machines}, but {claim.unknown!r} may "
            "mean another machine, or no setups; title it Setups, with any machine's name as the "
            f"jobs' table has it, or give --setups {NO_SETUPS}"
        )
        is_only_its_sheet = not claim.machines and claim.unknown == claim.table.sheet.title
        yield Doubt(text, ("setups",) if is_only_its_sheet else ())


def _as_match(shop: Shop, line: Line) -> Match:
    """In a column, a job without a setup may well have an empty cell."""
    cells = [exact_number("0") if cell.kind is Kind.EMPTY else cell for cell in shop.cells(line)]
    jobs = [f"job {number}" for number in range(1, len(cells) + 1)]
    matrix = Matrix([cells], (), jobs, unit=line.unit)
    table = SetupTable(shop.reading.sheet, [matrix], [], shop.name_of(line), shop.place_of(line))
    return Match(table, matrix, Keys(jobs))


def _assembled(shop: Shop, by_machine: list[Match | None], amounts: Amounts) -> Setups:
    parts = {
        match: needed_part(match, amounts) for match in dict.fromkeys(filter(None, by_machine))
    }
    with faults_at(shop.reading.sheet.origin):
        setups = _as_arrays(by_machine, parts)
    for match, needed in parts.items():
        machines = _in_words(shop, [other is match for other in by_machine])
        setups.uses.setdefault(match.table, []).append(f"by {match.keys.noun}, on {machines}")
        setups.doubts += doubts_of(match, needed, amounts)
        if match.keys.line:
            match.keys.line.take_as(Role.FAMILY)
    setups.doubts += _doubts_of_units(parts, amounts)
    setups.remark = _remark(shop, by_machine, parts, amounts)
    return setups


def _doubts_of_units(parts: dict[Match, Needed], amounts: Amounts) -> Iterator[Doubt]:
    """Where only some matrices state one, and it is not that of the times."""
    stated = [match for match in parts if match.unit not in ("", amounts.bare_unit)]
    for match, needed in parts.items():
        is_bare = not match.unit and any(cell.kind is Kind.NUMBER for cell in needed.cells)
        if stated and is_bare:
            text = (
                f"{match.place}: read as {UNIT_NAMES[amounts.bare_unit]}, but may be in "
                f"{UNIT_NAMES[stated[0].unit]} like other setups; write its unit in its title"
            )
            yield Doubt(text, ())


def _as_arrays(by_machine: list[Match | None], parts: dict[Match, Needed]) -> Setups:
    """Jobs are of one family if no matrix tells them apart, as each may go by another column."""
    if len({match.matrix.is_by_pair for match in parts}) > 1:
        raise InputError(
            "some of its setups depend on the job before, and some do not; keep one kind"
        )
    kinds = list(zip(*(needed.index_of for needed in parts.values()), strict=True))
    family_of = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
    is_by_job = all(match.keys.noun == JOB for match in parts) and len(family_of) == len(kinds)
    is_before_each_job = is_by_job and not next(iter(parts)).matrix.is_by_pair
    machines = by_machine if len(set(by_machine)) > 1 else by_machine[:1]
    # A single row would mean that the first job has a setup too.
    size, height = len(family_of), 1 if is_before_each_job else max(len(family_of), 2)
    width = size if is_before_each_job else height
    if len(machines) * height * width > _MOST_SETUPS:
        raise InputError(f"its {size:,} kinds of job make over {_MOST_SETUPS:,} setups")
    values = np.zeros((len(machines), height, width))
    for (match, needed), indices in zip(parts.items(), zip(*family_of, strict=True), strict=True):
        own = _by_family(needed.values, indices, match.matrix.is_by_pair or is_before_each_job)
        values[[other is match for other in machines], : len(own), :size] = own
    has_families = not is_by_job or width != size
    return Setups(values, np.array([family_of[kind] for kind in kinds]) if has_families else None)


def _by_family(values: Floats, indices: Sequence[int], is_as_it_stands: bool) -> Floats:
    """A family's own setup is spent whenever a job of another family came before."""
    at = np.array(indices)
    if not is_as_it_stands:
        return np.where(at[:, None] == at, 0, values[0, at])
    return values[at][:, at] if len(values) > 1 else values[:, at]


def _remark(
    shop: Shop, by_machine: list[Match | None], parts: dict[Match, Needed], amounts: Amounts
) -> str:
    nouns = listed(list(dict.fromkeys(match.keys.noun for match in parts)))
    sources = listed(list(dict.fromkeys(match.table.name for match in parts)))
    pieces = [f"setups by {nouns} from {sources}"]
    units = [unit for match in parts if (unit := match.unit) and unit != amounts.unit]
    pieces += [f"given in {UNIT_NAMES[unit]}" for unit in units[:1]]
    for match, needed in parts.items():
        if clock := open_clock_among(needed.cells):
            pieces.append(f"with {clock.text} as {amounts.clock_format(match.unit)}")
            break
    if None in by_machine:
        pieces.append(f"on {_in_words(shop, list(map(bool, by_machine)))} only")
    elif len(by_machine) > 1:
        pieces.append("the same on all machines" if len(parts) == 1 else "on each machine")
    return ", ".join(pieces)


def _in_words(shop: Shop, is_among: list[bool]) -> str:
    if all(is_among):
        return "all machines"
    machines = enumerate(zip(shop.sums("machines"), is_among, strict=True), 1)
    return listed([total[0].title or f"machine {at}" for at, (total, is_in) in machines if is_in])
