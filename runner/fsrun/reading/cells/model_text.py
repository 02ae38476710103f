"""The data of MiniZinc, OPL and MATLAB: names that are given numbers or arrays.

Such a file may hold a whole model or program too, so all else in it is passed over.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from fsrun.errors import InputError
from fsrun.reading.cells.ampl_text import ampl_members
from fsrun.reading.cells.cell import Cell, exact_number, label, typed
from fsrun.reading.cells.document import Document, Value, with_repeats

_BLOCK = r"/\*[\s\S]*?(?:\*/|\Z)|%\{\s*\n[\s\S]*?(?:%\}|\Z)"
_COMMENT = re.compile(rf'"[^"\n]*"|({_BLOCK}|(?://|%|#(?!\[)(?<!\]#)).*|\.\.\. *\n)')
_HAS_ARRAY = re.compile(r"\w ?\]* *=\s*(?:[\w.]+ *[(*][^\[\n]{0,200}\s*)?#?[\[{]")
_HAS_PARAMETER = re.compile(r"(?m)^[ \t]*+param\b[^;]{0,2000}:=")
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_ASSIGNMENT = re.compile(
    rf"\b([A-Za-z_]\w*+)(?:\[[^\[\]=\n]*\])*\s*=\s*"
    rf"(?:({_NUMBER})\s*?(?=[;,\n]|$)|\"([^\"\n]*)\"|(?:([\w.]+) *[(*]([^\[\n]*)\s*)?#?(?=[\[{{]))"
)
# In MATLAB, a new line begins a row. One after a comma only wraps a long list.
_TOKEN = re.compile(r""",[ \t]*\n|[\[\]{}<>()|;\n]|"[^"\n]*"|'[^'\n\]]*'|[^\s\[\]{}<>()|;,"'#]+""")
_BARE_ARRAY = re.compile(r"\s*\[[\[ ]*[\d.]+ +\d")
_ROW_OF_NUMBERS = re.compile(r"(?m)^(?![^\n]*[=|\]])[^\n]*?\d[ ,;\t]+\d.*\n")
_DEEPEST = 10
_MOST_NAMES = 200


def model_document(text: str, origin: str) -> Document | None:
    """None unless the text gives a name to an array, or is one."""
    is_bare_array = bool(_BARE_ARRAY.match(text)) and text.rstrip("; \r\n").endswith("]")
    if "=" not in text and not is_bare_array:
        return None
    text = re.sub(r"\r+\n?", "\n", text)
    comments = "\n".join(match[1] or "" for match in _COMMENT.finditer(text))
    code = _COMMENT.sub(_blanked, f"times = {text}" if is_bare_array else text)
    if _HAS_PARAMETER.search(code):
        return Document(origin, "AMPL data", [ampl_members(code, origin)], comments)
    members = with_repeats(_assignments(code, origin)) if _HAS_ARRAY.search(code) else {}
    arrays = [value for value in members.values() if isinstance(value, list) and value]
    has_a_matrix = any(isinstance(array[0], list) for array in arrays)
    # A table may have a line such as "order = [2, 1]" below it.
    follows_a_table = _ROW_OF_NUMBERS.search(code.partition("[")[0])
    if not has_a_matrix and (follows_a_table or not arrays):
        return None
    names = members if len(members) < _MOST_NAMES else {}  # each takes a search of all the code
    changed = [name for name in names if _is_changed(name, code)]
    return Document(origin, "model data", [members], comments, changed)


def _is_changed(name: str, code: str) -> bool:
    """Whether the code computes with its array, or sets a part of it later."""
    start = rf"\b{re.escape(name)}\s*"
    forms = [
        r"=\s*[\w.]+ *\*\s*\[",
        r"=\s*\[[^\]]*+\]'?[ \t]*\.?[-+*/]",
        r"\([^()=\n]*\)\s*=[^=]",
        rf"=[^;\n\[]*\b{re.escape(name)}\b",
    ]
    return any(re.search(start + form, code) for form in forms)


