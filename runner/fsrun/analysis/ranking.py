"""Variants ranked by their mean distance from the best Cmax."""

from dataclasses import dataclass

import numpy as np

from fsrun.problem import catalogue
from fsrun.results.grid import Grid
from fsrun.results.rows import original_measures, rpd


@dataclass(frozen=True)
class Standing:
    variant: str
    rank: int  # shared on a tie
    runs: int
    hits: int  # runs that reach the reference
    means: dict[str, float]  # `rpd`, `seconds`, `cmax`, and the thesis's measures where they exist


@dataclass(frozen=True)
class Ranking:
    standings: list[Standing]
    published: bool  # the reference is the best published Cmax, not the sweep's own best
    comparable: bool  # all variants are judged on the same instances and seeds
    left_out: int  # finished runs set aside for that


def rank_variants(grid: Grid) -> Ranking:
    """Rank the variants that have results, on the instances and seeds that they all have."""
    done = grid.done
    present = done.any(axis=(0, 1))
    common = done[:, :, present].all(axis=2, keepdims=True) & done
    counted = common if common.any() else done

    entries = [catalogue.look_up(instance.fingerprint) for instance in grid.instances]
    published = all(entries)
    best = {e.fingerprint: e.ub_best for e in entries if e} if published else grid.best_cmax()
    reference = np.array([best.get(i.fingerprint, 0) for i in grid.instances])[:, None, None]
    cmax = grid.cmax.astype(float)
    # An instance whose times are all zero has nothing to take a per cent of.
    distance = rpd(np.maximum(cmax, 1), np.maximum(reference, 1))
    scales = np.array([10.0**instance.decimals for instance in grid.instances])[:, None, None]
    values = {"rpd": distance, "cmax": cmax / scales, "seconds": grid.seconds}
    originals = [(e.lb_original, e.ub_original) for e in entries if e and e.ub_original]
    if len(originals) == len(entries):
        values |= original_measures(cmax, *np.array(originals).T[:, :, None, None])

    runs = counted.sum(axis=(0, 1))
    hits = (counted & (grid.cmax <= reference)).sum(axis=(0, 1))
    means = {
        name: array.sum(axis=(0, 1), where=counted) / np.maximum(runs, 1)
        for name, array in values.items()
    }
    score = means["rpd"].round(9)  # so that the order of a sum cannot break a tie
    standings = [
        Standing(
            grid.variants[index],
            rank=1 + int((score[present] < score[index]).sum()),
            runs=int(runs[index]),
            hits=int(hits[index]),
            means={name: float(mean[index]) for name, mean in means.items()},
        )
        for index in np.flatnonzero(present).tolist()
    ]
    standings.sort(key=lambda standing: standing.rank)
    return Ranking(standings, published, bool(common.any()), int(done.sum() - counted.sum()))
