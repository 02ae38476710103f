"""What labels show by their form, whatever their language."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

_BRACKETED = re.compile(r"[(\[][^()\[\]\d]*[)\]]")  # such as a unit
_RUNNING_PART = re.compile(r"\d+|(?<![^\W\d_])[^\W\d_](?![\w])")


@lru_cache(maxsize=2**14)
def stem(label: str) -> str:
    """With 0 for its number and "a" for its letter, as "M0" for "M3". Empty if it has neither."""
    bare = _BRACKETED.sub("", label).strip()
    without, count = _RUNNING_PART.subn(lambda part: "0" if part[0].isdecimal() else "a", bare)
    return without if count else ""


def is_two_way(corner: str) -> bool:
    """Whether it titles both the rows and the columns, as "Job / Machine" does."""
    return "/" in corner or "\\" in corner


def is_like(label: str, others: Sequence[str]) -> bool:
    """Whether it belongs to their series, as M3 does to M1 and M2."""
    return bool(stem(label)) and stem(label) in map(stem, others)


def is_series(labels: Sequence[str]) -> bool:
    stems = set(map(stem, labels))
    return len(labels) > 1 and len(stems) == 1 and "" not in stems


def is_counting(texts: Sequence[str], firsts: Sequence[int] | None = (0, 1)) -> bool:
    """Whether these are consecutive numbers, from one of `firsts` or from anywhere."""
    if not texts or not all(text.isdecimal() and len(text) < 19 for text in texts):
        return False
    steps_by_one = all(int(b) - int(a) == 1 for a, b in pairwise(texts))
    return steps_by_one and (firsts is None or int(texts[0]) in firsts)


def is_numbering(texts: Sequence[str]) -> bool:
    """Whether these count from 0 or 1, in any order."""
    return is_counting(sorted(texts, key=lambda text: (len(text), text)))


def are_numbered(labels: Sequence[str]) -> bool:
    """Whether they are alike, and numbered from 0 or 1 in any order: J2, J1, J3."""
    numbers = [str(number) for label in labels for number in numbers_in(label)]
    return len(numbers) == len(labels) and is_series(labels) and is_numbering(numbers)


def is_out_of_order(names: Sequence[str]) -> bool:
    """Whether they are numbered, and do not rise: M1, M10, M2."""
    are_short_numbers = all(number < 1000 for name in names for number in numbers_in(name))
    return is_series(names) and are_short_numbers and list(names) != sorted(names, key=numbers_in)


def numbers_in(label: str) -> list[int]:
    return list(map(int, re.findall(r"\d{1,9}", label)))


def as_names(labels: Sequence[str]) -> tuple[str, ...] | None:
    """Distinct names, or None if the labels say no more than the positions do."""
    labels = [re.sub(r"^(\d+)\.0+$", r"\1", label.removesuffix(":")) for label in labels]
    if not any(labels) or is_counting(labels, [1]):
        return None
    names: dict[str, None] = {}
    copies = Counter[str]()
    for position, label in enumerate(labels, 1):
        name = plain = " ".join(label.split()) or str(position)
        while name in names:
            copies[plain] += 1
            name = f"{plain} ({copies[plain] + 1})"
        names[name] = None
    return tuple(names)
