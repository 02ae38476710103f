"""What a file holds: the places that are instances, and all that is left out."""

from dataclasses import dataclass, field
from functools import cached_property

from fsrun.errors import InputError
from fsrun.reading.cells.document import Document
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.choice import areas
from fsrun.reading.choice.finding import Rivals, best_of, find_in_sheet
from fsrun.reading.choice.leftovers import doubts_of_leftovers, doubts_of_notes
from fsrun.reading.choice.neighbours import Aside, tell_apart
from fsrun.reading.choice.setups import sources
from fsrun.reading.choice.setups.sources import SetupSources
from fsrun.reading.choices import Choices
from fsrun.reading.layouts.nested.holders import find_holders
from fsrun.reading.layouts.nested.readings import holder_readings
from fsrun.reading.layouts.reading import Doubt, Reading
from fsrun.reading.layouts.setups.cutting import Parted


@dataclass
class Contents:
    instances: list[Rivals]
    asides: list[Aside] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)  # all, but for their setups
    doubts: list[Doubt] = field(default_factory=list)
    is_picked: bool = False  # the part after # has named a sheet or a key, and is used up
    setups: SetupSources = field(default_factory=SetupSources)

    @cached_property
    def left_out(self) -> list[str]:
        """The other tables, in a few words each."""
        plans = [rivals[0] for rivals in self.instances]
        origins = {plan.sheet.origin for plan in plans}
        with_setups = {table.sheet.origin for table in self.setups.in_file}
        attached = {other for plan in plans for other in plan.attached}
        others = (aside.reading for aside in self.asides if aside.reading not in attached)

        def in_words(other: Reading) -> str:
            if other.sheet.origin in origins:
                return f"cells {other.corners}"
            sheet = f"sheet {other.sheet.title}"
            return f"a part of {sheet}" if other.sheet.origin in with_setups else sheet

        return list(map(in_words, others))


def contents_of_sheets(sheets: list[Sheet], origin: str, choices: Choices, part: str) -> Contents:
    parts = sources.parted_sheets(sheets, choices)
    contents = _without_setups(parts, origin, choices, part)
    if not contents.instances and any(tables for _, tables in parts):
        pairs = zip(sheets, parts, strict=True)
        parts = [cut if _holds_setups(cut, choices) else Parted(whole, []) for whole, cut in pairs]
        contents = _without_setups(parts, origin, choices, part)
    return contents


def _holds_setups(cut: Parted, choices: Choices) -> bool:
    """Else what looked like setups may be the times, if the file has no others."""
    return not choices.cells and any(table.is_surely_no_instance for table in cut.tables)


def _without_setups(parts: list[Parted], origin: str, choices: Choices, part: str) -> Contents:
    sheets = [sheet for sheet, _ in parts]
    wanted = areas.named_sheets(sheets, choices, origin)
    titled = [sheet for sheet in wanted if part and sheet.title.lower() == part.lower()]
    for sheet in titled:
        areas.check_visible(sheet)
    panels = [panel for sheet in titled or wanted for panel in find_in_sheet(sheet, choices)]
    instances, asides = tell_apart(panels, titled or wanted)
    doubts = [aside.doubt(instances[0][0]) for aside in asides if aside.is_in_doubt and instances]
    by_sheet: dict[Sheet, list[Reading]] = {}
    for reading in (rivals[0] for panel in panels for rivals in panel):
        by_sheet.setdefault(reading.sheet, []).append(reading)
    for sheet in dict.fromkeys(rivals[0].sheet for rivals in instances):
        if not any(reading.table.fault for reading in by_sheet[sheet]):
            doubts += doubts_of_leftovers(sheet, by_sheet[sheet])
            doubts += doubts_of_notes(sheet, by_sheet[sheet])
    doubts += sources.doubts_of_sheets(parts, {sheet.origin for sheet in by_sheet})
    setups = sources.sources_among(parts, choices, origin)
    return Contents(instances, asides, sheets, doubts, bool(titled), setups)


def contents_of_document(document: Document, choices: Choices, part: str) -> Contents:
    if choices.cells:
        raise InputError(
            f"{document.origin}: {document.kind} has no cells; use --machines and --jobs"
        )
    holders, instances = find_holders(document, part), []
    for number, holder in enumerate(holders, 1):
        place = f", {holder.title or f'instance {number}'}" if len(holders) > 1 else ""
        readings = holder_readings(document, holder, document.origin + place, choices.names or "")
        instances.append(best_of([r for r in readings if r.layout == choices.layout] or readings))
    is_picked = bool(part) and [holder.key for holder in holders] == [part]
    setups = sources.sources_among([], choices, document.origin)
    return Contents(instances, is_picked=is_picked, setups=setups)
