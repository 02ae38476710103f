"""Setups in the table of times itself, in columns such as "Saw setup"."""

from collections.abc import Iterator

from fsrun.reading import words
from fsrun.reading.choice.doubts import settling_flags
from fsrun.reading.choice.shop import Shop, singly
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import Role


def setup_lines(shop: Shop) -> dict[Line, Line]:
    """Each machine's line of setups, whether the user chose that machine or not."""
    machines, lines = shop.in_file("machines"), _all_lines(shop)
    if not lines:
        return {}
    by_subject = {_subject(line): line for line in lines}
    named = {machine: line for machine in machines if (line := by_subject.get(_subject(machine)))}
    is_by_order = len(lines) == len(machines) and len(set(named.values())) < len(lines)
    return dict(zip(machines, lines, strict=True)) if is_by_order else named


def doubts_of_unused(shop: Shop, used: list[Line], why: str) -> Iterator[Doubt]:
    if not (unused := [line for line in _all_lines(shop) if line not in used]):
        return
    as_work = (line for line in shop.side("machines") if line in unused or line.role is Role.TIMES)
    text = (
        f"{shop.place_of(*unused)}: left out as setups {why}, but may be work on a machine; "
        f"{settling_flags(shop, 'machines', singly(as_work))}"
    )
    yield Doubt(text, ("machines",))


def _all_lines(shop: Shop) -> list[Line]:
    return [line for line in shop.side("machines") if line.role is Role.SETUP and line.has_numbers]


def _subject(line: Line) -> tuple[str, ...]:
    own = words.without_time_words(line.title).split()
    return tuple(
        word for word in own if not words.is_a("setup", word) and word not in ("set", "up")
    )
