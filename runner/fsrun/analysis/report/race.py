"""The runs of a tuning's search. They show how it went, and allow no test."""

from collections.abc import Sequence

import numpy as np

from fsrun.analysis.measures import means_over_seeds, run_scores
from fsrun.analysis.ranking import score_name
from fsrun.analysis.study import Study
from fsrun.analysis.tables import Column, Table


def race_table(study: Study, name: str, favourites: Sequence[str]) -> Table:
    """Each setting against the one that went furthest, on the tasks that both have.

    A tie goes to the first of the favourites.
    """
    scores, is_published, timing = run_scores(study)
    done = ~np.isnan(scores)
    runs = done.sum(axis=(0, 1))
    finalists = np.flatnonzero(runs == runs.max())
    favour = np.array([[*favourites, variant].index(variant) for variant in study.variants])
    means = np.nanmean(scores[:, :, finalists], axis=(0, 1)).round(9)
    furthest = finalists[np.lexsort((favour[finalists], means))[0]]
    differences = scores - scores[:, :, [furthest]]
    by_instance = means_over_seeds(differences, ~np.isnan(differences))
    behind = np.ma.masked_invalid(by_instance).mean(axis=0).filled(np.nan)
    order = np.lexsort((favour, behind.round(9), -runs))
    columns = [
        Column("variant", [study.variants[index] for index in order.tolist()]),
        Column("instances", done.any(axis=1).sum(axis=0)[order].tolist(), 0, drop_order=1),
        Column("runs", runs[order].tolist(), 0),
        Column("behind", behind[order].tolist(), 3),
    ]
    note = (
        f"behind: the mean difference from {study.variants[furthest]} in points of "
        f"{score_name(study.problem, is_published, timing)}, on the tasks that both have. "
        "The search chose and dropped settings by these very runs, which flatters those that "
        "lasted. So they get no rank, test or effect."
    )
    return Table(name, f"{study.title}: the tuning's race", columns, note)
