"""The thesis's tables from our runs, with its published figures beside them.

`thesis_means.csv` has the figures of its Tables 1, 2 and 5–10, where some variants were run twice.
`thesis_sizes.csv` has those of its Tables 3 and 4.
"""

import csv
from collections.abc import Iterator
from importlib.resources import files

import numpy as np

from fsrun import catalogue
from fsrun.analysis.measures import Measures, measure
from fsrun.analysis.report.thesis_claims import claims_table
from fsrun.analysis.study import Study
from fsrun.analysis.tables import Cell, Table, from_rows
from fsrun.analysis.traces import Floats
from fsrun.notices import counted
from fsrun.solvers.names import STARTS, THESIS

_TITLES = {
    1: "Tenures that grow with the machines",
    2: "Fixed tenures",
    3: "Four versions against the lower bounds",
    4: "Mean times in milliseconds",
    5: "Varying tenures",
    6: "Longer moves",
    7: "Still longer moves",
    8: "Longer moves with varying tenures",
    9: "Extra steps",
    10: "The best of each kind",
    11: "NEH versions against the lower bounds",
    12: "mNEH's gain over NEH",
    13: "Instances on which the NEH versions differ",
    14: "The best result on each instance",
}
_MEASURES = (("b_upper", 100, 3), ("o_upper", 1, 1), ("b_lower", 100, 3), ("o_lower", 1, 1))
_VERSIONS, _DETAILED = ("v1", "v2", "v3", "v4"), ("7e", "11e", "1m7e50p")
_ALL_INSTANCES = 120

_Headings = list[tuple[str, int | None]]
_Content = tuple[_Headings, list[list[Cell]], str]


def thesis_part(study: Study) -> Study | None:
    """The runs that the thesis made too: its variants, on Taillard's instances, with no budget."""
    if not study.problem.is_classic:
        return None
    entries = [catalogue.look_up(instance.fingerprint) for instance in study.instances]
    instances = [i for i, entry in enumerate(entries) if entry and entry.collection == "taillard"]
    variants = [v for v, name in enumerate(study.variants) if name in (*STARTS, *THESIS)]
    if study.budget != "default" or study.is_given or not (instances and variants):
        return None
    part = study.only(instances, variants)
    return part if measure(part).comparable else None


def thesis_basis(part: Study) -> str:
    measures = measure(part)
    count, seeds = len(measures.instances), int(measures.runs.max())
    caveat = (
        ""
        if count == _ALL_INSTANCES
        else " The thesis's means are over all 120, so they do not compare."
    )
    repeats = f"up to {seeds} seeds" if measures.runs.min() < seeds else counted(seeds, "seed")
    return f"Our figures are over {count} of Taillard's instances, with {repeats} each.{caveat}"


def thesis_tables(part: Study, alpha: float) -> Iterator[Table]:
    """Those for which there are runs."""
    measures = measure(part)
    contents = {number: _means(measures, number) for number in (1, 2, 5, 6, 7, 8, 9, 10)} | {
        3: _versions(measures),
        4: _times(part, measures),
        11: _starts(measures),
        12: _gains(measures),
        13: _differing(measures),
        14: _best(part, measures),
    }
    for number, (headings, rows, note) in sorted(contents.items()):
        if rows:
            title = f"Table {number}: {_TITLES[number]}"
            yield Table(f"thesis-{number:02}", title, from_rows(headings, rows), note)
    if (claims := claims_table(measures, alpha)).height:
        yield claims


def _published(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__package__).joinpath(name).read_text().splitlines()))


def _by_size() -> dict[tuple[str, str], dict[str, str]]:
    return {(r["size"].replace("x", "×"), r["variant"]): r for r in _published("thesis_sizes.csv")}


def _present(measures: Measures, variants: tuple[str, ...]) -> list[str]:
    return [variant for variant in variants if variant in measures.variants]


def _means(measures: Measures, number: int) -> _Content:
    published: dict[str, list[dict[str, str]]] = {}
    for line in _published("thesis_means.csv"):
        if line["table"] == str(number):
            published.setdefault(line["variant"], []).append(line)
    headings: _Headings = [("variant", None)]
    for name, scale, digits in _MEASURES:
        headings += [(f"{name}{' %' * (scale > 1)}", digits), ("thesis", digits)]
    rows = []
    for variant in _present(measures, tuple(published)):
        rows.append(row := list[Cell]([variant]))
        for name, scale, _ in _MEASURES:
            theirs = (line[f"{name}{'_percent' * (scale > 1)}"] for line in published[variant])
            row += [scale * float(measures.column(name, variant).mean()), " / ".join(theirs)]
    twice = any(len(lines) > 1 for lines in published.values())
    return headings, rows, "Where the thesis has two figures, it made two runs." if twice else ""


