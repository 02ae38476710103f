"""What a title means, by the words in `words.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

from fsrun.reading.roles import Role, Rows, noun

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|[^\w∑]+|_")
_CLOCK_FORMAT = re.compile(r"(?i)\b(?:(hh?:mm(?::ss)?)|m(?:m|in)?:s(?:s|ec)?)\b")
_CAMEL_WORD = re.compile(r"[A-Z]?[a-z]{2,}(?=[A-Z][a-z])|[^\W_]+")
_LETTERS: dict[Rows, tuple[str, ...]] = {"machines": ("m", "mc", "op"), "jobs": ("j",)}
_WITHOUT_DECOMPOSITION = str.maketrans("łŁ", "lL", "º")
_LONGEST_TITLE = 80
_CACHED = 2**17  # titles; enough for the names of all the jobs that an instance may have


@lru_cache(maxsize=_CACHED)
def plain(title: str) -> str:
    """Lower-case words without accents, and without what stands in brackets."""
    title = _BRACKETED.sub(" ", title[:_LONGEST_TITLE]).translate(_WITHOUT_DECOMPOSITION)
    if not title.isascii():
        letters = unicodedata.normalize("NFKD", title)
        title = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(_WORD_BREAK.sub(" ", title).casefold().split())


def unbracketed(title: str) -> str:
    """As `plain`, but it keeps what stands in brackets."""
    return plain(re.sub(r"[()\[\]]", " ", title))


def in_brackets(title: str) -> list[str]:
    return _BRACKETED.findall(title)


def clauses(text: str) -> list[str]:
    return re.split("[,;–]| - ", text)


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


class _Entries:
    """Most are whole titles, or have a * at one end. Those need no slow search for a pattern."""

    def __init__(self, text: str) -> None:
        # A word stands in for each *, so that the spaces around it stay.
        forms = {plain(entry.replace("*", "qqq")).replace("qqq", "*") for entry in text.split(",")}
        self._whole = {form for form in forms if "*" not in form}
        self._starts = tuple(form[:-1] for form in forms if form.find("*") == len(form) - 1)
        self._ends = tuple(form[1:] for form in forms if form.rfind("*") == 0)
        others = (form for form in forms if "*" in form[1:-1] or form.count("*") > 1)
        self._others = re.compile("|".join(form.replace("*", ".*") for form in others) or "(?!)")

    def __contains__(self, words: str) -> bool:
        if words in self._whole or words.startswith(self._starts) or words.endswith(self._ends):
            return True
        return bool(self._others.fullmatch(words))


@cache
def _entries(name: str) -> _Entries:
    roles = _table()["roles"]
    lists = _table() | _table()["qualifiers"] | roles
    return _Entries(",".join(roles.values()) if name == "roles" else lists[name])


def is_a(name: str, title: str) -> bool:
    """Whether the whole title is in this list of `words.toml`."""
    return plain(title) in _entries(name)


def is_listed(word: str) -> bool:
    """Whether `words.toml` has it with just these letters and accents."""
    return word.lower() in _all_words() or word.lower().startswith(_accented_stems())


def _all_entries() -> str:
    lists = [*_table().values(), *_table()["roles"].values()]
    return " ".join(text for text in lists if isinstance(text, str))


@cache
def _all_words() -> set[str]:
    return set(re.findall(r"\w+", _all_entries()))


@cache
def _accented_stems() -> tuple[str, ...]:
    return tuple(stem for stem in re.findall(r"(\w+)\*", _all_entries()) if not stem.isascii())


def has_unknown_words(title: str) -> bool:
    """Whether it has several words, and not all are listed, as in "Date coder"."""
    words = [word for word in plain(title).split() if len(word) > 2 and not word.isdecimal()]
    return len(words) > 1 and not _plain_words().issuperset(words)


@cache
def _plain_words() -> set[str]:
    return {*map(plain, _all_words()), *_units()}


def mentions(name: str, title: str) -> bool:
    """Whether one of its words, or two in a row, are in this list of `words.toml`."""
    words = plain(title).split()
    pairs = map(" ".join, pairwise(words))
    return any(map(_entries(name).__contains__, (*words, *pairs)))


@cache
def _roles() -> list[Role]:
    """The narrow ones first, as a release date is a date too."""
    return sorted(
        (Role[name.upper()] for name in _table()["roles"]), key=lambda r: r is not Role.RELEASE
    )


@lru_cache(maxsize=_CACHED)
def role_of(title: str) -> Role | None:
    """What a row or column with this title holds in place of times."""
    if re.search(r"(?i)(?<!:)\b(?:kg|g|lbs?|t|mm|cm)\s*[)\]]|\bkg$|%|°[CF]", title):
        return Role.MEASURE
    if re.search(r"(?<!\w)[€$£](?!\w)", title):
        return Role.PRICE
    if is_a("family", title):
        return Role.NOTE  # until setups are found to go by it
    if mentions("setup", title):
        return Role.SETUP
    for form in (title, without_time_words(title)):
        if is_a("roles", form):
            return next(role for role in _roles() if is_a(role.name.lower(), form))
    return None


def hint_of(title: str) -> Role | None:
    """The role that a part of the title speaks of, as in "Total Monday"."""
    if mentions("process", title):
        return None
    return next((role for role in _roles() if mentions(role.name.lower(), title)), None)


def without_time_words(title: str) -> str:
    def is_about_time(word: str) -> bool:
        return word in _entries("time") or word in _entries("filler") or word in _units()

    return " ".join(word for word in plain(title).split() if not is_about_time(word))


@lru_cache(maxsize=_CACHED)
def heads_names(title: str) -> bool:
    """Whether a column with this title holds names or numbers of things, and no times."""
    if title in ("#", "№") or plain(title) in ("i", "j") or _is_naming(title):
        return True
    words = [word for word in plain(title).split() if not is_a("filler", word)]
    if not words or is_a("time", words[-1]):
        return False
    ends_as_a_name = len(words[-1]) > 1 and is_a("identifier", words[-1])
    is_numbered = len(words) > 1 and (ends_as_a_name or is_a("number", words[0]))
    return is_numbered or all(_is_naming(word) or is_a("time", word) for word in words)


def _is_naming(title: str) -> bool:
    return any(is_a(kind, title) for kind in ("job", "machine", "identifier"))


def month_number(word: str) -> int:
    """From 1, or 0 if it is no month."""
    return _months().get(plain(word), 0)


@cache
def _months() -> dict[str, int]:
    lines = enumerate(_table()["month"].splitlines(), 1)
    return {plain(name): number for number, line in lines for name in line.split(",") if name}


def are_processes(titles: Sequence[str]) -> bool:
    """Whether most say what a machine does."""
    return 2 * sum(mentions("process", title) for title in titles) > len(titles)


def side_named(label: str) -> Rows | None:
    """The side that its first words name, as those of "Order 7" and "M2" do."""
    words = plain(label).split()
    if not words:
        return None
    first, first_two = words[0], " ".join(words[:2])
    for side, letters in _LETTERS.items():
        if first in letters or is_a(noun(side), first) or is_a(noun(side), first_two):
            return side
    return None


def side_mentioned(title: str) -> Rows | None:
    """The first word for a job or a machine, anywhere in a title such as "No. of order"."""
    words = [word for word in plain(title).split() if len(word) > 2]
    stems = (re.sub("s?(?:nummer|nr)$", "", word) for word in words)
    return side_named(title) or next(filter(None, map(side_named, stems)), None)


def side_headed(title: str) -> Rows | None:
    """The side whose names stand below this title, as below "Machine no."."""
    return side_mentioned(title) if heads_names(title) else None


def side_of(labels: Sequence[str]) -> Rows | None:
    """The side that most of these labels name."""
    sample = labels[:50]
    threads = [re.fullmatch(r"(?i)m ?(\d{1,9}):?", label) for label in sample]
    if len(sample) > 1 and all(thread and int(thread[1]) > 1 for thread in threads):
        return None  # bolts, as M6 and M8
    sides = list(map(side_named, sample))
    return next((side for side in sides if side and 2 * sides.count(side) > len(sides)), None)


@cache
def _units() -> dict[str, str]:
    spellings = _table()["units"].items()
    return {plain(word): unit for unit, words in spellings for word in words.split(",")}


@lru_cache(maxsize=_CACHED)
def unit_named(text: str) -> str:
    """The unit that is all of this text, as "s", "min", "h" or "d". Else empty."""
    word = text.strip("()[]. ")
    if clock := _CLOCK_FORMAT.fullmatch(word):
        return "h" if clock[1] else "s"
    is_initial = word in ("S", "D", "H")  # likelier a size, or one of A, B, C
    return "" if is_initial or not word.isalpha() else _units().get(plain(word), "")


def unit_in(title: str) -> str:
    """The unit of a title such as "Saw (min)", "Times in hours", "SawHours" or "Minutes on saw"."""
    if clock := _CLOCK_FORMAT.search(title):
        return unit_named(clock[0])
    for bracketed in _BRACKETED.finditer(title):
        before_it = title[: bracketed.start()]
        is_plural = bracketed[0] == "(s)" and before_it.endswith(tuple("tmbre"))  # as in "Part(s)"
        inner = bracketed[1].lower() if title.isupper() and bracketed[1] == "H" else bracketed[1]
        units = map(unit_named, re.findall(r"[^\W\d_]+", inner))
        if not is_plural and (unit := next(filter(None, units), "")):
            return unit
    *before, last = _CAMEL_WORD.findall(title) or [""]
    is_a_duration = bool(before) and before[-1].isdecimal() and len(last) != 3  # but "M 1 min"
    is_a_letter = last == "d" or len(title) == 1
    unit = "" if is_a_duration or is_a_letter or last.lower() == "day" else unit_named(last)
    return unit or next(iter(units_spelt_out(" ".join(before[:1]))), "")


def units_spelt_out(text: str) -> list[str]:
    """Those of the hours, minutes and seconds that it has as whole words in the plural."""
    words = (word for word in plain(text).split() if is_a("plural_unit", word))
    return list(dict.fromkeys(map(unit_named, words)))
