"""The comma-separated lists of the command line."""

import re
from collections.abc import Sequence

from fsrun.errors import InputError

Words = str | Sequence[str]
"""Text with commas, or items that are already apart."""

_MAX_SEED = 2**63 - 1


def split_list(words: Words, what: str) -> list[str]:
    items = [item.strip() for item in (words.split(",") if isinstance(words, str) else words)]
    if not any(items):
        raise InputError(f"the list of {what} is empty")
    return [item for item in items if item]


def parse_seeds(words: Words, most: int) -> list[int]:
    seeds: dict[int, None] = {}
    for word in split_list(words, "seeds"):
        ends = re.fullmatch(r"([0-9]{1,19})(?:-([0-9]{1,19}))?", word)
        if not ends:
            raise InputError(f"bad seeds {word!r}; write them as 0, 0-9 or 1,5")
        first, last = check_seed(int(ends[1])), check_seed(int(ends[2] or ends[1]))
        if first > last:
            raise InputError(f"the range {word!r} runs backwards; did you mean '{last}-{first}'?")
        if len(seeds) + last - first >= most:
            raise InputError(f"seeds {word!r} make more than the limit of {most:,} tasks")
        seeds.update(dict.fromkeys(range(first, last + 1)))
    return list(seeds)


def check_seed(seed: int) -> int:
    if not 0 <= seed <= _MAX_SEED:
        raise InputError(f"a seed must be from 0 to 2^63 − 1, not {seed}")
    return seed
