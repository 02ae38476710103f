"""A crossover that keeps jobs where they stand, since each stretch of an order suits its place."""

import numpy as np

from fsrun_kernels.insertion import insert_jobs
from fsrun_kernels.schedule import arrange, new_schedule
from fsrun_kernels.tables import LaneType, Order, Times


class Splicer:
    """The lanes must hold the Cmax of every order."""

    def __init__(self, times: Times, lanes: LaneType) -> None:
        self._schedule = new_schedule(times, lanes)

    def cmax_of(self, order: Order) -> int:
        return arrange(self._schedule, order)

    def splice(self, front: Order, back: Order, cut: int) -> Order:
        """`back` from position `cut` on, behind what is left of `front` up to there.

        The jobs that neither part has go to their best positions.
        """
        is_in_back = np.zeros(len(back), bool)
        is_in_back[back[cut:]] = True
        kept, missing = (part[~is_in_back[part]] for part in (front[:cut], front[cut:]))
        jobs = np.concatenate([kept, back[cut:], missing])
        placed = len(jobs) - len(missing)
        arrange(self._schedule, jobs[:placed])
        insert_jobs(self._schedule, jobs, placed, len(jobs))
        return self._schedule.forward.order.copy()
