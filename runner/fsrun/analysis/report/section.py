"""The tables and figures that compare the variants of one study."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from fsrun.analysis.comparison import Comparison
from fsrun.analysis.effects import Effects, effects_in
from fsrun.analysis.report import curve_charts, standing_charts, standings
from fsrun.analysis.report.critical_difference import critical_difference_chart
from fsrun.analysis.report.effects import effects_chart, effects_table
from fsrun.analysis.report.figure import Chart, add_heading, styled
from fsrun.analysis.report.pareto import pareto_chart
from fsrun.analysis.report.primal import primal_table
from fsrun.analysis.report.time_to_target import success_table, time_to_target_chart
from fsrun.analysis.tables import Table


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
