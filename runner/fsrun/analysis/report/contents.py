"""What goes into a report, for the terminal, the page and the exported files alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pyarrow.compute as pc

from fsrun.analysis.archive import Archive
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.effects import Effects, effects_in
from fsrun.analysis.narrowing import not_in_results
from fsrun.analysis.problems import Described
from fsrun.analysis.report import curve_charts, inventory, standing_charts, standings, thesis
from fsrun.analysis.report.bounds import bounds_table
from fsrun.analysis.report.critical_difference import critical_difference_chart
from fsrun.analysis.report.effects import effects_chart, effects_table
from fsrun.analysis.report.figure import Chart, add_heading, styled
from fsrun.analysis.report.gantt import gantt_chart
from fsrun.analysis.report.pareto import pareto_chart
from fsrun.analysis.report.primal import primal_table
from fsrun.analysis.report.race import race_table
from fsrun.analysis.report.time_to_target import success_table, time_to_target_chart
from fsrun.analysis.study import Study
from fsrun.analysis.tables import Table
from fsrun.notices import counted
from fsrun.results.bounds import BoundsRow
from fsrun.results.tuning_files import favourites

_MOST_BUDGETS = 4  # of each problem
_READABLE_OPERATIONS = 200
_IN_FILE_NAMES = str.maketrans({"=": "-", ",": "-", ".": "p", "%": "pct"})  # fit for LaTeX


@dataclass(frozen=True)
class Section:
    comparison: Comparison

    @cached_property
    def effects(self) -> Effects:
        return effects_in(self.comparison.study, self.comparison.alpha)

    @cached_property
    def tables(self) -> dict[str, Table]:
        comparison = self.comparison
        makers = [standings.ranking_table, standings.size_table]
        if comparison.is_testable:
            makers += [standings.significance_table, standings.pairs_table]
        tables, study = [make(comparison) for make in makers], comparison.study
        if self.effects.found:
            tables.append(effects_table(self.effects))
        if comparison.ranking.measures.comparable:
            if study.target_times:
                tables.append(success_table(comparison, study.target_times))
            if study.limit.is_timed:
                tables.append(primal_table(comparison))
        return {table.name: table for table in tables}

    @cached_property
    def charts(self) -> dict[str, Chart]:
        study = self.comparison.study
        with styled():
            charts = list(self._charts_of_variants())
            if self.effects.found:
                charts.append(effects_chart(self.effects))
            if study.names_problem or study.target_times:  # an exported figure stands alone
                for chart in charts:
                    add_heading(chart.figure, study.title)
        return {chart.numbers.name: chart for chart in charts}

    def _charts_of_variants(self) -> Iterator[Chart]:
        comparison, measures = self.comparison, self.comparison.ranking.measures
        if not measures.comparable:
            return
        yield standing_charts.heat_map(comparison)
        if measures.timing:  # the other curves are of values, which a target cuts short
            yield time_to_target_chart(comparison, measures.timing)
        else:
            yield curve_charts.convergence_chart(comparison)
            if len(measures.variants) > 1:
                yield pareto_chart(comparison)
                yield curve_charts.profile_chart(comparison)
        if comparison.is_testable:
            yield standing_charts.leaders_chart(comparison)
            yield critical_difference_chart(comparison)

    @property
    def definition(self) -> str:
        """Of the measure, unless it is the plain makespan's, which needs no introduction."""
        ranking = self.comparison.ranking
        return "" if ranking.is_plain else ranking.definition


