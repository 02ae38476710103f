"""Puts the doubts about a shop's lines into words: the place, both readings, and the flag."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from fsrun.notices import listed
from fsrun.reading import labels, words
from fsrun.reading.choice.overrides import lines_of
from fsrun.reading.choice.shop import Shop, Sum, singly
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.table import Line, Suspicion
from fsrun.reading.letters import column_letters
from fsrun.reading.roles import KEPT, SIDES, USED, Role, Rows, noun


def line_doubts(shop: Shop) -> Iterator[Doubt]:
    for side in SIDES:
        if side not in shop.chosen:
            yield from _suspicions(shop, side)
            yield from _repeated_names(shop, side)
    if "machines" not in shop.chosen:
        yield from _repeated_parts(shop)
        yield from _route_out_of_order(shop)
        yield from _times_per_piece(shop)


def hidden_cells(shop: Shop) -> Iterator[Doubt]:
    reading, sheet = shop.reading, shop.reading.sheet
    if not (sheet.hidden_rows or sheet.hidden_columns):
        return
    if reading.table.is_in_place:
        lines = [line for side in SIDES if side not in shop.chosen for line in shop.used(side)]
        rows = {line.position for line in lines if line.is_row}
        columns = {line.position for line in lines if not line.is_row}
    else:
        marks = [mark for mark in reading.marks if mark.role is Role.TIMES]
        rows = {row.number for mark in marks for row in mark.rows}
        columns = {at for mark in marks for at in mark.columns or range(len(mark.rows[0].cells))}
    places = [f"row {number}" for number in sorted(rows & sheet.hidden_rows)]
    places += [f"column {column_letters(at)}" for at in sorted(columns & sheet.hidden_columns)]
    if places:
        text = (
            f"{sheet.origin}, {listed(places)}: hidden, and read all the same, but may be meant "
            "to be left out; --hidden read or --hidden skip settles it"
        )
        yield Doubt(text, ("hidden",))


def settling_flags(shop: Shop, side: Rows, *others: Sequence[Sum]) -> str:
    """The flag for the present reading, and one for each other list of jobs or machines."""
    lines = lines_of(shop.reading, shop.side(side))
    flags = [f"--{side} {lines.written(sums)}" for sums in (shop.sums(side), *others) if sums]
    return f"{' or '.join(flags)} settles it"


def _suspicions(shop: Shop, side: Rows) -> Iterator[Doubt]:
    groups: dict[tuple[Role, Suspicion], list[Line]] = {}
    for line in shop.side(side):
        if line.suspicion:
            groups.setdefault((line.role, line.suspicion), []).append(line)
    for (role, (why, other_role)), lines in groups.items():
        one = f"a {noun(side)}" if len(lines) == 1 else side
        if role is Role.TIMES:
            other = f"no {noun(side)}" if other_role is Role.UNKNOWN else other_role.value
            both = f"read as {one}, but may be {other} ({why})"
        else:
            verb = "read" if role in (*USED, *KEPT) else "left out"
            both = f"{verb} as {role.value} ({why}), but may be {one}"
        flipped = set(shop.used(side)) ^ set(lines)
        flags = settling_flags(
            shop, side, singly(line for line in shop.side(side) if line in flipped)
        )
        is_about_names = Role.NAMES in (role, other_role)
        settled_by = (side, "names") if is_about_names and role is Role.TIMES else (side,)
        yield Doubt(f"{shop.place_of(*lines)}: {both}; {flags}", settled_by)


def _repeated_names(shop: Shop, side: Rows) -> Iterator[Doubt]:
    used = shop.used(side)
    titles = Counter(line.title.removesuffix(":") for line in used if line.title)
    for title, copies in titles.most_common(1):
        if copies > 1:
            named = [line for line in used if line.title.removesuffix(":") == title]
            later = set(named[1:])
            merged = [named if line is named[0] else (line,) for line in used if line not in later]
            text = (
                f"{shop.reading.sheet.origin}: {copies} {shop.word_for(named[0])}s are called "
                f"{title}, and each is read as a {noun(side)} of its own, but they may be one; "
                f"{settling_flags(shop, side, merged)}"
            )
            yield Doubt(text, (side, "names"))


def _repeated_parts(shop: Shop) -> Iterator[Doubt]:
    """Such as "Saw plan", "Saw actual", "Drill plan" and "Drill actual"."""
    machines = shop.used("machines")
    titles = [words.plain(line.title).rpartition(" ")[::2] for line in machines]
    for split in (titles, [title[::-1] for title in titles]):
        subjects, parts = (list(dict.fromkeys(side)) for side in zip(*split, strict=True))
        is_a_grid = split == list(product(subjects, parts)) and all(subjects + parts)
        if is_a_grid and min(len(subjects), len(parts)) > 1:
            step = len(parts)
            options = (singly(machines[start::step]) for start in range(min(step, 3)))
            flags = settling_flags(shop, "machines", *options)
            text = (
                f"{shop.place_of(*machines[:step])}: read as {step} machines, but may be figures "
                f"of one, as the next ones repeat their titles; {flags}"
            )
            yield Doubt(text, ("machines",))


def _route_out_of_order(shop: Shop) -> Iterator[Doubt]:
    machines = shop.used("machines")
    titles = [line.title for line in machines]
    if labels.is_out_of_order(titles):
        by_number = sorted(machines, key=lambda line: labels.numbers_in(line.title))
        text = (
            f"{shop.reading.sheet.origin}: the machines are visited as the file has them: "
            f"{', '.join(titles[:4])} …, but may be meant in the order of their numbers; "
            f"{settling_flags(shop, 'machines', singly(by_number))}"
        )
        yield Doubt(text, ("machines",))


def _times_per_piece(shop: Shop) -> Iterator[Doubt]:
    reading, machines = shop.reading, shop.used("machines")
    quantities = [line for line in shop.side("machines") if line.role is Role.QUANTITY]
    titles = [
        reading.heading,
        *(text for line in machines[:9] for text in (line.title, line.group)),
    ]
    titles += [mark.name for mark in reading.marks if mark.role is Role.TIMES]
    has_quantities = quantities or any(mark.role is Role.QUANTITY for mark in reading.marks)
    if has_quantities and any(words.is_a("per_piece", words.unbracketed(t)) for t in titles):
        text = (
            f"{reading.sheet.origin}: the times are read as those of whole jobs, but may be for "
            "one piece of each quantity; multiply them in the file if so, or else "
            f"{settling_flags(shop, 'machines')}"
        )
        yield Doubt(text, ("machines",))
