"""Text that is lined up in columns, where a cell may hold spaces or be empty."""

import re
from bisect import bisect
from itertools import islice, pairwise

from fsrun.reading.cells.cell import Kind, typed

_PIECE = re.compile(r"\S+(?: \S+)*")
_MOST_PIECES = 500_000  # larger files are written by programs, with nothing but numbers
_MOST_OTHER_NUMBER_LINES = 2  # such as a size


class Columns:
    def __init__(self, starts: list[int]) -> None:
        self._starts = starts

    def split(self, line: str) -> list[str]:
        """A line that is not one of the table's, such as a title, is split at its wide gaps."""
        pieces = list(_PIECE.finditer(line))
        return self.cells_of(pieces) or [piece[0] for piece in pieces]

    def cells_of(self, pieces: list[re.Match[str]]) -> list[str] | None:
        cells = [""] * len(self._starts)
        for piece in pieces:
            column = max(bisect(self._starts, piece.end() - 1) - 1, 0)
            if cells[column]:
                return None
            cells[column] = piece[0]
        return cells if len(pieces) > 1 else None


def find_columns(lines: list[str]) -> Columns | None:
    """None unless two or more spaces divide the same columns in every line of a titled table."""
    if not _may_be_lined_up(lines):
        return None
    split = [list(_PIECE.finditer(line)) for line in lines]
    table = [pieces for pieces in split if len(pieces) > 1]
    others = [pieces[0][0] for pieces in split if len(pieces) == 1]
    texts = {piece[0] for pieces in table for piece in pieces}
    if len(table) < 2 or sum(map(_is_mostly_numbers, others)) > _MOST_OTHER_NUMBER_LINES:
        return None
    if any(map(_is_several_cells, texts)) or all(typed(text).is_figure for text in texts):
        return None
    if _has_a_close_header(split):
        return None
    starts = _starts(table)
    lacks_corner = table[0][0].start() >= starts[min(1, len(starts) - 1)]
    columns = Columns(starts)
    spare_columns = len(starts) - max(map(len, table))
    is_even = spare_columns == 0 or (spare_columns == 1 and lacks_corner)
    return columns if is_even and all(map(columns.cells_of, table)) else None


def _may_be_lined_up(lines: list[str]) -> bool:
    with_gaps = list(islice((line for line in lines if "  " in line.strip()), 20))
    has_words = any(re.search(r"[^\W\d_]", line) for line in with_gaps)
    if not has_words or any("\t" in line for line in with_gaps):
        return False
    return sum(line.count("  ") for line in lines) < _MOST_PIECES


def _has_a_close_header(split: list[list[re.Match[str]]]) -> bool:
    """Whether the times begin just below a line of words with single spaces between them."""
    first = next(index for index, pieces in enumerate(split) if len(pieces) > 1)
    words = split[first - 1][0][0].split() if first and split[first - 1] else []
    has_times = any(typed(piece[0]).is_time for piece in split[first])
    are_titles = len(words) >= len(split[first]) - 1 and not words[-1][0].isdecimal()
    return has_times and are_titles


def _starts(table: list[list[re.Match[str]]]) -> list[int]:
    """Pieces that overlap from line to line are in one column."""
    starts, end = list[int](), -1
    for left, right in sorted({piece.span() for pieces in table for piece in pieces}):
        if left > end:
            starts.append(left)
        end = max(end, right)
    return starts


def _is_mostly_numbers(text: str) -> bool:
    pieces = text.split()[:20]
    return 2 * sum(typed(piece).is_figure for piece in pieces) > len(pieces)


def _is_several_cells(text: str) -> bool:
    if text[-1] in ",;|" or text[0] in ",;|":
        return True
    figures = [typed(piece).is_figure for piece in text.split()[:20]]
    return typed(text).kind is not Kind.DURATION and any(map(all, pairwise(figures)))
