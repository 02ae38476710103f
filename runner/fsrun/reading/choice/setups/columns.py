"""Setups in the table of times itself, in columns such as "Saw setup"."""

from collections.abc import Iterator

from fsrun.notices import listed
from fsrun.reading import words
from fsrun.reading.choice.overrides import lines_of
from fsrun.reading.choice.shop import Shop
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role


def setup_lines(shop: Shop) -> dict[Line, Line]:
    """By machine, whether the user chose it or not."""
    machines, lines = shop.reading.lines_of_times(shop.side("machines")), _all_lines(shop)
    if not lines:
        return {}
    by_subject = {_subject(line): line for line in lines}
    named = {machine: line for machine in machines if (line := by_subject.get(_subject(machine)))}
    is_by_order = len(lines) == len(machines) and len(set(named.values())) < len(lines)
    return dict(zip(machines, lines, strict=True)) if is_by_order else named


def doubts_of_unused(shop: Shop, used: list[Line], why: str) -> Iterator[Doubt]:
    if not (unused := [line for line in _all_lines(shop) if line not in used]):
        return
    lines = lines_of(shop.reading, shop.side("machines"))
    as_work = [
        (line,) for line in shop.side("machines") if line in unused or line.role is Role.TIMES
    ]
    flags = (f"--machines {lines.written(sums)}" for sums in (shop.sums("machines"), as_work))
    text = (
        f"{shop.reading.sheet.origin}, {listed(list(map(shop.name_of, unused)))}: left out as "
        f"setups {why}, but may be work on a machine; {' or '.join(flags)} settles it"
    )
    yield Doubt(text, ("machines",))


def _all_lines(shop: Shop) -> list[Line]:
    return [line for line in shop.side("machines") if line.role is Role.SETUP and line.has_numbers]


def _subject(line: Line) -> tuple[str, ...]:
    own = words.without_time_words(line.title).split()
    return tuple(
        word for word in own if not words.is_a("setup", word) and word not in ("set", "up")
    )
