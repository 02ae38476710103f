"""Lays the user's choice of names, machines and jobs over a reading."""

import re
from dataclasses import replace

from fsrun.errors import InputError
from fsrun.reading.choice.line_lists import Lines
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.reading import Reading
from fsrun.reading.layouts.table import Line
from fsrun.reading.roles import SIDES, Role, Rows


def lines_of(reading: Reading, lines: list[Line]) -> Lines:
    return Lines(lines, reading.table.is_in_place, reading.sheet.origin)


def choose_names(reading: Reading, item: str) -> None:
    """A column names the rows. Failing that, a row may name the columns."""
    table = reading.table
    is_taken = any(
        mark.role is Role.NAMES and mark.name.casefold() == item.casefold()
        for mark in reading.marks
    )
    if is_taken:
        return
    is_a_column = lines_of(reading, table.columns).find(item)
    is_a_row = not is_a_column and lines_of(reading, table.rows).find(item)
    lines = table.rows if is_a_row else table.columns
    naming = lines_of(reading, lines).one(item, "--names")
    for line in lines:
        if line.role is Role.NAMES and line.suspicion and line.has_numbers:
            line.take_as(Role.TIMES)  # it was only taken for the names
        elif line.role is Role.NAMES:
            line.role = Role.CODE if line.has_numbers else Role.NOTE
    naming.take_as(Role.NAMES)
    naming.is_chosen = True
    table.name_lines(naming)


def finds_titles(shop: Shop, choices: Choices) -> bool:
    """Whether the user's lists name lines on the sides where this shop has them."""
    for side in SIDES:
        lines = lines_of(shop.reading, shop.side(side))
        items = choices.lines(side)
        parts = [part.strip() for item in items for part in re.split("[+:]", item)]
        titles = [part for part in parts if not re.fullmatch(r"[\d-]*", part)]
        if titles and (all(map(lines.find, titles)) or all(map(lines.find, items))):
            return True
    return False


def with_chosen_lines(shop: Shop, choices: Choices) -> Shop:
    chosen = {
        side: lines_of(shop.reading, shop.side(side)).read(items, f"--{side}")
        for side in SIDES
        if (items := choices.lines(side))
    }
    shop = replace(shop, chosen=chosen)
    for side in chosen:
        _give_roles(shop, side)
    return shop


def _give_roles(shop: Shop, side: Rows) -> None:
    chosen = set(shop.used(side))
    for line in shop.side(side):
        if line in chosen and line.is_chosen and line.role is Role.NAMES:
            raise InputError(f"{shop.place_of(line)}: is given to both --names and --{side}")
        if line in chosen:
            if line.role is Role.NAMES:
                shop.reading.table.name_lines(line, [""] * len(line.cells))
            line.take_as(Role.TIMES)
        elif line.role is Role.TIMES:
            line.take_as(Role.UNCHOSEN)
