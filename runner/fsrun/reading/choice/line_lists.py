"""Lists of rows or columns, as --machines and --jobs take them: read from text, and written."""

import re
import shlex
from collections.abc import Sequence
from functools import cached_property

from fsrun.errors import InputError, nearest
from fsrun.reading import words
from fsrun.reading.choice.shop import Sum, singly
from fsrun.reading.layouts.table import Line, timed
from fsrun.reading.letters import column_index, column_letters
from fsrun.reading.roles import Role

_BY_POSITION = re.compile(r"(?i)(?:(?:col|column) ?([a-z]{1,3})|(?:row|line) ?(\d{1,9}))")
_LETTERS = re.compile("[A-Z]{1,2}")
_SHORTEST_RANGE = 4
_LONGEST_LIST = 600  # characters, in a message


class Lines:
    """The rows of a table, or its columns."""

    def __init__(self, lines: list[Line], is_in_place: bool, origin: str) -> None:
        self._lines, self._is_in_place, self._origin = lines, is_in_place, origin
        self._timed = timed(lines)
        self._index = {line: index for index, line in enumerate(lines)}

    @cached_property
    def _by_title(self) -> dict[str, list[Line]]:
        exact: dict[str, list[Line]] = {}
        plain: dict[str, list[Line]] = {}
        for line in self._lines:
            exact.setdefault(" ".join(line.title.casefold().split()), []).append(line)
            plain.setdefault(words.plain(line.title), []).append(line)
        return {title: lines for title, lines in (plain | exact).items() if title}

    @cached_property
    def _has_letters_as_titles(self) -> bool:
        return sum(bool(_LETTERS.fullmatch(line.title)) for line in self._timed) > 1

    def find(self, item: str) -> list[Line]:
        """By title, by place in the file, or by number among those that hold times."""
        item = " ".join(item.split())
        if titled := self._by_title.get(item.casefold()):
            return titled
        if item.isdecimal() and len(item) < 10:
            # Among titles that are numbers, a position would pass for one of them.
            are_numbered = any(line.title.isdecimal() for line in self._timed)
            return [] if are_numbered else self._timed[int(item) - 1 : int(item)]
        if _LETTERS.fullmatch(item) and not self._has_letters_as_titles:
            item = f"column {item}"
        if (place := _BY_POSITION.fullmatch(item)) and self._is_in_place:
            wanted = (False, column_index(place[1])) if place[1] else (True, int(place[2]))
            return [line for line in self._lines if (line.is_row, line.position) == wanted]
        return self._by_title.get(words.plain(item), [])

    def one(self, item: str, flag: str) -> Line:
        found, word = self.find(item), "row" if self._lines[0].is_row else "column"
        if len(found) > 1:
            places = " or ".join(self._by_place(line) for line in found[:2])
            raise InputError(
                f"{self._origin}: {item!r} is the title of several {word}s; write {places}"
            )
        if not found:
            titles = [line.title for line in self._lines if line.title and not item.isdecimal()]
            hint = (
                f"did you mean {nearest(item, titles)!r}?"
                if titles
                else f"it has 1 to {len(self._timed)}"
            )
            raise InputError(f"{self._origin}: has no {word} {item!r} for {flag}; {hint}")
        return found[0]

    def read(self, items: Sequence[str], flag: str) -> list[Sum]:
        sums = [total for item in items for total in self._read_item(item, flag)]
        seen: set[Line] = set()
        for line in (line for total in sums for line in total):
            if line in seen:
                raise InputError(f"{self._origin}: {flag} has {self._item_for(line)} twice")
            seen.add(line)
        return sums

    def _read_item(self, item: str, flag: str) -> list[Sum]:
        is_whole = item.casefold() in self._by_title
        if "+" in item and not is_whole:
            return [[self.one(part, flag) for part in item.split("+")]]
        if not is_whole and (span := re.fullmatch(r"([^:]+):([^:]+)|(\d+)-(\d+)", item)):
            first, last = (self.one(end, flag) for end in span.groups() if end)
            return singly(self._between(first, last))
        return [(self.one(item, flag),)]

    def _between(self, first: Line, last: Line) -> list[Line]:
        """The two, and those between them that hold times."""
        start, end = self._index[first], self._index[last]
        step = 1 if start <= end else -1
        lines = (self._lines[index] for index in range(start, end + step, step))
        return [line for line in lines if line.role is Role.TIMES or line in (first, last)]

    def written(self, sums: Sequence[Sum]) -> str:
        """As short as ranges make it, and quoted for a shell."""
        runs: list[list[Sum]] = []
        for total in sums:
            if runs and self._goes_on(runs[-1], total):
                runs[-1].append(total)
            else:
                runs.append([total])
        items = []
        for run in runs:
            is_range = len(run) >= _SHORTEST_RANGE
            texts = [
                "+".join(map(self._item_for, total))
                for total in ([run[0], run[-1]] if is_range else run)
            ]
            items.append((":" if is_range else ",").join(texts))
        text = ",".join(items)
        text = text if len(text) < _LONGEST_LIST else f"{text[:_LONGEST_LIST]}…"
        return text if re.fullmatch(r"[\w,:+.-]+", text) else shlex.quote(text)

    def _goes_on(self, run: list[Sum], total: Sum) -> bool:
        last, line = run[-1][-1], total[0]
        are_single = len(total) == len(run[-1]) == 1
        is_passable = len(run) == 1 or last.role is Role.TIMES
        is_later = self._index[line] > self._index[last]
        return are_single and is_passable and is_later and len(self._between(last, line)) == 2

    def _item_for(self, line: Line) -> str:
        title = " ".join(line.title.split())
        forms = (re.sub(r" ?[(\[].*", "", title), title)
        usable = (
            form for form in forms if not re.search("[,:+]|^-", form) and self.find(form) == [line]
        )
        return next(filter(None, usable), "") or self._by_place(line)

    def _by_place(self, line: Line) -> str:
        if not self._is_in_place:
            return str(self._timed.index(line) + 1) if line in self._timed else line.title
        if line.is_row:
            return f"row{line.position}"
        letters = column_letters(line.position)
        return letters if self.find(letters) == [line] else f"col{letters}"