def _blanked(match: re.Match[str]) -> str:
    if not match[1]:
        return match[0]
    return " " if match[1].startswith("...") else "\n" * match[1].count("\n")


def _assignments(code: str, origin: str) -> Iterator[tuple[str, Value]]:
    position = 0
    while match := _ASSIGNMENT.search(code, position):
        name, number, text, function, arguments = match.groups()
        position = match.end()
        if number or text is not None:
            yield name, exact_number(number) if number else label(text)
            continue
        tokens = _TOKEN.finditer(code, position + 1)
        try:
            array, position = _array(tokens, _DEEPEST)
        except ValueError as error:
            line = code.count("\n", 0, position) + 1
            raise InputError(f"{origin}, line {line}: the array {name} {error}") from error
        if function == "array2d":
            array = _in_rows(array, _with_values(arguments, code))
        is_transposed = re.match(r"\.?'|\)?\.T\b", code[position : position + 4])
        yield name, _transposed(array) if is_transposed else array


def _array(tokens: Iterator[re.Match[str]], depth_left: int) -> tuple[list[Value], int]:
    """Up to the closing bracket, and where that ends. Bars, semicolons or lines divide rows."""
    if not depth_left:
        raise ValueError("is nested too deeply")
    items: list[Value] = []
    ends: dict[str, list[int]] = {"|": [], ";": [], "\n": []}
    for token in tokens:
        text = token[0]
        if text in ends:
            ends[text].append(len(items))
        elif text in "[{<(":
            items.append(_array(tokens, depth_left - 1)[0])
        elif text in "]}>)":
            is_flat = all(isinstance(item, Cell) for item in items)
            breaks = ends["|"] or ends[";"] + ends["\n"]
            return (_divided(items, breaks) if is_flat else items), token.end()
        elif not text.endswith(":") and text[0] != ",":  # neither an index nor a comma
            items.append(label(text[1:-1]) if text[0] in "\"'" else _word(text))
    raise ValueError("is never closed")


def _word(text: str) -> Cell:
    text = text.rpartition(":")[2] if text.count(":") == 1 and ".." not in text else text
    return exact_number(text) if re.fullmatch(_NUMBER, text) else typed(text)


def _divided(items: list[Value], breaks: list[int]) -> list[Value]:
    edges = sorted({0, *breaks, len(items)})
    rows: list[Value] = [items[start:end] for start, end in pairwise(edges)]
    return rows if 1 < len(rows) < len(items) else items


def _with_values(index_sets: str, code: str) -> str:
    """Such as "1..4, 1..3" for "1..n, 1..m"."""

    def value(name: re.Match[str]) -> str:
        given = re.search(rf"\b{name[0]}\s*=\s*(\d+(?:\s*\.\.\s*\d+)?)\s*;", code)
        return given[1] if given else name[0]

    return re.sub(r"[A-Za-z_]\w*", value, index_sets[:200])


def _in_rows(array: list[Value], index_sets: str) -> list[Value]:
    """Of `array2d(1..4, 1..3, […])`. With unknown sets, it stays flat until the size is known."""
    cells = [cell for item in array for cell in (item if isinstance(item, list) else [item])]
    ranges = re.fullmatch(r"[^,]*,\s*(\d{1,9})\s*\.\.\s*(\d{1,9})\s*,\s*", index_sets)
    width = int(ranges[2]) - int(ranges[1]) + 1 if ranges else 0
    return _divided(cells, list(range(0, len(cells), width))) if width > 0 else cells


def _transposed(array: list[Value]) -> list[Value]:
    rows = [row for row in array if isinstance(row, list)]
    is_rectangle = len(rows) == len(array) and len({len(row) for row in rows}) == 1
    return [list(column) for column in zip(*rows, strict=True)] if is_rectangle else array