def _versions(measures: Measures) -> _Content:
    published, rows = _by_size(), list[list[Cell]]()
    for size, group in measures.by_size_and_all().items():
        for variant in _present(measures, _VERSIONS):
            lines = [
                line for (s, v), line in published.items() if v == variant and size in (s, "all")
            ]
            rows.append([size, variant])
            for name, scale, key in (
                ("b_lower", 100, "b_lower_percent"),
                ("o_lower", 1, "o_lower"),
            ):
                ours = scale * float(measures.column(name, variant)[group].mean())
                rows[-1] += [ours, float(np.mean([float(line[key]) for line in lines]))]
    headings: _Headings = [("size", None), ("variant", None), ("b_lower %", 3), ("thesis", 3)]
    return [*headings, ("o_lower", 1), ("thesis", 1)], rows, ""


def _times(part: Study, measures: Measures) -> _Content:
    published, rows = _by_size(), list[list[Cell]]()
    used = measures.counted.any(axis=(1, 2))
    searching, counts = part.floats("search_seconds")[used], measures.counted[used]
    for size, group in measures.by_size().items():
        for variant in _present(measures, ("neh", "mneh500", *_VERSIONS)):
            line, index = published[size, variant], part.variants.index(variant)
            search = float(searching[group, :, index].mean(where=counts[group, :, index]))
            ours = [1000 * search, int(line["search_ms"])] if line["search_ms"] else [None, None]
            total = 1000 * float(measures.column("seconds", variant)[group].mean())
            rows.append([size, variant, *ours, total, int(line["total_ms"])])
    headings: _Headings = [("size", None), ("variant", None), ("search", 2), ("thesis", 0)]
    note = "The thesis's times are from an 800 MHz Celeron."
    return [*headings, ("with start", 2), ("thesis", 0)], rows, note


def _starts(measures: Measures) -> _Content:
    rows: list[list[Cell]] = []
    for size, group in measures.by_size_and_all().items():
        for variant in _present(measures, STARTS):
            b_lower = float(measures.column("b_lower", variant)[group].mean())
            o_lower = float(measures.column("o_lower", variant)[group].mean())
            rows.append([size, variant, 100 * b_lower, o_lower])
    return [("size", None), ("variant", None), ("b_lower %", 3), ("o_lower", 1)], rows, ""


def _gains(measures: Measures) -> _Content:
    others = _present(measures, ("mneh500", "mneh1000")) if "neh" in measures.variants else []
    headings: _Headings = [("size", None)]
    rows: list[list[Cell]] = [[size] for size in measures.by_size_and_all()] if others else []
    for variant in others:
        neh = measures.column("value", "neh")
        gain: Floats = (neh - measures.column("value", variant)) / neh
        headings += [(f"{variant}: gain %", 3), ("wins", 0)]
        for row, group in zip(rows, measures.by_size_and_all().values(), strict=True):
            row += [100 * float(gain[group].mean()), int((gain[group] > 0).sum())]
    return headings, rows, "wins: instances with a lower Cmax. The thesis reports 0.5% and 72 wins."


def _differing(measures: Measures) -> _Content:
    starts, digits = _present(measures, STARTS), int(measures.runs.max() > 1)
    makespans = zip(*(measures.column("value", start).tolist() for start in starts), strict=True)
    rows: list[list[Cell]] = [
        [instance.name, *row]
        for instance, row in zip(measures.instances, makespans, strict=False)
        if len(set(row)) > 1
    ]
    return [("instance", None), *((start, digits) for start in starts)], rows, "Mean Cmax."


def _best(part: Study, measures: Measures) -> _Content:
    detailed, digits = _present(measures, _DETAILED), int(measures.runs.max() > 1)
    makespans, rows, beaten = part.value, list[list[Cell]](), 0
    for index, instance in enumerate(measures.instances):
        cmax = makespans[[i.fingerprint for i in part.instances].index(instance.fingerprint)]
        best, entry = int(cmax[cmax >= 0].min()), catalogue.look_up(instance.fingerprint)
        assert entry
        first, *others = (part.variants[v] for v in np.flatnonzero((cmax == best).any(axis=0)))
        finders = f"{first} and {len(others)} more" if others else first
        means = (float(measures.column("value", variant)[index]) for variant in detailed)
        rows.append([instance.name, entry.ub_original, *means, best, finders, entry.ub_best])
        beaten += best < (entry.ub_original or 0)
    headings: _Headings = [("instance", None), ("original bound", 0)]
    headings += [*((variant, digits) for variant in detailed), ("best", 0), ("found by", None)]
    note = f"Instances below the original bound, over all seeds: {beaten}. The thesis reports 16."
    return [*headings, ("best published", 0)], rows, note
