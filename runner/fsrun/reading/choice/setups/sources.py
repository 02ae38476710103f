"""The tables of setups in an instance's own file, and those that --setups names."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fsrun.errors import InputError
from fsrun.notices import listed
from fsrun.reading.cells import typed_cells
from fsrun.reading.cells.document import Document
from fsrun.reading.cells.sheet import Sheet
from fsrun.reading.choice import areas
from fsrun.reading.choices import Choices, file_and_sheet
from fsrun.reading.layouts.reading import Doubt, Reading, doubt_of_unused_setups
from fsrun.reading.layouts.setups import titles
from fsrun.reading.layouts.setups.cutting import Parted, cut_setups
from fsrun.reading.layouts.setups.nested import nested_setups
from fsrun.reading.layouts.setups.tables import SetupTable, key_of
from fsrun.system import text_files

_FORMS = "a matrix with the same names on both sides, or columns From, To and Time"


@dataclass
class SetupSources:
    in_file: list[SetupTable] = field(default_factory=list)
    chosen: list[SetupTable] | None = None  # by the user, in place of all others
    beside_times: set[str] = field(default_factory=set)  # the origins of sheets that have both

    def for_shop(self, reading: Reading) -> list[SetupTable]:
        if self.chosen is not None:
            return self.chosen
        tables = [table for table in self.in_file if not _is_of_costs(table)]
        own = [table for table in tables if table.sheet.origin == reading.sheet.origin]
        if own or reading.setups:  # then those beside other times belong to other instances
            tables = [t for t in tables if t in own or t.sheet.origin not in self.beside_times]
        return [*reading.setups, *tables]


def _is_of_costs(table: SetupTable) -> bool:
    """The nearest title that speaks of either money or time decides."""
    for title in table.titles:
        if titles.unit_in([title]) or titles.speaks_of_money(title):
            return not titles.unit_in([title])
    return False


def parted_sheets(sheets: list[Sheet], choices: Choices) -> list[Parted]:
    parts = [cut_setups(sheet, _is_called(sheet, choices.setups)) for sheet in sheets]
    pairs = zip(sheets, parts, strict=True)
    parts = [Parted(whole, []) if _may_be_times(cut, parts) else cut for whole, cut in pairs]
    for rest, tables in parts:
        is_only_for_them = titles.speaks_of_setups(rest.title) or not _has_times(rest)
        if rest.title and is_only_for_them:
            for table in tables:
                table.name = f"sheet {rest.title}"
    return parts


def sources_among(parts: list[Parted], choices: Choices, origin: str) -> SetupSources:
    tables = [table for part in parts for table in part.tables]
    beside_times = {rest.origin for rest, own in parts if own and _has_times(rest)}
    chosen = [] if choices.declines_setups else _chosen(parts, choices.setups, origin)
    for table in chosen or ():
        table.is_chosen = True
    return SetupSources(tables, chosen, beside_times)


def doubts_of_sheets(parts: list[Parted], read: set[str]) -> Iterator[Doubt]:
    """Sheets that are titled as setups, with numbers left over. `read` has the origins to skip."""
    for sheet, tables in parts:
        if not titles.speaks_of_setups(sheet.title) or sheet.origin in read:
            continue
        fewest_figures = 2 if tables else 1  # beside a table, a single number may be a note
        if sheet.is_hidden:
            yield doubt_of_unused_setups(
                f"{sheet.origin}: left out, as it is hidden, but may hold setups; unhide it in a "
                "spreadsheet program"
            )
        elif any(row.figures >= fewest_figures for row in sheet.rows):
            yield doubt_of_unread(sheet.origin)


def doubt_of_unread(place: str) -> Doubt:
    return doubt_of_unused_setups(
        f"{place}: left out, as its form is not known, but may be setups; write them as {_FORMS}"
    )


def _may_be_times(cut: Parted, parts: list[Parted]) -> bool:
    """As jobs A to D on machines A to C are, where nothing else in the file has those names."""
    matrices = [matrix for table in cut.tables for matrix in table.matrices]
    is_called_setups = any(table.is_titled or table.is_directed for table in cut.tables)
    if not matrices or is_called_setups or any(matrix.has_empty_diagonal for matrix in matrices):
        return False
    others = {cell for rest, _ in parts for row in rest.rows for cell in row.cells}
    return {key_of(cell.text) for cell in others}.isdisjoint(map(key_of, matrices[0].after))


def _has_times(sheet: Sheet) -> bool:
    return any(row.figures > 1 for row in sheet.rows)


def _is_called(sheet: Sheet, title: str | None) -> bool:
    return bool(title) and sheet.title.casefold() == str(title).strip().casefold()


def _chosen(parts: list[Parted], choice: str | None, origin: str) -> list[SetupTable] | None:
    if choice is None:
        return None
    if part := next((part for part in parts if _is_called(part.rest, choice)), None):
        return _required([part], part.rest.origin)
    if found := file_and_sheet(choice):
        return _in_file(*found)
    sheets = [part.rest.title for part in parts if part.rest.title]
    if sheets:
        raise InputError(
            f"--setups {choice}: there is no such file, and {origin} has only the "
            f"sheet{'s' * (len(sheets) > 1)} {listed(sheets)}"
        )
    raise InputError(f"--setups {choice}: there is no such file")


def _in_file(path: Path, title: str) -> list[SetupTable]:
    cells = typed_cells(text_files.read_bytes(path), str(path))
    if isinstance(cells, Document):
        tables = _in_document(cells, title)
    else:
        sheets = [s for s in cells if (_is_called(s, title) if title else not s.is_hidden)]
        if not sheets:
            raise areas.no_such_sheet(str(path), title, cells)
        parts = [cut_setups(sheet, is_chosen=len(sheets) == 1) for sheet in sheets]
        if not any(part.tables for part in parts):
            parts = [cut_setups(sheet, is_chosen=True) for sheet in sheets]
        tables = _required(parts, str(path))
    for table in tables:
        table.name = path.name
        table.unit = table.unit or titles.unit_in(filter(titles.speaks_of_setups, [path.stem]))
    return tables


def _in_document(document: Document, key: str) -> list[SetupTable]:
    value = document.values[0] if len(document.values) == 1 else document.values
    members = value if isinstance(value, dict) else {}
    key = key or next(filter(titles.speaks_of_setups, members), "")
    sheet = Sheet(document.origin, [], document.kind)
    if not (table := nested_setups(sheet, key, members.get(key, []) if key else value)):
        raise InputError(f"{document.origin}: found no setups; write them as [machine][from][to]")
    return [table]


def _required(parts: list[Parted], origin: str) -> list[SetupTable]:
    areas.check_visible(parts[0].rest)
    tables = [table for part in parts for table in part.tables]
    if not tables:
        raise InputError(f"{origin}: found no setups; write them as {_FORMS}")
    tables = [table for table in tables if not _is_of_costs(table)] or tables
    unread = (rest.place(row) for rest, own in parts if own for row in rest.rows if row.figures > 2)
    if place := next(unread, ""):
        tables[0].doubt = f"is read without the numbers in {place}; write any setups as {_FORMS}"
    return tables
