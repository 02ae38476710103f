"""Makes the instance of a shop, and says how it was read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.notices import listed
from fsrun.problem.instance import Instance, check_size
from fsrun.problem.units import UNIT_NAMES
from fsrun.reading import labels
from fsrun.reading.choice.contents import Contents
from fsrun.reading.choice.doubts import hidden_cells, line_doubts
from fsrun.reading.choice.figures import job_figures
from fsrun.reading.choice.oddities import suspect_oddities
from fsrun.reading.choice.settling import NameOf, order_in_words
from fsrun.reading.choice.setups.assembling import Setups, setups_of
from fsrun.reading.choice.shop import Shop, Sum
from fsrun.reading.choice.times import times_of
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.figure_lines import review_figure_lines
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import SIDES, USED, Role, Rows

_LONGEST_ROUTE = 7  # machines
_FIELDS = {Role.DUE: "due", Role.WEIGHT: "weight", Role.RELEASE: "release", Role.SETUP: "setups"}


class Built(NamedTuple):
    instance: Instance
    doubts: list[Doubt]
    setups: Setups


def build(shop: Shop, name: str, choices: Choices, name_of: NameOf, contents: Contents) -> Built:
    place = shop.reading.place
    if not (shop.sums("jobs") and shop.sums("machines")):
        raise InputError(f"{place}: found no processing times")
    check_size(place, len(shop.sums("jobs")), len(shop.sums("machines")))
    times = times_of(shop, choices)
    if shop.reading.table.is_in_place:
        review_figure_lines(shop.side("machines"), shop.side("jobs"), shop.reading.sheet)
    least_work = times.values.sum(axis=1).min() / 10**times.decimals
    figures = job_figures(shop, times.amounts, choices.dates, least_work)
    setups = Setups()
    if not choices.declines_setups:
        setups = setups_of(shop, contents.setups.for_shop(shop.reading), times.amounts)
    instance = Instance(
        name,
        times.values,
        times.decimals,
        _names(shop, "jobs"),
        _names(shop, "machines"),
        unit=times.unit or None,
        due=figures.kept.get(Role.DUE),
        weight=figures.kept.get(Role.WEIGHT),
        release=figures.kept.get(Role.RELEASE),
        setups=setups.values,
        families=setups.families,
    )
    benchmark = name_of(instance.fingerprint)
    doubts = [*shop.doubts, *shop.reading.doubts, *times.doubts, *hidden_cells(shop)]
    doubts += [*figures.doubts, *setups.doubts]
    if not benchmark:
        for side, lines in zip(SIDES, (times.values, times.values.T), strict=True):
            if side not in shop.chosen:
                suspect_oddities(shop, side, lines)
        doubts += line_doubts(shop)
    left_out = [*_left_out(shop, instance, setups), *figures.left_out, *contents.left_out]
    parts = [
        _features(shop, instance, benchmark),
        _route(instance.machine_names or ()),
        times.remark,
        *figures.remarks,
        setups.remark,
        _without([*left_out, *_unused(shop, contents, setups)]),
    ]
    return Built(replace(instance, layout="; ".join(filter(None, parts))), doubts, setups)


def _names(shop: Shop, side: Rows) -> tuple[str, ...] | None:
    """Lines that the user picked or reordered keep their numbers, if they have no titles."""
    numbered = shop.in_file(side) if side in shop.chosen else []
    number_of = {line: str(number) for number, line in enumerate(numbered, 1)}

    def name_of(total: Sum) -> str:
        return " + ".join(line.title or number_of.get(line, "") for line in total)

    return labels.as_names(list(map(name_of, shop.sums(side))))


def _features(shop: Shop, instance: Instance, benchmark: str | None) -> str:
    features = [shop.reading.sheet.kind, *shop.reading.features, order_in_words(shop)]
    if instance.unit:
        features.append(f"in {UNIT_NAMES[instance.unit]}")
    if kept := [role.value for role in _FIELDS if _is_kept(instance, role)]:
        features.append(f"with {listed(kept)}")
    if benchmark and benchmark != instance.name:
        features.append(f"the same as {benchmark}")
    return ", ".join(features)


def _left_out(shop: Shop, instance: Instance, setups: Setups) -> list[str]:
    """The rows and columns with numbers or dates, other than those that only number the rest."""

    def is_left_out(role: Role) -> bool:
        return role not in (*USED, Role.FAMILY) and not _is_kept(instance, role)

    lines = [
        line
        for line in (*shop.side("machines"), *shop.side("jobs"))
        if is_left_out(line.role) or (line.role is Role.SETUP and line not in setups.lines)
    ]
    attached = (line for other in shop.reading.attached for line in other.table.columns)
    lines += [line for line in attached if line.role is Role.DATE]
    with_figures = filter(_has_figures, lines)
    marks = (mark for mark in shop.reading.marks if mark.rows or mark.role is Role.DATE)
    names = (mark.name for mark in marks if mark.role is not Role.NOTE and is_left_out(mark.role))
    return [*(line.title or shop.name_of(line) for line in with_figures), *filter(None, names)]


def _has_figures(line: Line) -> bool:
    if line.role is Role.DATE:
        return bool(line.kinds)
    return line.has_numbers and not labels.is_counting(line.texts)


def _unused(shop: Shop, contents: Contents, setups: Setups) -> list[str]:
    """The tables of setups that are left out."""
    used = {table.name for table in setups.uses}
    tables = (t for t in (*contents.setups.in_file, *shop.reading.setups) if t not in setups.uses)
    return [f"a part of {table.name}" if table.name in used else table.name for table in tables]


def _without(left_out: list[str]) -> str:
    return f"without {listed(list(dict.fromkeys(left_out)))}" if left_out else ""


def _is_kept(instance: Instance, role: Role) -> bool:
    return role in _FIELDS and getattr(instance, _FIELDS[role]) is not None


def _route(machines: Sequence[str]) -> str:
    is_long = len(machines) > _LONGEST_ROUTE
    return " → ".join([*machines[: _LONGEST_ROUTE - 2], "…", machines[-1]] if is_long else machines)
