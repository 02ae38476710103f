"""Splits text into rows of cells, by the separator that it turns out to have."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from fsrun.errors import InputError
from fsrun.reading.cells.cell import Kind, typed
from fsrun.reading.cells.fixed_width import find_columns
from fsrun.reading.cells.numbers import is_number
from fsrun.reading.cells.sheet import Row, Sheet, make_rows, trimmed
from fsrun.reading.cells.spaced import numbered_words, split_at_spaces

_MAX_LINES = 250_000
_KINDS = {"\t": "text with tabs", ";": "CSV with semicolons", "|": "text table", ",": "CSV"}
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 300, 2000
_LINE_END = re.compile(r"\r\r\n|\r\n?|[\x85\u2028\f]")
# Neither a title such as "#", nor a formula's error, nor a name such as "#8 envelope" begins one.
_COMMENT = re.compile(
    r"\s*(#(?![,;\t|]|\d[\w -]*[,;\t|]|N/A|[A-Z/0]+[!?])#* ?|// ?|%+ ?|;;? ?(?=[^\W\d][^;]*$))"
)
_REMARK = re.compile(r"(?<=\d)[ \t]+(?:#|//|%)(?: |[^\W\d_](?![A-Z/]+[!?]?(?:\W|$))).*")
_RULE = re.compile(r"(?=.*\S)[-=+_*|:\s─-╿]{3,}|```\w*\s*")
_BRACKETED_ROW = re.compile(r"\s*\[+([\d\s.,]+)\]+[\s,;]*")
_BRACKETED_PAIRS = re.compile(r"(?:\s*+\(\s*+\d++[\s,;]++[\d.]++\s*+\)[,;]?){2,}+\s*")
_LABEL_AND_TIME = re.compile(r"(.*?[^\W\d].*?)\s*(?::\s|=)\s*(\d.*)|([^\W\d]+ ?\d+) +(\d.*)")
_SEVERAL_NUMBERS = re.compile(r"\d[\d.,]*+(?:[\s;][\s,;]*+[\d.,]*+)*+")
_HAS_TIMES = re.compile(r"(?<![\w.])\d++(?![\w.])(?:\W+\d|\W*$)")
_NAME_AND_TIMES = re.compile(r"\s*#\w*\d.{0,60}?\W\d+\W+\d")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


class _Comment(NamedTuple):
    sign: str
    text: str  # with spaces in place of the sign, so that its columns stay where they were


def text_sheet(text: str, origin: str) -> Sheet:
    lines = _split_lines(text, origin)
    rules = {number for number, line in enumerate(lines, 1) if _RULE.fullmatch(line)}
    comments = _take_comments(lines)
    may_be_jobs = [comment.text for comment in comments.values() if comment.sign == "#"]
    columns = find_columns([*lines, *may_be_jobs])
    separator = _declared_separator(lines) or ("" if columns else _find_separator(lines))
    split: Callable[[str], list[str]]
    if separator:
        split = partial(str.split, sep=separator)
        rows = _with_labels_apart(split_at(separator, lines, origin))
    else:
        split = (
            columns.split if columns else partial(split_at_spaces, numbered=numbered_words(lines))
        )
        rows = make_rows(enumerate((list(map(typed, split(line))) for line in lines), 1))
    rows = unclumped(_squeezed(rows) if separator == "\t" else rows)
    for number, (sign, comment) in comments.items():
        if cells := trimmed(list(map(typed, split(comment)))):
            rows.append(Row(number, cells, comment=sign))
    return Sheet(
        origin,
        _in_order(rows, rules) if comments or rules else rows,
        _KINDS.get(separator, "text"),
        decimal_mark="," if separator == ";" else ".",
        is_aligned=bool(separator or columns),
    )


def _declared_separator(lines: list[str]) -> str:
    """Excel's "sep=;" on the first line, which is then blanked out."""
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0].rstrip(" "), re.IGNORECASE)
    if declared:
        lines[0] = ""
    return declared[1] if declared else ""


def _split_lines(text: str, origin: str) -> list[str]:
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise InputError(f"{origin}: over the limit of {_MAX_LINES:,} lines")
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("│", "|")
    return _LINE_END.sub("\n", text).split("\n")


def _take_comments(lines: list[str]) -> dict[int, _Comment]:
    """Blank out comments, rules and brackets, and return the comments by line number."""
    comments = {}
    for index, line in enumerate(lines):
        if sign := _COMMENT.match(line):
            comments[index + 1] = _Comment(sign[1], " " * sign.end() + line[sign.end() :])
        elif _RULE.fullmatch(line):
            lines[index] = ""
        elif bracketed := _BRACKETED_ROW.fullmatch(line):
            lines[index] = bracketed[1]
        elif _BRACKETED_PAIRS.fullmatch(line):
            lines[index] = re.sub("[(),;]", " ", line)
        elif "#" in line or "//" in line or "%" in line:
            lines[index] = _REMARK.sub("", line)
    if _hashes_begin_names(lines, comments):
        comments = {number: found for number, found in comments.items() if found.sign != "#"}
    for number in comments:
        lines[number - 1] = ""
    return comments


