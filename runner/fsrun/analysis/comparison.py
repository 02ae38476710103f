"""One study's variants compared, and what may be concluded in words."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsrun import catalogue
from fsrun.analysis import statistics
from fsrun.analysis.measures import cushions, percent_above
from fsrun.analysis.ranking import Ranking, rank_variants
from fsrun.analysis.study import Study
from fsrun.analysis.tables import p_in_words
from fsrun.analysis.traces import Floats
from fsrun.notices import counted, listed
from fsrun.results.fairness import CURE


@dataclass(frozen=True)
class Comparison:
    """Its arrays have the variants in the order of the ranking."""

    study: Study
    alpha: float

    @cached_property
    def ranking(self) -> Ranking:
        return rank_variants(self.study)

    @cached_property
    def distances(self) -> Floats:
        measures = self.ranking.measures
        return np.stack([measures.column("score", name) for name in self.ranking.names], axis=1)

    @property
    def is_testable(self) -> bool:
        return self.ranking.measures.comparable and min(self.distances.shape) > 1

    @cached_property
    def p_values(self) -> Floats:
        return statistics.pairwise(self.distances)

    @cached_property
    def intervals(self) -> Floats:
        return statistics.student_interval(self.distances, self.alpha)

    def against_leader(self, place: int) -> str:
        behind = self.distances[:, place] - self.distances[:, 0]
        if not behind.round(9).any():
            return "identical"
        if self.p_values[0, place] > self.alpha:
            return "not significant"
        return "better by ranks" if statistics.leans_lower(behind) else "worse"

    def answer(self) -> list[str]:
        """The first sentence names the best."""
        ranking = self.ranking
        if not ranking.measures.comparable:
            return ["The variants have no task in common, so their means do not compare."]
        leaders = [s.variant for s in ranking.standings if s.rank == 1]
        if len(ranking.standings) == 1:
            has_reference = ranking.measures.published or ranking.measures.timing
            outcome = f"{leaders[0]} ends {self._lead() if has_reference else self._mean_value()}."
            return [outcome, *self._head_start(), "There is no other variant to compare it with."]
        lead = "is best" if len(leaders) == 1 else "share the lead"
        chasers = [f"{s.variant} ({s.score:.3f}%)" for s in ranking.standings if s.rank > 1]
        following = [f"Next: {listed(chasers[:2])}."] if chasers else []
        return [
            f"{listed(leaders)} {lead}, {self._lead()}{ranking.caveat}.",
            *self._head_start(),
            *self._significance(),
            *following,
        ]

    def _lead(self) -> str:
        """How far the leader is from the reference."""
        measures, leader = self.ranking.measures, self.ranking.standings[0]
        mean = leader.score
        if measures.timing:
            return f"with a PAR2 of {mean:.3f}% and {leader.means['success']:.1f}% success"
        noun = measures.problem.noun
        best = f"the best published {noun}" if measures.published else f"the best {noun} found"
        if measures.problem.objective.counts_lateness:
            return f"with a mean excess of {mean:z.3f}% over {best}"
        return f"{abs(mean):.3f}% {'below' if round(mean, 3) < 0 else 'above'} {best} on average"

    def _mean_value(self) -> str:
        problem, mean = self.study.problem, self.ranking.standings[0].means["value"]
        form = "g" if problem.is_classic else f".{self.ranking.value_digits}f"  # sums are long
        return f"with a mean {problem.noun} of {mean:{form}}"

    def _head_start(self) -> list[str]:
        """What a search was given is not its own merit."""
        if not self.study.is_given:
            return []
        starts, ends = self.study.floats("start_value"), self.study.floats("value")
        leader = self.study.variants.index(self.ranking.names[0])
        compared = (self.ranking.measures.counted & (self.study.rows >= 0))[:, :, leader]
        changes = percent_above(ends, starts, cushions(self.study.instances)[:, None, None])
        gain = -changes[:, :, leader][compared].mean()
        base = " of their value plus the processing time"
        share = f"{gain:z.3f}%{base * self.study.problem.objective.counts_lateness}"
        return [f"It began from given solutions, and improved them by {share} on average."]

    def _significance(self) -> list[str]:
        (instances, variants), names = self.distances.shape, self.ranking.names
        if not np.ptp(self.distances.round(9), axis=1).any():
            return [
                "All variants have the same result on every instance, so there is nothing to test."
            ]
        if instances < (needed := statistics.instances_needed(variants, self.alpha)):
            return [
                f"With only {counted(instances, 'instance')}, no difference can be significant: "
                f"{variants} variants need at least {needed}."
            ]
        verdicts = {names[place]: self.against_leader(place) for place in range(1, variants)}
        test = f"Wilcoxon's test with Holm's correction, α = {self.alpha:g}"
        if set(verdicts.values()) == {"worse"}:
            others = f"all {variants - 1} others" if variants > 3 else listed(names[1:])
            return [f"Its lead over {others} is significant ({test})."]
        sentences = []
        for verdict, words in (
            ("identical", "has the same results as"),
            ("not significant", "is not significantly better than"),
            ("better by ranks", "has the lower mean, but is significantly worse by ranks than"),
            ("worse", "is significantly better than"),
        ):
            if found := [name for name in verdicts if verdicts[name] == verdict]:
                sentences.append(f"{names[0]} {words} {listed(found)}")
        return [*(f"{sentence}." for sentence in sentences[:-1]), f"{sentences[-1]} ({test})."]

    def friedman(self) -> str:
        result = statistics.friedman(self.distances) if self.is_testable else None
        if not result:
            return ""
        instances, variants = self.distances.shape
        p = p_in_words(result.p)
        finding = "the variants differ" if result.p <= self.alpha else "no difference is shown"
        rough = " With so few instances, that p is rough." if instances < 10 else ""
        return (
            f"Friedman's test: χ²({variants - 1}) = {result.statistic:.1f}, {p}; {finding}.{rough}"
        )

    def basis(self) -> list[str]:
        """What was compared, and what was left out."""
        measures, study = self.ranking.measures, self.study
        if not measures.comparable:
            return ["Choose variants that share tasks with --variants."]
        runs = counted(self.ranking.standings[0].runs, "run")
        lines = [
            f"Compared on the same {runs} of each variant, on "
            f"{counted(len(measures.instances), 'instance')}; "
            "an instance's seeds are averaged first."
        ]
        lines += study.unfairness
        if study.unfairness and not study.is_of_a_tuning:
            lines.append(CURE)
        if study.target_times and not measures.timing:
            lines.append("None of them reached the target, so they are ranked by their values.")
        is_partly_published = not measures.published and any(
            catalogue.look_up(i.fingerprint) for i in measures.instances
        )
        if is_partly_published and not measures.timing:
            lines.append("Some instances have no published value, so none is measured against one.")
        if study.budget == "default" and len(measures.variants) > 1:
            lines.append("With no budget given, each did its own amount of work: mind the times.")
        if measures.left_out:
            scored = (study.rows >= 0) | (study.failed & bool(measures.timing))
            counts = np.ma.masked_equal(scored.sum(axis=(0, 1)), 0)
            absent = [i.name for i in study.instances if i not in measures.instances]
            which = f", and with them {listed(absent)}" if absent else ""
            lines.append(
                f"Left out {counted(measures.left_out, 'run')} that not all variants have{which}. "
                f"{study.variants[counts.argmin()]} has the fewest; --variants can leave it out."
            )
        return lines
