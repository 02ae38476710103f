"""Whether the rows around a table's times are more of the same table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fsrun.reading import labels, words
from fsrun.reading.cells.sheet import Row
from fsrun.reading.layouts.header import Header, holds_units
from fsrun.reading.layouts.headings import stated_size, title_in
from fsrun.reading.layouts.routes import heads_routes
from fsrun.reading.roles import KEPT, Role

SAMPLE = 30  # rows
_NEW_SUBJECTS = (*KEPT, Role.RESULT, Role.PRICE)
_LONGEST_NAME = 3  # words


def usual_row(rows: Sequence[Row]) -> Row:
    """One of the commonest length and count of figures."""
    sample = [row for row in rows[:SAMPLE] if row.figures] or rows[:1]
    forms = Counter((len(row.cells), row.figures) for row in sample)
    return max(sample, key=lambda row: (forms[len(row.cells), row.figures], row.figures))


def is_a_row_of_titles(row: Row) -> bool:
    is_all_text = len(row.filled) > 1 and not (row.figures or row.comment)
    return is_all_text and not (holds_units(row) or words.role_of(row.label))


@dataclass(frozen=True)
class TableSoFar:
    heading: list[Row]
    header: Header
    body: list[Row]

    @cached_property
    def _times(self) -> list[Row]:
        return [row for row in self.body[:SAMPLE] if row.figures] or self.body

    @cached_property
    def _names(self) -> list[str]:
        return [row.label for row in self._times if row.label and row.figures]

    def begins_with(self, row: Row) -> bool:
        """A faulty first row has too few numbers to look like times, but is no title."""
        if self.header.rows:
            return False
        first = self.body[0]
        if row.comment:
            return row.comment == "#" and bool(self._names) and row.figures == first.figures
        if first.follows_gap or stated_size(self.heading[-4:]):
            return False
        if row.is_bare:
            may_count_the_rows = len(row.cells) == 1 and row.cells[0].is_whole
            return not may_count_the_rows
        if labels.is_like(row.label, self._names):
            return True
        if len(row.cells) == len(first.cells) and row.figures:
            return bool(self._names) or not words.side_named(row.label)
        is_a_title = bool(words.role_of(row.label)) or words.heads_names(row.label)
        is_a_name = " " not in row.label and not is_a_title
        has_one_time = len(row.cells) == 2 and row.figures == 1
        return bool(self._names) and is_a_name and has_one_time

    def goes_on(self, between: list[Row], run: list[Row]) -> bool:
        """Whether the next rows of times belong to it, after a gap or some text."""
        text = [row for row in between if not row.comment]
        if self.header.is_repeated_by(run[0]):  # one of numbers
            return len(run) > 1 and not self._starts_alike(run[1])
        if any(map(self.header.is_repeated_by, text)):
            has_names = bool(self._names) or words.heads_names(self.header.titles[0].text)
            is_only_header = len(text) <= len(self.header.rows)
            return has_names and is_only_header and not self._starts_alike(run[0])
        is_titled_anew = bool(title_in(between) and title_in(self.heading))
        if not text:
            return not self._gap_ends_it(run, is_titled_anew)
        if labels.is_like(text[0].label, self._names) or text[0].is_bare:
            return True
        if is_titled_anew or any(map(_begins_another_subject, text)):
            return False
        return not self._text_ends_it(text, run)

    def ends_with(self, row: Row) -> bool:
        """Whether a row just below the last times may be meant as more of them."""
        if not self.body:
            return False
        if row.comment:
            return bool(self._names) and row.figures > 1 and not row.follows_gap
        if labels.is_like(row.label, self._names):
            return True
        if row.follows_gap or row.is_bare:
            return not row.follows_gap
        is_a_footnote = (
            ":" in row.label or ": " in row.text or len(row.label.split()) > _LONGEST_NAME
        )
        is_a_title = bool(title_in([row])) and not self._names
        is_new = is_a_title or self.header.is_repeated_by(row) or _begins_another_subject(row)
        is_in_line = self._is_labelled or len(row.filled) == len(self.body[-1].filled)
        return is_in_line and not (is_a_footnote or is_new)

    @property
    def _is_labelled(self) -> bool:
        return bool(self._names or self.header.rows)

    def _starts_alike(self, row: Row) -> bool:
        return row.filled[0].text == self._times[0].filled[0].text

    def _starts_over(self, row: Row) -> bool:
        return bool(row.label) and self._starts_alike(row)

    def _gap_ends_it(self, run: list[Row], is_titled_anew: bool) -> bool:
        is_a_table = len(run) > 1 and len({len(row.cells) for row in run}) == 1
        has_other_width = run[0].is_bare and len(run[0].cells) != len(self._times[-1].cells)
        differs = has_other_width or self._starts_over(run[0]) or is_titled_anew
        return is_a_table and len(self._times) > 1 and differs

    def _text_ends_it(self, text: list[Row], run: list[Row]) -> bool:
        if not self._is_labelled:  # then only a row of bad cells can be a part of it
            return text[0].follows_gap or len(text[0].filled) != len(self._times[-1].filled)
        after_gap = any(row.follows_gap for row in text)
        if after_gap and (self._starts_over(run[0]) or not self.header.rows):
            return True
        last = text[-1]
        corner = last.at(self._times[0].indent).text
        has_a_corner = not corner or words.is_a("job", corner) or words.is_a("machine", corner)
        is_all_text = len(last.filled) > 1 and not last.figures and not holds_units(last)
        is_a_total = words.role_of(last.label) is Role.TOTAL
        return is_all_text and (after_gap or has_a_corner) and not is_a_total


def _begins_another_subject(row: Row) -> bool:
    is_alone = not row.figures and (len(row.filled) == 1 or row.text.endswith(":"))
    return is_alone and (words.role_of(row.text) in _NEW_SUBJECTS or heads_routes(row))
