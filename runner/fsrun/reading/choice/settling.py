"""Decides among rival readings, and whether their rows are jobs or machines."""

from collections.abc import Callable
from contextlib import suppress

from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem.instance import fingerprint_of
from fsrun.reading.choice import overrides
from fsrun.reading.choice.finding import Rivals
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choice.times import times_of
from fsrun.reading.choices import Choices
from fsrun.reading.layouts import orientation
from fsrun.reading.layouts.reading import Doubt, Reading
from fsrun.reading.roles import SIDES, noun

NameOf = Callable[[str], str | None]
"""Gives the name of the benchmark instance with this fingerprint."""

_OPERATIONS_OF_BENCHMARKS = range(40, 100_000)


def settle(rivals: Rivals, choices: Choices, name_of: NameOf) -> Shop:
    if fault := rivals[0].table.fault:
        raise InputError(fault)
    readings = [reading for reading in rivals if not reading.table.fault]
    # --layout pairs allows a size line, but does not ask for one.
    readings = [reading for reading in readings if reading.layout == choices.layout] or readings
    if choices.names:
        overrides.choose_names(readings[0], choices.names)
    shops = [Shop(reading, rows) for reading in readings for rows in reading.leanings]
    benchmarks = [s for s in shops if len(shops) > 1 and _is_a_benchmark(s, choices, name_of)]
    layout = (benchmarks or shops)[0].reading.layout
    alike = _as_chosen([shop for shop in shops if shop.reading.layout == layout], choices)

    def weight(shop: Shop) -> int:
        return shop.reading.leanings[shop.rows_are] + orientation.BENCHMARK * (shop in benchmarks)

    best = max(alike, key=weight)
    if best not in benchmarks:
        close = [shop for shop in alike if weight(best) - weight(shop) < orientation.CLEAR]
        turned = [shop for shop in close if shop.rows_are != best.rows_are]
        if turned and best.reading.table.shape != (1, 1):
            best.doubts.append(_doubt_of_rows(best, turned[0]))
        if others := [reading for reading in readings if reading.layout != layout]:
            best.doubts.insert(0, _doubt_of_layout(best.reading, others))
    return overrides.with_chosen_lines(best, choices)


def _as_chosen(shops: list[Shop], choices: Choices) -> list[Shop]:
    """Pairs and lists of operations can be read in only one way, and so ignore --rows."""
    shops = [shop for shop in shops if shop.rows_are == choices.rows] or shops
    return [shop for shop in shops if overrides.finds_titles(shop, choices)] or shops


def _is_a_benchmark(shop: Shop, choices: Choices, name_of: NameOf) -> bool:
    height, width = shop.reading.table.shape
    with suppress(InputError):
        if height * width in _OPERATIONS_OF_BENCHMARKS:
            times = times_of(shop, choices)
            return bool(name_of(fingerprint_of(times.values, times.decimals)))
    return False


def size_in_words(shop: Shop) -> str:
    return " × ".join(counted(len(shop.sums(side)), noun(side)) for side in SIDES)


def order_in_words(shop: Shop) -> str:
    return shop.reading.order or f"a row for each {noun(shop.rows_are)}"


def _doubt_of_rows(shop: Shop, other: Shop) -> Doubt:
    def in_words(shop: Shop) -> str:
        is_the_same = shop is other and reading.order and shop.reading is reading
        return f"{size_in_words(shop)} ({'swapped' if is_the_same else order_in_words(shop)})"

    reading, why = shop.reading, ""
    if not reading.order and not any(reading.leanings.values()):
        why = "nothing shows whether the rows are jobs or machines, so it is "
    elif reading.has_size and len(shop.sums("jobs")) < len(shop.sums("machines")):
        why = "its size has more machines than jobs, and may give the machines first; it is "
    both = f"read as {in_words(shop)}, but may be {in_words(other)}"
    flags = f"--rows {shop.rows_are} or --rows {other.rows_are}"
    return Doubt(f"{reading.place}: {why}{both}; {flags} settles it", ("rows",))


def _doubt_of_layout(reading: Reading, others: list[Reading]) -> Doubt:
    def in_words(reading: Reading) -> str:
        return ", ".join(filter(None, [*reading.features, reading.order])) or "plain"

    kinds = "; or ".join(dict.fromkeys(map(in_words, others)))
    both = f"read as one kind of table ({in_words(reading)}), but may be another ({kinds})"
    flags = " or ".join(dict.fromkeys(f"--layout {rival.layout}" for rival in (reading, *others)))
    return Doubt(f"{reading.place}: {both}; {flags} settles it", ("layout",))
