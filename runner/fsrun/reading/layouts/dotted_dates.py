"""Days and months without a year, such as 15.01, which pass for decimal numbers."""

import re

from fsrun.reading import labels, words
from fsrun.reading.layouts.table import Line, Suspicion, Table, picked, timed, timed_indices
from fsrun.reading.roles import Role

DAY_AND_MONTH = re.compile(r"(?:[012]?[1-9]|[123]0|31)\.(?:0[1-9]|1[012])")
_WHY = "its numbers are like days and months"
_SURE_COUNT = 8  # so many other decimals would hardly all end like months


def find_dotted_dates(table: Table) -> None:
    for lines, across in table.both_ways:
        _find_among(timed(lines), timed_indices(across))


def _find_among(lines: list[Line], indices: list[int]) -> None:
    def is_dated(line: Line) -> bool:
        return all(DAY_AND_MONTH.fullmatch(line.cells[index].text) for index in indices)

    dated = list(filter(is_dated, lines)) if len(indices) > 1 else []
    others = [line for line in lines if line not in dated]
    if not dated or len(others) < 2:
        return
    texts = {cell.text for line in others for cell in picked(line, indices)}
    stands_out = len(indices) >= _SURE_COUNT or not any(re.search(r"\.\d\d$", t) for t in texts)
    titles = [line.title for line in others]
    for line in dated:
        if words.mentions("process", line.title) or labels.is_like(line.title, titles):
            continue
        if stands_out:
            line.take_as(Role.DATE, _WHY)
        else:
            line.suspicion = Suspicion(_WHY, Role.DATE)
