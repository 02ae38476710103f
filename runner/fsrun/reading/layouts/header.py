"""A table's header: a row of titles, or several, perhaps of numbers and perhaps with units."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from fsrun.reading import labels, words
from fsrun.reading.cells.cell import Kind
from fsrun.reading.cells.sheet import Row, Sheet
from fsrun.reading.layouts.headings import stated_size

_FARTHEST = 12  # rows above the times
_MOST_UPPER_ROWS = 2


class Title(NamedTuple):
    text: str = ""
    group: str = ""
    unit: str = ""


class Header(NamedTuple):
    rows: list[Row]
    titles: list[Title]  # by column

    def is_repeated_by(self, row: Row) -> bool:
        return any(row.cells == own.cells for own in self.rows)

    def has_titles_over(self, row: Row) -> bool:
        pairs = zip(self.titles[1:], row.cells[1:], strict=False)
        return bool(self.titles) and all(title.text for title, cell in pairs if cell.is_figure)


def find_header(sheet: Sheet, above: Sequence[Row], usual: Row) -> Header:
    """`usual` is a row of times. Rows between the header and the times are the table's own."""
    near = list(above[-_FARTHEST:])
    aligned = {row: texts for row in near if (texts := _as_titles(sheet, row, usual))}
    # A row of dates is a header only if there is no other.
    aligned = {row: texts for row, texts in aligned.items() if not _is_of_dates(row)} or aligned
    if not aligned:
        return Header([], [])
    first = lowest = near.index(list(aligned)[-1])
    while first and near[first - 1] in aligned and not near[first].follows_gap:
        first -= 1
    block = near[first : lowest + 1]
    # Further rows of text, such as each job's customer, have labels of their own.
    unlabelled = [row for row in block if not words.role_of(row.label)]
    cornered = [row for row in unlabelled if _is_corner(row.at(usual.indent).text)]
    main = (cornered or unlabelled or block)[-1]
    at = near.index(main)
    return _header(sheet, near[:at], main, aligned[main], near[at + 1 :], usual)


def numbered_header(sheet: Sheet, above: Sequence[Row], rows: list[Row]) -> Header:
    """Of a table whose first row numbers its columns."""
    main, *below = rows
    usual = next(row for row in below if row.has_numbers)
    has_corner = not main.cells[0].text or (sheet.is_aligned and bool(main.label))
    shift = 0 if has_corner else len(usual.cells) - len(main.cells)
    return _header(sheet, above, main, [""] * shift + main.texts, below, usual)


def holds_units(row: Row) -> bool:
    """Whether it has next to nothing but units, as a row below the header may."""
    if row.has_numbers or row.comment:
        return False
    units = sum(bool(words.unit_named(cell.text)) for cell in row.filled)
    others = sum(cell.kind is not Kind.DASH for cell in row.filled) - units
    has_only_a_label = others == 1 and len(row.filled) > 2
    return units > 0 and (others < units or has_only_a_label)


def _is_of_dates(row: Row) -> bool:
    return bool(words.role_of(row.label)) and row.filled[-1].kind is Kind.DATE


def _is_corner(title: str) -> bool:
    return not title or words.heads_names(title) or bool(words.side_named(title))


def _as_titles(sheet: Sheet, row: Row, usual: Row) -> list[str] | None:
    """Its texts over the columns of a usual row, if it can be a row of titles."""
    if row.has_numbers or _is_prose(sheet, row) or holds_units(row) or stated_size([row]):
        return None
    width = len(usual.cells)
    texts = _with_corner(row, usual) if sheet.is_aligned else _lined_up(row, usual)
    pairs = zip(texts, usual.cells, strict=False)
    titled = sum(bool(text) and cell.is_figure for text, cell in pairs)
    is_enough = titled >= min(usual.figures, 2) and (len(row.filled) > 1 or width == 1)
    return texts + [""] * (width - len(texts)) if is_enough else None


def _is_prose(sheet: Sheet, row: Row) -> bool:
    """A header may be written as a comment, or begin with the title "#"."""
    is_like_titles = words.side_of(row.texts) or words.heads_names(row.filled[0].text)
    is_in_columns = sheet.is_aligned and len(row.filled) > 2 and not row.cells[0].text
    return bool(row.comment) and not (is_like_titles or is_in_columns)


