"""`fsrun instances show`."""

from pathlib import Path

from fsrun import catalogue
from fsrun.analysis.tables import Column
from fsrun.catalogue.sets import catalogue_entries
from fsrun.cli.views.terminal import print_table, say
from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.reading.choice.building import build
from fsrun.reading.choice.contents import Contents
from fsrun.reading.choice.settling import settle, size_in_words
from fsrun.reading.choice.shop import Shop
from fsrun.reading.choices import Choices
from fsrun.reading.files import contents_of, named_parts, speak
from fsrun.reading.preview import Preview, accounts_of_setups, left_out_of_file, preview_of
from fsrun.request.selection import sources_of

_MOST_SHOWN = 3  # instances of a file
_MOST_LISTED = 40


def show_file(word: str, choices: Choices) -> None:
    if catalogue_entries(word.strip()):
        raise InputError(
            f"{word} is in the catalogue, and no file; `fsrun instances {word}` lists it"
        )
    for number, source in enumerate(sources_of(word.strip(), Path())):
        if number:
            say()
        contents = contents_of(source, choices)
        parts = named_parts(contents, source)
        for name, rivals in parts[:_MOST_SHOWN]:
            _show_shop(settle(rivals, choices, catalogue.name_of), name, choices, contents)
        if len(parts) > _MOST_SHOWN:
            more = counted(len(parts) - _MOST_SHOWN, "more instance")
            say(f"It has {more}; write {source.origin}#{len(contents.instances)} to see the last.")
        _show_the_rest(contents, choices)


def _show_shop(shop: Shop, name: str, choices: Choices, contents: Contents) -> None:
    """The cells are there to see even if one of them is refused."""
    say(f"{name}: {size_in_words(shop)}")
    say()
    try:
        built = build(shop, name, choices, catalogue.name_of, contents)
    finally:
        preview = preview_of(shop)
        _print_cells(preview)
        say()
        _print_list("Kept", preview.kept)
        _print_list("Left out", preview.left_out)
    _print_list("Setups", list(accounts_of_setups(built.setups, contents)))
    say(f"Read as: {built.instance.layout}.")
    speak(built.doubts, choices)


def _print_cells(preview: Preview) -> None:
    columns = [
        Column(title, cells, drop_order=position * (position > 2))
        for position, (title, *cells) in enumerate(zip(*preview.grid, strict=True))
    ]
    print_table(columns)


def _show_the_rest(contents: Contents, choices: Choices) -> None:
    _print_list("Elsewhere in the file", list(left_out_of_file(contents, choices)))
    speak(contents.doubts, choices)


def _print_list(title: str, items: list[str]) -> None:
    if items:
        say(f"{title}:")
    for item in items[:_MOST_LISTED]:
        say(f"  {item}")
    if len(items) > _MOST_LISTED:
        say(f"  and {len(items) - _MOST_LISTED:,} more")
