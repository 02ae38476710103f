"""The text that a spreadsheet's number format shows beside a number, such as the "h" of 0.0 "h"."""

import math
import operator
import re
from collections.abc import Iterable
from typing import NamedTuple

_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne, "!=": operator.ne,
}  # fmt: skip
_CONDITION = re.compile(r"([<>]=?|=|<>|!=)\s*([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)")
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|(?P<space> )'
    r"|\[(?P<condition>[<>=][^\]]*)\]|(?P<digit>[0#?]|(?i:general))|\[[^\]]*\]|[_*].|."
)
_SECTION = re.compile(r'(?:^|;)((?:"[^"]*"|[\\_*].|[^;])*)')
_SHOWN = re.compile(r"(\D*?)[-−(]?[.,]?\d(?:[\d.,'/\s]*\d)?(?:E[-+]?\d+)?[.)]?(\D*)")


class Section(NamedTuple):
    """The part of a format for some of the numbers."""

    before: str = ""
    after: str = ""
    condition: str = ""  # such as ">=60"
    alters: bool = False  # it shows another number than the cell holds, and its unit is of that one

    @property
    def text(self) -> str:
        return "" if self.alters else self.after.strip() or self.before.strip()

    def applies_to(self, number: float) -> bool:
        condition = _CONDITION.search(self.condition)
        return not condition or _COMPARISONS[condition[1]](number, float(condition[2]))


NumberFormat = tuple[Section, ...]


def text_beside(number: float, sections: NumberFormat) -> str:
    """Neither a sign nor a section without text changes the unit."""
    size = abs(number) or math.ulp(0)
    own = next((section for section in sections if section.applies_to(size)), Section())
    if own.text or own.alters:
        return own.text
    return next((section.text for section in sections if section.text), "")


def has_text(sections: NumberFormat) -> bool:
    return any(section.text for section in sections)


def as_currency(symbol: str) -> str:
    """Bracketed, it can still name a unit, but makes no price of a weight that shows as money."""
    return f"[{symbol}]" if symbol else ""


def splits_number(texts_between_digits: Iterable[str]) -> bool:
    """As when 130 shows as 1h30. Marks that group the thousands do not."""
    return any(text.strip().strip("'") for text in texts_between_digits)


def format_showing(shown: str) -> NumberFormat:
    """As far as one cell's text tells it."""
    parts = _SHOWN.fullmatch(shown)
    return (Section(before=parts[1], after=parts[2]),) if parts else ()


def excel_format(code: str) -> NumberFormat:
    sections = [_excel_section(part) for part in _SECTION.findall(code) if not _is_for_text(part)]
    if len(sections) > 2 and not sections[1].condition:
        sections[1] = sections[1]._replace(condition="<0")
    return tuple(sections)


def _is_for_text(code: str) -> bool:
    return any(token[0] == "@" for token in _TOKEN.finditer(code))


def _excel_section(code: str) -> Section:
    texts, condition, is_scaled = [""], "", False  # the texts around each digit
    for token in _TOKEN.finditer(code):
        if token["digit"]:
            texts, is_scaled = [*texts, ""], False
        elif token["condition"]:
            condition = token["condition"]
        elif token["currency"]:
            texts[-1] += as_currency(token["currency"])
        elif token.lastgroup:
            texts[-1] += token[token.lastgroup]
        elif token[0] == ",":  # with no digit after it, it divides by 1,000
            is_scaled = len(texts) > 1
    if len(texts) == 1:  # a word such as "none" stands in for the number, and is no unit
        return Section(condition=condition)
    before, *between, after = texts
    return Section(before, after, condition, alters=is_scaled or splits_number(between))