def _with_corner(row: Row, usual: Row) -> list[str]:
    """R writes no title above the names."""
    is_one_short = len(row.filled) == len(row.cells) == usual.figures == len(usual.cells) - 1
    titles_both_ways = labels.is_two_way(row.label) and bool(words.side_mentioned(row.label))
    has_corner = words.heads_names(row.label) or titles_both_ways
    lacks_corner = is_one_short and bool(usual.label) and not has_corner
    return ["", *row.texts] if lacks_corner else row.texts


def _lined_up(row: Row, usual: Row) -> list[str]:
    """Spaces do not show which column a title is over, so the last is taken to be over the last."""
    texts = row.texts
    surplus = len(texts) - len(usual.cells)
    if surplus > 0:
        corner = " ".join(texts[: surplus + 1])
        return [corner, *texts[surplus + 1 :]] if words.heads_names(corner) else []
    may_lack_one = labels.is_like(texts[-1], texts[:-1])  # above the numbers of the rows
    is_enough = len(texts) >= usual.figures - may_lack_one
    is_a_sentence = words.is_a("time", texts[-1]) or texts[-1].endswith(":")
    is_a_header = is_enough and (bool(words.side_named(texts[0])) or not is_a_sentence)
    return [""] * -surplus + texts if is_a_header else []


def _header(
    sheet: Sheet, above: Sequence[Row], main: Row, texts: list[str], below: list[Row], usual: Row
) -> Header:
    rows = [main]
    for row in reversed(above[-_MOST_UPPER_ROWS:]):
        if not (sheet.is_aligned and _adds_to(row, rows[0], usual)):
            break
        rows.insert(0, row)
    width = max(len(texts), *(len(row.cells) for row in (usual, *rows[:-1])))
    titles = [Title(text, unit=words.unit_in(text)) for text in texts]
    titles += [Title()] * (width - len(titles))
    for row in reversed(rows[:-1]):
        titles = _under(row, titles, usual)
    for row in takewhile(holds_units, below[:2]):
        rows.append(row)
        shift = 0 if sheet.is_aligned else len(usual.cells) - len(row.cells)
        for column, text in enumerate(row.texts[: width - shift], shift):
            if column >= 0 and (unit := words.unit_named(text)):
                titles[column] = titles[column]._replace(unit=unit)
    return Header(rows, _told_apart(titles))


def _adds_to(upper: Row, lower: Row, usual: Row) -> bool:
    """Whether it is a part of the header, and not the title of the page."""
    is_a_remark = upper.comment or upper.has_numbers or upper.label.endswith(":")
    if lower.follows_gap or is_a_remark or stated_size([upper]):
        return False
    corner = usual.indent
    fills_a_hole = not lower.at(corner).text and words.heads_names(upper.at(corner).text)
    return len(upper.cells) > corner + 1 or fills_a_hole


def _under(row: Row, titles: list[Title], usual: Row) -> list[Title]:
    """A merged title stands in its first column, and spans those that have a title below."""
    combined, span = [], ""
    for column, title in enumerate(titles):
        text = row.at(column).text
        is_only_a_unit = len(title.text) > 1 and not words.without_time_words(title.text)
        if text and (not title.text or is_only_a_unit):
            combined.append(Title(text, unit=title.unit or words.unit_in(text)))
            span = ""
            continue
        span = (text or span) if title.text else ""
        combined.append(Title(title.text, title.group or span, title.unit or words.unit_in(span)))
        if column == usual.indent and words.heads_names(span):
            span = ""  # it is the title of the names alone
    return combined


def _told_apart(titles: list[Title]) -> list[Title]:
    """As "Setup" and "Run" are, under each machine's name."""

    def needs_its_group(title: Title) -> bool:
        names_a_machine = words.without_time_words(title.group) and not words.role_of(title.group)
        return copies[title.text] > 1 and bool(names_a_machine)

    copies = Counter(title.text for title in titles)
    return [
        Title(f"{title.group} {title.text}", unit=title.unit) if needs_its_group(title) else title
        for title in titles
    ]
