"""The data section of AMPL and GLPK: sets, and parameters as numbers, lists or tables."""

import re
from collections.abc import Iterator
from math import prod

from fsrun.errors import InputError
from fsrun.reading.cells.cell import EMPTY, Cell, exact_number, label
from fsrun.reading.cells.document import Value, with_repeats
from fsrun.reading.cells.numbers import fitting_marks

_STATEMENT = re.compile(r"\s*(set|param)\b(.*:=.*)", re.DOTALL)
_TOKEN = re.compile(r""":=|:|\(tr\)|"[^"\n]*"|'[^'\n]*'|\*|[^\s:,\[\]()"']+""")
_Table = dict[str, dict[str, Value]]


def ampl_members(code: str, origin: str) -> dict[str, Value]:
    members: list[tuple[str, Value]] = []
    for text in re.split(r"\bdata\s*;", code)[-1].split(";"):
        if not (statement := _STATEMENT.fullmatch(text)) or "{" in text.partition(":=")[0]:
            continue
        tokens = [token.strip("\"'") for token in _TOKEN.findall(statement[2])]
        try:
            if statement[1] == "set":
                members.append((tokens[0], _set(tokens[tokens.index(":=") + 1 :])))
            else:
                members += _parameters(tokens)
        except (ValueError, IndexError) as error:
            name = " ".join(text.split()[:2])
            raise InputError(f"{origin}: the values of {name!r} do not fill its table") from error
    return with_repeats(members)


def _set(tokens: list[str]) -> Value:
    if span := re.fullmatch(r"\{?(\d{1,5})\.\.(\d{1,5})\}?", "".join(tokens)):
        tokens = list(map(str, range(int(span[1]), int(span[2]) + 1)))
    return list(map(label, tokens))


def _cell(token: str, default: Cell = EMPTY) -> Cell:
    if token == ".":
        return default
    return exact_number(token) if "." in fitting_marks(token) else label(token)


def _rows(tokens: list[str], width: int) -> list[list[str]]:
    if len(tokens) % width:
        raise ValueError
    return [tokens[start : start + width] for start in range(0, len(tokens), width)]


def _parameters(tokens: list[str]) -> Iterator[tuple[str, Value]]:
    head, body = tokens[: tokens.index(":=")], tokens[tokens.index(":=") + 1 :]
    if head[0] == ":":  # several, with a column each
        names = head[len(head) - head[::-1].index(":") :]
        indices = next((k for k in (1, 2) if _is_keyed(body, k, len(names))), 1)
        for column, name in enumerate(names, indices):
            rows = _rows(body, indices + len(names))
            yield name, _keyed([[*row[:indices], row[column]] for row in rows])
    elif "*" in tokens:
        yield head[0], _slices(tokens)
    elif ":" in tokens:
        yield head[0], _table(tokens)
    elif len(body) == 1:
        yield head[0], _cell(body[0])
    else:
        indices = next((k for k in (2, 3, 1) if _is_keyed(body, k, 1)), 1)
        yield head[0], _keyed(_rows(body, indices + 1))


def _is_keyed(tokens: list[str], indices: int, values: int) -> bool:
    """Whether rows with so many indices name each place of a full array once."""
    if len(tokens) % (indices + values):
        return False
    keys = [tuple(row[:indices]) for row in _rows(tokens, indices + values)]
    places = prod(len(set(index)) for index in zip(*keys, strict=True))
    return len(set(keys)) == len(keys) == places


def _keyed(rows: list[list[str]]) -> Value:
    if not rows or len(rows[0]) == 2:
        return with_repeats((key, _cell(value)) for key, value in rows)
    groups: dict[str, list[list[str]]] = {}
    for first, *rest in rows:
        groups.setdefault(first, []).append(rest)
    return {key: _keyed(group) for key, group in groups.items()}


def _table(tokens: list[str]) -> Value:
    """A wide one may come in several blocks of columns."""
    default = _cell(tokens[tokens.index("default") + 1]) if "default" in tokens else EMPTY
    table: _Table = {}
    starts = [index for index, token in enumerate(tokens) if token == ":"]
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        block = [token for token in tokens[start + 1 : end] if token != "(tr)"]
        titles, body = block[: block.index(":=")], block[block.index(":=") + 1 :]
        for name, *texts in _rows(body, len(titles) + 1):
            row = table.setdefault(name, {})
            if len(set(titles) - row.keys()) < len(titles):
                raise ValueError
            row |= {title: _cell(text, default) for title, text in zip(titles, texts, strict=True)}
    return dict(table)


def _slices(tokens: list[str]) -> Value:
    """Of `[1,*] 1 40 2 15`, or of `[1,*,*]` before each of several tables."""
    stars = [index for index, token in enumerate(tokens) if token == "*"]
    starts = [index - 1 for index in stars if tokens[index - 1] != "*"]
    slices: list[tuple[str, Value]] = []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        if tokens[start] == ":=":  # as in [*,1], which is passed over like any other text
            return label("slices")
        rest = [token for token in tokens[start + 1 : end] if token != "*"]
        pairs = [token for token in rest if token != ":="]
        slices.append((tokens[start], _table(rest) if ":" in rest else _keyed(_rows(pairs, 2))))
    return with_repeats(slices)
