"""What goes into a report, for the terminal, the page and the exported files alike."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import pyarrow.compute as pc

from fsrun.analysis.archive import Archive
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.narrowing import not_in_results
from fsrun.analysis.problems import Described, Problem, instances_by_problem
from fsrun.analysis.report import inventory, thesis
from fsrun.analysis.report.bounds import bounds_table
from fsrun.analysis.report.figure import Chart
from fsrun.analysis.report.gantt import gantt_chart
from fsrun.analysis.report.hunt import HuntSection
from fsrun.analysis.report.race import race_table
from fsrun.analysis.report.section import Section
from fsrun.analysis.study import Study
from fsrun.analysis.tables import Table
from fsrun.notices import counted
from fsrun.results.bounds import BoundsRow
from fsrun.results.tuning_files import favourites

_MOST_BUDGETS = 4  # of each problem
_READABLE_OPERATIONS = 200
_IN_FILE_NAMES = str.maketrans({"=": "-", ",": "-", ".": "p", "%": "pct"})  # fit for LaTeX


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
        self.sections = [Section(Comparison(study, alpha)) for study in shown]
        self.hunts = list(map(HuntSection, archive.hunts()))
        favoured = [name for folder in archive.folders for name in favourites(folder)]
        self.races = [
            race_table(study, f"race-{number}" if number > 1 else "race", favoured)
            for number, study in enumerate(archive.races(), 1)
        ]
        self.remarks = [*archive.remarks, *inventory.cautions(archive), *self._on_comparisons()]
        self._solved = self._solved_by_problem()
        self.gantts = list(self._gantts(gantt_instance))
        self.inventory = {
            "bounds": bounds_table(list(bounds)),
            "improvements": inventory.improvements_table(archive),
            "failures": inventory.failures_table(archive),
            "provenance": inventory.provenance_table(archive),
        }

    @property
    def is_empty(self) -> bool:
        return not (self.sections or self.hunts or self.races or self.inventory["bounds"].height)

    def _on_comparisons(self) -> Iterator[str]:
        groups = self._by_problem.values()
        if len(groups) > 1:
            yield "Each problem is compared apart. --objective and --shop choose among them."
        if len(self.sections) > len(groups):
            yield "Each budget is compared apart, and so are runs from given solutions."
        if others := [study for group in groups for study in group[_MOST_BUDGETS:]]:
            runs = counted(sum(study.runs.num_rows for study in others), "run")
            yield (
                f"Not compared: {runs} of {counted(len(others), 'more budget')}, such as "
                f"{others[0].budget}. --budget chooses one."
            )
        if self.races:
            yield "A tuning's race is not ranked; its runs on held-out instances are."

    def _solved_by_problem(self) -> dict[str, list[Described]]:
        solved = {
            label: [instance for study in studies for instance in study.solved]
            for label, studies in self._by_problem.items()
        }
        for label, instances in instances_by_problem(self.archive.unranked).items():
            solved.setdefault(label, []).extend(instances)
        return solved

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
                yield chart.prefixed(prefix)
        for hunted in self.hunts:
            prefix = self._prefix_of_problem(hunted.hunt.problem.label)
            for table in (hunted.instances, hunted.progress):
                yield table._replace(name=prefix + table.name)
            yield hunted.chart.prefixed(prefix)
        yield from self.races
        for table in self.thesis_tables:
            yield table._replace(note=f"{self.thesis_basis} {table.note}")
        yield from (table for table in self.inventory.values() if table.height)
        yield from self.gantts

    def _prefix_of_problem(self, label: str) -> str:
        return f"{label.replace(' ', '-')}-" if len(self._solved) > 1 else ""

    def _prefix_of_budget(self, study: Study) -> str:
        if len(self._by_problem[study.problem.label]) == 1:
            return ""
        budget = study.budget.translate(_IN_FILE_NAMES)
        return f"{budget}-given-" if study.is_given else f"{budget}-"

    def _gantts(self, wanted: str | None) -> Iterator[Chart]:
        """One for each problem. By default, of an instance that is small enough to read."""
        names = [instance.name for instances in self._solved.values() for instance in instances]
        if wanted is not None and wanted.lower() not in map(str.lower, names):
            raise not_in_results("instance", wanted, names)
        for label, instances in self._solved.items():
            chosen = [i for i in instances if wanted is None or i.name.lower() == wanted.lower()]
            if not chosen:
                continue
            smallest = min(chosen, key=lambda i: (max(i.n * i.m, _READABLE_OPERATIONS), i))
            if chart := self._gantt(smallest):
                if self.archive.names_problem(Problem.labelled(label)):
                    title = f"{chart.numbers.title} ({label})"
                    chart = chart._replace(numbers=chart.numbers._replace(title=title))
                yield chart.prefixed(self._prefix_of_problem(label))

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
