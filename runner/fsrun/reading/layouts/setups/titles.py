"""What the titles around a table of setups say: its subject, its unit and its direction."""

import re
from collections.abc import Iterable
from typing import Literal

from fsrun.reading import words

End = Literal["from", "to"]
ENDS: tuple[End, End] = ("from", "to")
_USUAL_WORDS = (
    *("setup", "about_setups", "time", "unit", "filler", "family", "kind"),
    *("job", "machine", "group", "from", "to", "row", "column"),
)
_NUMBERED_PAGE = re.compile(
    r"\b(?:sheet|table|tabelle|feuil|hoja|foglio|planilha|blad|arkusz|list|week|kw) \d+|\d{4,}"
)
_DOWN, _ACROSS = "↓⬇▼", "→➡►"


def other_end(end: End) -> End:
    return "to" if end == "from" else "from"


def speaks_of_setups(title: str) -> bool:
    return words.mentions("setup", title)


def speaks_of_money(title: str) -> bool:
    has_a_sign = bool(re.search("[€$£]", title))
    is_priced = any(words.is_a("money", word) for word in re.findall(r"\w+", title[:200]))
    return has_a_sign or is_priced


def speaks_of_other_figures(title: str) -> bool:
    """Whether a column with this title holds no setups, but costs or the like."""
    has_another_role = bool(words.role_of(title)) and not speaks_of_setups(title)
    return has_another_role or speaks_of_money(title)


def limits_machines(note: str) -> bool:
    """Whether it has a word such as "only" or "except"."""
    return words.mentions("only", note) or words.mentions("except", note)


def own_words(title: str) -> list[str]:
    """Those that would not stand above any table of setups, and so may name a machine."""
    text = _NUMBERED_PAGE.sub("", words.plain(title))
    text = text.replace("set up", "").replace("change over", "")
    return [word for word in text.split() if not is_usual(word)]


def is_usual(word: str) -> bool:
    return bool(words.unit_named(word)) or any(words.is_a(kind, word) for kind in _USUAL_WORDS)


def unit_in(titles: Iterable[str]) -> str:
    """The first that is stated. "8 hours a shift" states none."""
    pieces = (piece.strip() for title in titles for piece in words.clauses(title[:200]))
    for piece in (piece for piece in pieces if len(piece) > 1):  # a letter is likelier a name
        spelt_out = [] if re.search(r"\d", piece) else words.units_spelt_out(piece)
        if unit := words.unit_in(piece) or words.unit_named(piece) or next(iter(spelt_out), ""):
            return unit
    return ""


def _ends_in(title: str) -> list[End]:
    """Its words for from and to, in their order."""
    return [end for word in _all_words(title) for end in ENDS if words.is_a(end, word)]


def end_named(title: str) -> End | None:
    """Of a title such as "From" or "Next product"."""
    ends = set(_ends_in(title))
    return ends.pop() if len(ends) == 1 and not own_words(title) else None


def rows_by_corner(corner: str) -> End | None:
    """A corner names the rows first, unless its arrows say otherwise."""
    ends = list(dict.fromkeys(_ends_in(corner)))
    if len(ends) < 2:
        return None
    arrows = [char in _DOWN for char in corner if char in _DOWN + _ACROSS]
    return ends[arrows.index(True)] if sorted(arrows) == [False, True] else ends[0]


def rows_by_note(note: str) -> End | None:
    """From "rows: to, columns: from", or from "from column to row"."""
    sides = [word for word in _all_words(note) if _is_a_side(word)]
    ends = list(dict.fromkeys(_ends_in(note)))
    if not sides or len(ends) < min(len(sides), 2):
        return None
    is_plain = len(sides) > 1 or not own_words(note)
    if not is_plain:
        return None
    return ends[0] if words.is_a("row", sides[0]) else other_end(ends[0])


def _is_a_side(word: str) -> bool:
    return words.is_a("row", word) or words.is_a("column", word)


def _all_words(title: str) -> list[str]:
    """Those in brackets too. A single letter counts only in a short title, as in "De / A"."""
    found = words.unbracketed(title).split()
    return [word for word in found if len(word) > 1 or len(found) < 3]
