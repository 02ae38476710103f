"""The table of primal integrals."""

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.comparison import Comparison
from fsrun.analysis.primal import primal_integrals
from fsrun.analysis.tables import Column, PValues, Table, confidence
from fsrun.notices import counted, listed


def primal_table(comparison: Comparison) -> Table:
    study, measures = comparison.study, comparison.ranking.measures
    integrals = primal_integrals(study, measures)
    order = np.argsort(integrals.whole.mean(axis=0).round(9), kind="stable")
    whole = integrals.whole[:, order]
    low, high = statistics.student_interval(whole, comparison.alpha).clip(0, 100)
    columns = [
        Column("variant", [measures.variants[index] for index in order.tolist()]),
        Column("integral %", whole.mean(axis=0).tolist(), 3),
        Column("from", low.tolist(), 3),
        Column("to", high.tolist(), 3),
        Column("waiting %", integrals.waiting[:, order].mean(axis=0).tolist(), 3, drop_order=1),
        Column("final %", integrals.final[:, order].mean(axis=0).tolist(), 3, drop_order=2),
    ]
    best = "the target" if study.target_times else "the best known value"
    work = " plus the processing time" * study.problem.objective.counts_lateness
    notes = [
        f"integral: the gap between a run's best so far and {best}, in per cent of the former"
        f"{work}, averaged over the time limit; with its {confidence(comparison.alpha)} interval "
        "over the instances. waiting: the part before the first solution, when the gap is 100%. "
        "final: the gap of the last one."
    ]
    if failed := int((measures.attempted & study.failed).sum()):
        notes.append(f"It includes {counted(failed, 'failed run')}, at 100% throughout.")
    if comparison.is_testable:
        columns.append(PValues("p", [None, *statistics.pairwise(whole)[0, 1:].tolist()], 3))
        notes.append("p: against the first, by Wilcoxon's test with Holm's correction.")
    answering_once = [
        name
        for name, answers in zip(measures.variants, integrals.most_answers, strict=True)
        if answers == 1 and study.revision_of(study.variants.index(name)) is None
    ]
    if answering_once:
        notes.append(
            f"Only a final result came from {listed(answering_once)}, so all the time before it "
            "counts as waiting: that measures the reporting, and not the search. A function that "
            "yields its improvements gets credit for them."
        )
    return Table("primal-integral", "Primal integral", columns, " ".join(notes))
