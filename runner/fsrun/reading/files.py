"""Takes a file through the three stages, and names its instances."""

from collections.abc import Iterable

from fsrun.errors import InputError
from fsrun.notices import warn
from fsrun.problem.instance import Instance
from fsrun.reading.cells import typed_cells
from fsrun.reading.cells.cell import Kind
from fsrun.reading.cells.document import Document
from fsrun.reading.choice.building import build
from fsrun.reading.choice.contents import Contents, contents_of_document, contents_of_sheets
from fsrun.reading.choice.finding import Rivals
from fsrun.reading.choice.scaling import fault_of
from fsrun.reading.choice.settling import NameOf, settle
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.reading import Doubt
from fsrun.reading.source import Source


def read(source: Source, choices: Choices, name_of: NameOf) -> list[Instance]:
    contents = contents_of(source, choices)
    instances, doubts = [], list(contents.doubts)
    for name, rivals in named_parts(contents, source):
        shop = settle(rivals, choices, name_of)
        instance, own, _ = build(shop, name, choices, name_of, contents)
        instances.append(instance)
        doubts += own
    speak(doubts, choices)
    return instances


def contents_of(source: Source, choices: Choices) -> Contents:
    cells = typed_cells(source.data, source.origin)
    if isinstance(cells, Document):
        contents = contents_of_document(cells, choices, source.part)
    else:
        contents = contents_of_sheets(cells, source.origin, choices, source.part)
    if not contents.instances:
        raise InputError(
            f"{source.origin}: found no processing times{_why_none(contents, choices)}"
        )
    return contents


def speak(doubts: Iterable[Doubt], choices: Choices) -> None:
    """Warn of those that no choice has settled."""
    for text in dict.fromkeys(d.text for d in doubts if choices.given.isdisjoint(d.settled_by)):
        warn(text)


def _why_none(contents: Contents, choices: Choices) -> str:
    if contents.setups.in_file:
        return ", only setups; name the file of times, and give this one with --setups"
    if choices.layout or choices.cells:
        return f" in the layout {choices.layout}" if choices.layout else f" in {choices.cells}"
    for sheet in contents.sheets:
        faults = ((row, c) for row in sheet.rows for c in row.cells if c.kind is Kind.ERROR)
        if fault := next(faults, None):
            row, cell = fault
            return f"; in {sheet.row_word} {row.number}, {fault_of(cell)}"
    if contents.asides:
        return f", only {contents.asides[0].role.value}; --machines can choose any columns"
    hidden = [sheet.title for sheet in contents.sheets if sheet.is_hidden]
    return f"; its sheet {hidden[0]} is hidden" if hidden else ""


def named_parts(contents: Contents, source: Source) -> list[tuple[str, Rivals]]:
    titles = [rivals[0].title for rivals in contents.instances]
    if len(titles) == 1:
        names = [source.name]
    elif all(titles) and len(set(titles)) == len(titles):
        names = titles
    else:
        names = [f"{source.name}#{number}" for number in range(1, len(titles) + 1)]
    is_all = not source.part or contents.is_picked
    indices = range(len(titles)) if is_all else _picked(titles, source)
    return [(names[index], contents.instances[index]) for index in indices]


def _picked(titles: list[str], source: Source) -> Iterable[int]:
    if titled := [i for i, title in enumerate(titles) if title.lower() == source.part.lower()]:
        return titled
    ends = source.part.split("-")
    if len(ends) <= 2 and all(end.isdecimal() and len(end) < 10 for end in ends):
        first, last = int(ends[0]), int(ends[-1])
        if 1 <= first <= last <= len(titles):
            return range(first - 1, last)
    numbers = f"#1 to #{len(titles)}" if len(titles) > 1 else "only #1"
    example = f", or a name such as #{titles[0]}" if titles[0] else ""
    raise InputError(f"{source.origin}: has no instance #{source.part}; it has {numbers}{example}")
