"""A hunt's table of instances, and its progress over time."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from fsrun import catalogue
from fsrun.analysis.families import FAMILIES
from fsrun.analysis.hunts import Course, Hunt
from fsrun.analysis.improvements import compare_with_published, given_below
from fsrun.analysis.measures import percent_above
from fsrun.analysis.ranking import distance_definition, score_name
from fsrun.analysis.report.curve_charts import curve_columns, draw_curves
from fsrun.analysis.report.figure import Chart, add_heading, log_axis, styled
from fsrun.analysis.tables import Cell, Column, Table, from_rows, with_drop_order
from fsrun.notices import counted, listed
from fsrun.problem.units import as_text

_STAGES = np.array([0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1])  # shares of the hunt's CPU time
_POINTS, _FIRST_POINT = 150, 1e-3  # of a curve; a share of the longest time on an instance


@dataclass(frozen=True)
class HuntSection:
    hunt: Hunt

    def answer(self) -> list[str]:
        hunt, courses = self.hunt, self.hunt.courses
        improved = sum(course.own_best < course.start for course in courses)
        outcome = f"improved on the start of {improved:,} of {counted(len(courses), 'instance')}"
        if any(course.published is not None for course in courses):
            outcome += f", and set {counted(sum(c.is_record for c in courses), 'record')}"
        variants = listed(sorted(hunt.runs["variant"].unique().to_pylist()))
        return [
            f"{hunt.title} {outcome}.",
            f"It took {hunt.spending.total:,.1f} s of CPU time, in "
            f"{counted(hunt.runs.num_rows, 'task')} of {variants}.",
            "A hunt's tasks go on from each other's results, so they are in no ranking.",
        ]

    @cached_property
    def instances(self) -> Table:
        hunt = self.hunt
        measure = score_name(hunt.problem, is_published=True, timing=None)
        headings = [("instance", None), ("start", 0), ("best", 0), ("published", 0)]
        headings += [(f"{measure} %", 3), ("verdict", None), ("CPU s", 1), ("best after s", 1)]
        headings += [("best at (UTC)", None), ("tasks", 0)]
        columns = from_rows(headings, list(map(_cells, hunt.courses)))
        columns = with_drop_order(columns, ["tasks", "best at (UTC)", f"{measure} %", "start"])
        note = (
            f"start: the {hunt.problem.noun} from which the first task set out. best after: the "
            "CPU time spent on the instance until its best was found; empty if that was given."
        )
        return Table("hunt", f"{hunt.title}: each instance", columns, note)

    @cached_property
    def progress(self) -> Table:
        hunt, spending = self.hunt, self.hunt.spending
        seconds = spending.total * _STAGES
        # The first stage has only the starts and the last has all, whatever the rounding.
        limits = np.array([-np.inf, *seconds[1:-1], np.inf])
        bests = [course.best_after(limits, spending) for course in hunt.courses]
        distances = np.mean(list(map(hunt.distances, hunt.courses, bests)), axis=0)
        improved = (np.diff(bests, axis=1) < 0).sum(axis=0)
        records = spending.by(np.array([c.record_at for c in hunt.courses if c.is_record]))
        columns = [
            Column("CPU s", seconds.tolist(), 1),
            Column(f"mean {self._measure} %", distances.tolist(), 3),
            Column("improved", [None, *improved.tolist()], 0),
            Column("records", (records[:, None] <= limits).sum(axis=0).tolist(), 0),
        ]
        note = f"{self._definition} improved: the instances that got better since the row above."
        return Table("hunt-progress", f"{hunt.title}: progress", columns, note)

    @cached_property
    def chart(self) -> Chart:
        hunt, shown = self.hunt, self.hunt.courses[: len(FAMILIES)]
        longest = max(course.spending.total for course in shown) or 1
        seconds = longest * np.geomspace(_FIRST_POINT, 1, _POINTS)
        curves = {}
        for course in shown:
            curve = hunt.distances(course, course.best_after(seconds, course.spending))
            curve[np.searchsorted(seconds, course.spending.total) + 2 :] = np.nan
            curves[course.about.name] = curve
        with styled():
            figure, axes = draw_curves(seconds, curves, [family.colour for family in FAMILIES])
            log_axis(axes, "CPU time on the instance, s")
            axes.set_ylabel(f"{self._measure} of the best so far, %")
            add_heading(figure, hunt.title)
        caption = f"{self._definition} A curve ends with the time that its instance has had."
        if len(shown) < len(hunt.courses):
            caption += f" These are the first {len(shown)} instances of the table."
        columns = curve_columns("CPU s", seconds, curves)
        return Chart(figure, Table("hunt-curves", "The best so far", columns, caption))

    @property
    def _measure(self) -> str:
        return score_name(self.hunt.problem, self.hunt.is_published, timing=None)

    @property
    def _definition(self) -> str:
        return distance_definition(self.hunt.problem, self.hunt.is_published)


def _cells(course: Course) -> list[Cell]:
    about, published = course.about, course.published
    values = (course.start, course.best, published)
    found: list[Cell] = [None, None]
    if course.is_own_work:
        moment = datetime.fromtimestamp(course.found_at, UTC)
        found = [float(course.spending.by(course.found_at)), f"{moment:%Y-%m-%d %H:%M:%S}"]
    return [
        about.name,
        *(None if value is None else as_text(value, about.decimals) for value in values),
        None if published is None else float(percent_above(course.best, published, about.cushion)),
        _verdict(course),
        course.spending.total,
        *found,
        course.tasks,
    ]


def _verdict(course: Course) -> str:
    about, published, bounds = course.about, course.published, None
    if published is not None:
        if course.best < published and not course.is_own_work:
            return given_below(course.best, published, about.decimals, course.own_best)
        unlisted = catalogue.Entry(about.name, about.fingerprint, about.n, about.m, published, "")
        bounds = replace(catalogue.look_up(about.fingerprint) or unlisted, ub_best=published)
    return compare_with_published(course.best, bounds, about.decimals, course.is_proven)
