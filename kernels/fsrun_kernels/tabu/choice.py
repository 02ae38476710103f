"""Which of the rated moves a step makes.

On a tie the leftmost block wins; within it a backward move, and then the leftmost job.
"""

from typing import NamedTuple

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import lane_count, lanes_under, last_lane, load, lowest_bit, read, write
from fsrun_kernels.tables import Order, Table
from fsrun_kernels.tabu.direction import MACHINE, RATING, REACHED, TARGET
from fsrun_kernels.tabu.far_moves import cmax_after
from fsrun_kernels.tabu.tabu_list import TabuList, is_tabu
from fsrun_kernels.tabu.walk import Walk


class Move(NamedTuple):
    cmax: int
    rank: int  # the lower wins a tie
    is_backward: bool
    source: int  # as the side counts in which the move goes forward
    target: int


@inlined
def _best_source(
    moves: Table, order: Order, tabu: TabuList, since: int, to_beat: int, is_backward: bool
) -> int:
    """Of the moves that are rated under `to_beat` and are not tabu. It is -1 if there is none."""
    width = lane_count(moves)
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
def _is_better(move: Move, other: Move) -> bool:
    return move.cmax < other.cmax or (move.cmax == other.cmax and move.rank < other.rank)


@inlined
def _rated_move(moves: Table, jobs: int, source: int, is_backward: bool) -> Move:
    """With its rating for a Cmax."""
    rank_in_block = -1 - source if is_backward else source
    rank = 2 * jobs * read(moves, MACHINE, source) + rank_in_block
    return Move(read(moves, RATING, source), rank, is_backward, source, read(moves, TARGET, source))


@inlined
def best_move(walk: Walk, since: int) -> Move:
    """Its Cmax is `walk.no_move` if all are tabu.

    A move that has only a bound is evaluated once it is rated best, as until then it cannot win.
    """
    forward, mirror = walk.schedule
    ahead, back = walk.directions[0].moves, walk.directions[1].moves
    best = Move(walk.no_move, 0, False, 0, 0)
    while True:
        favourite = best
        for way in range(2):
            moves, order = (back, mirror.order) if way else (ahead, forward.order)
            to_beat = min(favourite.cmax + 1, walk.no_move)
            source = _best_source(moves, order, walk.tabu, since, to_beat, way == 1)
            if source >= 0:
                rated = _rated_move(moves, len(order), source, way == 1)
                favourite = rated if _is_better(rated, favourite) else favourite
        if not _is_better(favourite, best):
            return best

        rating, rank, is_backward, source, target = favourite
        moves = back if is_backward else ahead
        if read(moves, REACHED, source) == target:
            return favourite
        side, tails = (mirror, forward.heads) if is_backward else (forward, mirror.heads)
        cmax = cmax_after(side, tails, walk.scratch, source, target)
        if cmax == rating:
            return favourite
        write(moves, RATING, source, walk.no_move)
        evaluated = Move(cmax, rank, is_backward, source, target)
        best = evaluated if _is_better(evaluated, best) else best