class Report:
    def __init__(
        self,
        archive: Archive,
        alpha: float,
        gantt_instance: str | None,
        bounds: Sequence[BoundsRow] = (),
    ) -> None:
        self.archive, self._alpha = archive, alpha
        self._studies = archive.studies()
        self._by_problem: dict[str, list[Study]] = {}
        for study in self._studies:
            self._by_problem.setdefault(study.problem.label, []).append(study)
        groups = self._by_problem.values()
        shown = [study for group in groups for study in group[:_MOST_BUDGETS]]
        others = [study for group in groups for study in group[_MOST_BUDGETS:]]
        self.sections = [Section(Comparison(study, alpha)) for study in shown]
        self.remarks = [*archive.remarks, *inventory.cautions(archive)]
        if len(groups) > 1:
            self.remarks.append(
                "Each problem is compared apart. --objective and --shop choose among them."
            )
        if len(shown) > len(groups):
            self.remarks.append(
                "Each budget is compared apart, and so are runs from given solutions."
            )
        if others:
            runs = counted(sum(study.runs.num_rows for study in others), "run")
            self.remarks.append(
                f"Not compared: {runs} of {counted(len(others), 'more budget')}, such as "
                f"{others[0].budget}. --budget chooses one."
            )
        favoured = [name for folder in archive.folders for name in favourites(folder)]
        self.races = [
            race_table(study, f"race-{number}" if number > 1 else "race", favoured)
            for number, study in enumerate(archive.races(), 1)
        ]
        if self.races:
            self.remarks.append(
                "A tuning's race is not ranked; its runs on held-out instances are."
            )
        self.gantts = list(self._gantts(gantt_instance))
        self.inventory = {
            "bounds": bounds_table(list(bounds)),
            "improvements": inventory.improvements_table(archive),
            "failures": inventory.failures_table(archive),
            "provenance": inventory.provenance_table(archive),
        }

    @cached_property
    def thesis_part(self) -> Study | None:
        return next(filter(None, map(thesis.thesis_part, self._studies)), None)

    @cached_property
    def thesis_basis(self) -> str:
        return thesis.thesis_basis(self.thesis_part) if self.thesis_part else ""

    @cached_property
    def thesis_tables(self) -> list[Table]:
        return list(thesis.thesis_tables(self.thesis_part, self._alpha)) if self.thesis_part else []

    def standing_alone(self) -> Iterator[Table | Chart]:
        """All that has content, each with a name of its own and a note on what it covers."""
        for section in self.sections:
            study = section.comparison.study
            prefix = self._prefix_of_problem(study.problem.label) + self._prefix_of_budget(study)
            basis = " ".join([f"{study.title}.", section.comparison.basis()[0], *study.unfairness])
            for table in section.tables.values():
                has_own_basis = table.name == "effects"
                note = f"{study.title}. {table.note}" if has_own_basis else f"{basis} {table.note}"
                if section.definition not in note:
                    note += f" {section.definition}"
                yield table._replace(name=prefix + table.name, note=note)
            for chart in section.charts.values():
                yield chart._replace(
                    numbers=chart.numbers._replace(name=prefix + chart.numbers.name)
                )
        yield from self.races
        for table in self.thesis_tables:
            yield table._replace(note=f"{self.thesis_basis} {table.note}")
        yield from (table for table in self.inventory.values() if table.height)
        yield from self.gantts

    def _prefix_of_problem(self, label: str) -> str:
        return f"{label.replace(' ', '-')}-" if len(self._by_problem) > 1 else ""

    def _prefix_of_budget(self, study: Study) -> str:
        if len(self._by_problem[study.problem.label]) == 1:
            return ""
        budget = study.budget.translate(_IN_FILE_NAMES)
        return f"{budget}-given-" if study.is_given else f"{budget}-"

    def _gantts(self, wanted: str | None) -> Iterator[Chart]:
        """One for each problem. By default, of an instance that is small enough to read."""
        names = [instance.name for study in self._studies for instance in study.solved]
        if wanted is not None and wanted.lower() not in map(str.lower, names):
            raise not_in_results("instance", wanted, names)
        for label, studies in self._by_problem.items():
            instances = [instance for study in studies for instance in study.solved]
            chosen = [i for i in instances if wanted is None or i.name.lower() == wanted.lower()]
            if not chosen:
                continue
            smallest = min(chosen, key=lambda i: (max(i.n * i.m, _READABLE_OPERATIONS), i))
            if chart := self._gantt(smallest):
                name, title, *_ = chart.numbers
                name = self._prefix_of_problem(label) + name
                title += f" ({label})" * studies[0].names_problem
                yield chart._replace(numbers=chart.numbers._replace(name=name, title=title))

    def _gantt(self, about: Described) -> Chart | None:
        if not (instance := self.archive.instance(about)):
            self.remarks.append(
                f"No Gantt chart: the times of {about.name} are not on this machine."
            )
            return None
        runs = self.archive.runs.select(["fingerprint", "value", "variant", "permutation"])
        runs = runs.filter(pc.equal(runs["fingerprint"], about.fingerprint))
        runs = runs.sort_by([("value", "ascending"), ("variant", "ascending")])
        return gantt_chart(instance, runs["permutation"][0].as_py(), runs["variant"][0].as_py())
