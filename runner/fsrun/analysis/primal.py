"""The primal integral: how good a run's best solution is, on average over its time limit."""

from typing import NamedTuple

import numpy as np

from fsrun import catalogue
from fsrun.analysis.measures import Measures, cushions, means_over_seeds
from fsrun.analysis.study import Study
from fsrun.analysis.targets import time_limits
from fsrun.analysis.traces import Floats, Traces

_NO_VALUE = 2**63 - 1


class PrimalIntegrals(NamedTuple):
    """In per cent, over the attempted instances and the variants of the measures."""

    whole: Floats
    waiting: Floats  # its part from before the first solution
    final: Floats  # the gap of the last solution, below which the integral cannot be
    most_answers: Floats  # [variant]: the length of its longest trace


def primal_integrals(study: Study, measures: Measures) -> PrimalIntegrals:
    """The gap is 100% until there is a solution, and then (value − best) / (value + cushion).

    That is below 100% for any solution, and 0 at the best, even if the best is 0. A failed run
    never has one.
    """
    used, present = measures.attempted.any(axis=(1, 2)), measures.attempted.any(axis=(0, 1))
    counted, rows = measures.attempted[used][:, :, present], study.rows[used][:, :, present]
    answered = counted & ~study.failed[used][:, :, present]
    instances = [study.instances[index] for index in np.flatnonzero(used)]
    instance, traces = np.nonzero(answered)[0], Traces.of(study.runs, rows[answered])
    if times := study.target_times:
        best = times.targets[used]  # a run that stops there must lose nothing by it
    else:
        found = study.value[used].min(axis=(1, 2), where=study.rows[used] >= 0, initial=_NO_VALUE)
        entries = [catalogue.look_up(about.fingerprint) for about in instances]
        published = [e.ub_best if e and measures.published else _NO_VALUE for e in entries]
        best = np.minimum(published, found)
    of_step = instance.repeat(traces.lengths)
    divisors = np.maximum(traces.values + cushions(instances)[of_step], 1)
    gaps = np.maximum(traces.values - best[of_step], 0) / divisors
    limits = time_limits(study.limit, instances)[instance]
    waiting = np.minimum(traces.seconds[traces.firsts], limits)
    searching = np.add.reduceat(gaps * traces.seconds_held(limits), traces.firsts)

    def spread(by_run: np.ndarray, otherwise: float = 100) -> Floats:
        cells = np.full(counted.shape, otherwise, float)
        cells[answered] = by_run
        return cells

    return PrimalIntegrals(
        means_over_seeds(spread(100 * (waiting + searching) / limits), counted),
        means_over_seeds(spread(100 * waiting / limits), counted),
        means_over_seeds(spread(100 * gaps[traces.lasts]), counted),
        spread(traces.lengths, otherwise=0).max(axis=(0, 1)),
    )
