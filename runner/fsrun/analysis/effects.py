"""What each parameter does to the score, from runs that differ in nothing else.

A context is a setting of the other parameters, and a block is a context on one instance and seed.
A block counts only if every compared value has its run, so no gap in a grid can favour a value.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fsrun.analysis import statistics
from fsrun.analysis.measures import run_scores
from fsrun.analysis.ranking import score_name
from fsrun.analysis.settings import Settings, settings_in
from fsrun.analysis.study import Study
from fsrun.analysis.traces import Floats
from fsrun.notices import counted, listed


@dataclass(frozen=True)
class Effect:
    solver: str
    parameter: str
    levels: list[str]
    baseline: int  # among the levels: the default, or else the first
    is_default: bool
    scores: Floats  # [instance, level], each a mean over the same blocks
    by_context: Floats  # [context, level], likewise
    runs: int  # of each level
    unmatched: list[str]  # values that are not among the levels
    left_out: int  # runs of the solver

    @property
    def differences(self) -> Floats:
        """From the baseline, as [instance, level]."""
        return self.scores - self.scores[:, [self.baseline]]

    @property
    def others(self) -> list[int]:
        return [level for level in range(len(self.levels)) if level != self.baseline]

    def spelt(self, level: int) -> str:
        return f"{self.parameter}={self.levels[level]}"


@dataclass(frozen=True)
class Effects:
    found: list[Effect]
    entangled: list[str]  # the parameters that never vary alone, each with its solver
    score: str  # what the measure is called
    alpha: float

    @cached_property
    def p_values(self) -> list[Floats]:
        """For each effect, by level; NaN at the baseline. Holm's correction covers them all."""
        tests = [e.differences[:, level] for e in self.found for level in e.others]
        adjusted = iter(statistics.holm(np.array(list(map(statistics.wilcoxon, tests)))))
        return [
            np.insert([next(adjusted) for _ in effect.others], effect.baseline, np.nan)
            for effect in self.found
        ]

    def verdicts(self, index: int) -> list[str]:
        """On each level of that effect."""
        effect, p_values = self.found[index], self.p_values[index]
        verdicts = [
            self._verdict(effect.differences[:, level], p) for level, p in enumerate(p_values)
        ]
        verdicts[effect.baseline] = "default" if effect.is_default else "baseline"
        return verdicts

    def _verdict(self, differences: Floats, p: float) -> str:
        if not differences.round(9).any():
            return "identical"
        if p > self.alpha:
            return "not significant"
        is_better = statistics.leans_lower(differences)
        mean_agrees = is_better == (differences.mean() < 0)
        return ("better" if is_better else "worse") + ("" if mean_agrees else " by ranks")

    def findings(self) -> list[str]:
        tests = sum(len(effect.others) for effect in self.found)
        instances = max((len(effect.scores) for effect in self.found), default=0)
        if self.found and instances < (needed := statistics.pairs_needed(tests, self.alpha)):
            few = counted(instances, "instance")
            return [f"With only {few}, no effect can be significant: that needs {needed}."]
        return [self._finding(index) for index in range(len(self.found))]

    def _finding(self, index: int) -> str:
        effect, verdicts = self.found[index], self.verdicts(index)
        baseline, clauses = effect.spelt(effect.baseline), []
        for verdict in ("better", "better by ranks", "worse", "worse by ranks"):
            if names := [effect.spelt(i) for i in effect.others if verdicts[i] == verdict]:
                verb = "is" if len(names) == 1 else "are"
                clauses.append(f"{listed(names)} {verb} significantly {verdict}")
        if clauses:
            return f"{effect.solver}: against {baseline}, {', and '.join(clauses)}."
        if all(verdicts[level] == "identical" for level in effect.others):
            return f"{effect.solver}: {effect.parameter} changes no result."
        return f"{effect.solver}: no value differs significantly from {baseline}."

    def omissions(self) -> list[str]:
        lines = []
        for effect in self.found:
            if effect.left_out:
                values = [f"{effect.parameter}={level}" for level in effect.unmatched]
                lines.append(
                    f"{effect.solver}: the grid is incomplete, so the effect of {effect.parameter} "
                    f"leaves out {counted(effect.left_out, 'run')}"
                    f"{f', with all of {listed(values)}' if values else ''}."
                )
        if self.entangled:
            lines.append(
                f"No effect is given for {listed(self.entangled)}, "
                "for lack of runs that differ in nothing else."
            )
        return lines


def effects_in(study: Study, alpha: float) -> Effects:
    if not (solvers := settings_in(study)):
        return Effects([], [], "", alpha)
    scores, is_published, timing = run_scores(study)
    found, entangled = [], []
    for settings in solvers:
        for parameter in settings.varied:
            if effect := _effect(settings, parameter, scores):
                found.append(effect)
            else:
                entangled.append(f"{parameter} of {settings.solver}")
    return Effects(found, entangled, score_name(study.problem, is_published, timing), alpha)


def _effect(settings: Settings, parameter: str, scores: Floats) -> Effect | None:
    """`scores` is over [instance, seed, variant], with NaN for a missing run."""
    levels = settings.levels(parameter)
    blocks = _blocks(settings, parameter, scores)
    has_run = ~np.isnan(blocks)
    if (chosen := _comparable_levels(has_run)) is None:
        return None
    is_whole = has_run[..., chosen].all(axis=3, keepdims=True)

    def means(*axes: int) -> Floats:
        counts, sums = is_whole.sum(axis=axes), blocks[..., chosen].sum(axis=axes, where=is_whole)
        is_used = counts[:, 0] > 0
        return np.asarray(sums[is_used] / counts[is_used])

    kept = [level for level, is_kept in zip(levels, chosen, strict=True) if is_kept]
    default, runs = settings.defaults[parameter], int(is_whole.sum())
    all_runs = int((~np.isnan(scores[:, :, list(settings.by_variant)])).sum())
    return Effect(
        settings.solver,
        parameter,
        kept,
        baseline=kept.index(default) if default in kept else 0,
        is_default=default in kept,
        scores=means(1, 2),
        by_context=means(0, 1),
        runs=runs,
        unmatched=[level for level in levels if level not in kept],
        left_out=all_runs - runs * len(kept),
    )


def _blocks(settings: Settings, parameter: str, scores: Floats) -> Floats:
    """The scores as [instance, seed, context, level], for the contexts with several levels."""
    place_of = {level: place for place, level in enumerate(settings.levels(parameter))}
    contexts: dict[tuple[str, ...], dict[int, int]] = {}
    for variant, setting in settings.by_variant.items():
        context = tuple(setting[other] for other in settings.defaults if other != parameter)
        contexts.setdefault(context, {})[place_of[setting[parameter]]] = variant
    shared = [variants for variants in contexts.values() if len(variants) > 1]
    blocks = np.full((*scores.shape[:2], len(shared), len(place_of)), np.nan)
    for place, variants in enumerate(shared):
        blocks[:, :, place, list(variants)] = scores[:, :, list(variants.values())]
    return blocks


def _comparable_levels(has_run: NDArray[np.bool_]) -> NDArray[np.bool_] | None:
    """Those of some block, chosen for the most comparisons on the most instances.

    So a value that has hardly run is left out, and does not cost the others their instances.
    """

    def worth(levels: NDArray[np.bool_]) -> tuple[int, int]:
        blocks = has_run[..., levels].all(axis=3).sum(axis=(1, 2))  # of each instance
        return int((levels.sum() - 1) * np.count_nonzero(blocks)), int(blocks.sum())

    candidates = np.unique(has_run[has_run.sum(axis=3) > 1], axis=0)
    return max(candidates, key=worth, default=None)
