"""What the text above the times says: the instance's name, its size, its unit and its rows."""

import re
from collections.abc import Sequence

from fsrun.reading import words
from fsrun.reading.cells.sheet import Row
from fsrun.reading.roles import Rows, other_side

_NAME = re.compile(r"(?i)(?:instance|name)\b\W*(\S+)|([^\s:]*\d[^\s:]*):?")
_COUNT_FIRST = re.compile(r"(?<![\w.-])(\d{1,9}) ?([^\W\d_]{2,})\b")
_COUNT_LAST = re.compile(r"\b([^\W\d]+)([\s:=]+)(\d{1,9})\b")
_SAYS_WHAT_ROWS_ARE = re.compile(
    r"(?i)\b(row|line|column)s?\W+(?:are|is an?|for each|per|=)? ?(\w+)"
)
_PRODUCT = re.compile(r"(?m)^(\d{1,9}) ?[x×] ?(\d{1,9})$")
_LONGEST_TEXT = 2000


def text_of(rows: Sequence[Row]) -> str:
    return "\n".join(row.text[:_LONGEST_TEXT] for row in rows[-20:])


def title_in(heading: Sequence[Row]) -> str:
    """A name such as "car1" in "instance car1", or "data.001" on a line of its own."""
    names = (_NAME.fullmatch(row.text[:200]) for row in reversed(heading) if not row.is_bare)
    return next((name[1] or name[2] for name in names if name), "")


def stated_size(heading: Sequence[Row]) -> tuple[int, int] | None:
    """From "20 jobs, 5 machines", or "jobs: 20" and "machines: 5", or "n = 20, m = 5"."""
    text = text_of([row for row in heading[-20:] if not _has_numbered_titles(row)])
    count_first = [(word, count) for count, word in _COUNT_FIRST.findall(text)]
    count_last = [
        (word, count)
        for word, sign, count in _COUNT_LAST.findall(text)
        if sign.strip() or word.lower().endswith("s")  # "Job 3" is no count
    ]
    for found in (count_first, count_last):
        counts = {side_counted(word): int(count) for word, count in reversed(found)}
        if "jobs" in counts and "machines" in counts:
            return counts["jobs"], counts["machines"]
    if not (product := _PRODUCT.search(text)):
        return None
    jobs, machines = int(product[1]), int(product[2])
    return (jobs, machines) if jobs > machines else None  # else it may be m × n


def _has_numbered_titles(row: Row) -> bool:
    """In "Machine 1, Machine 2, Job", the 2 counts no jobs."""
    return sum(bool(re.search(r"[^\W\d] \d+$", cell.text)) for cell in row.filled[:50]) > 1


def side_counted(name: str) -> Rows | None:
    """What a name such as "n", "nbJobs" or "number of machines" counts."""
    letters: dict[str, Rows] = {"n": "jobs", "m": "machines"}
    rest = re.sub(
        r"^(?:n|nb|nr|no|num|number) ?(?:of )?(?=job|mach|mch|task|stage| )", "", words.plain(name)
    )
    rest = re.sub(r" (?:count|list|names?|ids?)$", "", rest).strip()
    is_one_word = len(rest) > 2 and " " not in rest
    return letters.get(rest) or (words.side_named(rest) if is_one_word else None)


def stated_rows(text: str) -> Rows | None:
    """From "rows are jobs", or "a column for each machine"."""
    for lines, word in _SAYS_WHAT_ROWS_ARE.findall(text):
        if len(word) > 2 and (side := words.side_named(word)):
            return other_side(side) if lines.lower() == "column" else side
    return None


def stated_unit(heading: Sequence[Row]) -> str:
    """From "All times in minutes", or "Processing time (h)"."""
    for row in reversed(heading[-6:]):
        texts = [row.text[:200], *(cell.text for cell in row.filled if len(row.filled) < 3)]
        for piece in (piece for text in texts for piece in words.clauses(text)):
            is_about_times = words.mentions("time", piece) or words.mentions("unit", piece)
            if unit := words.unit_in(piece) if is_about_times else words.unit_named(piece):
                return unit
    return ""
