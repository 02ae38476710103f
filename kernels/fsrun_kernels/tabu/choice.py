"""Which of the rated moves a step makes.

On a tie the leftmost block wins; within it a backward move, and then the leftmost job.
"""

from typing import NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import lane_count, lanes_under, last_lane, load, lowest_bit, read, write
from fsrun_kernels.schedule import Side
from fsrun_kernels.tables import Table
from fsrun_kernels.tabu.direction import MACHINE, RATING, REACHED, TARGET
from fsrun_kernels.tabu.far_moves import cmax_after
from fsrun_kernels.tabu.tabu_list import TabuList, is_tabu
from fsrun_kernels.tabu.walk import Walk, facing


class Move(NamedTuple):
    cmax: int
    rank: int  # the lower wins a tie
    is_backward: bool
    source: int  # as the side counts in which the move goes forward
    target: int


@inlined
def _best_source(
    moves: Table, side: Side, tabu: TabuList, since: int, to_beat: int, is_backward: bool
) -> int:
    """Of the moves that are rated under `to_beat` and are not tabu. It is -1 if there is none."""
    order, width = side.order, lane_count(moves)
    last_base, offset, best = (len(order) - 1) & -width, 0, -1
    while offset <= last_base:
        base = last_base - offset if is_backward else offset
        ratings = load(moves, RATING, base)
        hopeful = lanes_under(ratings, to_beat)
        while hopeful:
            lane = last_lane(hopeful) if is_backward else lowest_bit(hopeful)
            source, hopeful = base + lane, hopeful & ~(1 << lane)
            target = read(moves, TARGET, source)
            if not is_tabu(tabu, order[np.uint64(source)], order[np.uint64(target)], since):
                best, to_beat = source, read(moves, RATING, source)
                hopeful &= lanes_under(ratings, to_beat)
        offset += width
    return best


@inlined
def _best_rated(walk: Walk, since: int, best: Move) -> Move:
    """The move that is rated best and is not tabu, if its rating beats `best`."""
    for is_backward in (False, True):
        direction, side, _ = facing(walk, is_backward)
        moves, to_beat = direction.moves, min(best.cmax + 1, walk.no_move)
        source = _best_source(moves, side, walk.tabu, since, to_beat, is_backward)
        if source >= 0:
            rank_in_block = -1 - source if is_backward else source
            rank = 2 * len(side.order) * read(moves, MACHINE, source) + rank_in_block
            rating = read(moves, RATING, source)
            if (rating, rank) < (best.cmax, best.rank):
                best = Move(rating, rank, is_backward, source, read(moves, TARGET, source))
    return best


@inlined
def best_move(walk: Walk, since: int) -> Move:
    """Its Cmax is `walk.no_move` if all are tabu.

    A move that has only a bound is evaluated once it is rated best, as until then it cannot win.
    """
    best = Move(walk.no_move, 0, False, 0, 0)
    while True:
        rating, rank, is_backward, source, target = _best_rated(walk, since, best)
        if (rating, rank) == (best.cmax, best.rank):
            return best
        direction, side, mirror = facing(walk, is_backward)
        is_exact = read(direction.moves, REACHED, source) == target
        cmax = rating if is_exact else cmax_after(side, mirror, walk.scratch, source, target)
        if (cmax, rank) < (best.cmax, best.rank):
            best = Move(cmax, rank, is_backward, source, target)
        if cmax == rating:
            return best
        write(direction.moves, RATING, source, walk.no_move)