def _hashes_begin_names(lines: list[str], comments: dict[int, _Comment]) -> bool:
    """As in #A101. They do if next to no other line has times."""
    hashed = [lines[number - 1] for number, found in comments.items() if found.sign == "#"]
    if not hashed:
        return False
    others = (line for number, line in enumerate(lines, 1) if number not in comments)
    with_times = len(list(islice(filter(_HAS_TIMES.search, others), 3)))
    with_names = sum(bool(_NAME_AND_TIMES.match(line)) for line in hashed)
    return not with_times or (with_times < 3 and with_names > 2 * with_times)


def _in_order(rows: list[Row], rules: set[int]) -> list[Row]:
    """Comments were blanked out, but make no gap. Nor does a rule below a line of titles."""
    rows.sort(key=lambda row: row.number)
    for above, row in pairwise(rows):
        is_underlined = above.number + 1 in rules and len(above.filled) > 1
        if above.comment or row.comment or is_underlined:
            row.follows_gap = row.number > above.number + 1 + is_underlined
    return rows


def _find_separator(lines: list[str]) -> str:
    """The one that leaves the most lines with numbers and no clumps of them. Empty for spaces."""
    with_digits = (line[:_SAMPLE_CHARACTERS] for line in lines if re.search(r"\d", line))
    sample = list(islice(with_digits, _SAMPLE_LINES))
    scores = {
        separator: sum(
            _is_clean(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
            for line in sample
            if separator in line
        )
        for separator in _KINDS
    }
    best = max(scores, key=scores.__getitem__)
    with_spaces = sum(_is_clean(split_at_spaces(line)) for line in sample)
    return best if scores[best] and 2 * scores[best] >= with_spaces else ""


def _is_clean(texts: list[str]) -> bool:
    cells = list(map(typed, texts))
    has_times = any(cell.kind in (Kind.NUMBER, Kind.DURATION) for cell in cells)
    others = (cell.text for cell in cells if cell.kind is Kind.TEXT)
    return has_times and not any("\t" in t or _SEVERAL_NUMBERS.fullmatch(t) for t in others)


def split_at(separator: str, lines: list[str], origin: str) -> list[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        rows = make_rows((reader.line_num, list(map(typed, texts))) for texts in reader)
    except csv.Error as error:
        raise InputError(f"{origin}, line {reader.line_num}: {error}") from error
    if rows and re.search(r"\n.*\d", last := rows[-1].cells[-1].text):
        first = rows[-1].number - last.count("\n")
        raise InputError(f"{origin}, near line {first}: a quotation mark is never closed")
    return rows


def _with_labels_apart(rows: list[Row]) -> list[Row]:
    """In "M1: 12, 31, 18", the separator only begins after the first time."""

    def apart(row: Row) -> Row | None:
        match = _LABEL_AND_TIME.fullmatch(row.cells[0].text[:200])
        cells = [typed(text) for text in match.groups() if text] if match else []
        if not cells or not cells[1].is_time:
            return None
        return Row(row.number, cells + row.cells[1:], row.follows_gap)

    with_times = [row for row in rows if row.has_numbers and row.label]
    if len(with_times) < 2:
        return rows
    width = len(with_times[0].filled)
    has_a_header = any(len(row.filled) == width and not row.figures for row in rows[:9])
    if has_a_header or not all(map(apart, with_times)):
        return rows
    return [(apart(row) if row.has_numbers else None) or row for row in rows]


def unclumped(rows: list[Row]) -> list[Row]:
    """A size line often has spaces where the rest has commas, and so has text pasted in a cell."""

    def is_a_clump(row: Row) -> bool:
        return len(row.filled) == 1 and " " in row.text and all(map(is_number, row.text.split()))

    def apart(row: Row) -> Row:
        return Row(row.number, list(map(typed, row.text.split())), row.follows_gap)

    return [apart(row) if is_a_clump(row) else row for row in rows]


def _squeezed(rows: list[Row]) -> list[Row]:
    """Tabs that only line things up mark no empty cells."""
    full = [row for row in rows if row.figures > 2]
    is_even = len({len(row.filled) for row in full}) == 1
    lengths = Counter(len(row.cells) for row in full)
    if is_even and len(lengths) > 1 and max(lengths) > max(len(row.filled) for row in rows):
        return [Row(row.number, row.filled, row.follows_gap) for row in rows]
    return rows
