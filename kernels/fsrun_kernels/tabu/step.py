"""One step of the block tabu search (thesis §9.1, §9.4, §9.5)."""

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import filled, lane_count, store
from fsrun_kernels.schedule import move
from fsrun_kernels.tabu.blocks import Blocks, find_blocks
from fsrun_kernels.tabu.choice import best_move
from fsrun_kernels.tabu.direction import MACHINE, TARGET, catch_up
from fsrun_kernels.tabu.moves import rate_moves
from fsrun_kernels.tabu.rules import Reach
from fsrun_kernels.tabu.tabu_list import add_pair
from fsrun_kernels.tabu.walk import Walk, facing


@inlined
def _aim_moves(walk: Walk, blocks: Blocks, reach: int) -> None:
    """Give each position its target and its block's machine, in both directions."""
    forward, backward = walk.directions[0].moves, walk.directions[1].moves
    end, last_machine = len(walk.schedule.forward.order) - 1, len(walk.schedule.forward.heads) - 1
    hop = 0 if reach == Reach.OWN_BLOCK else 1
    beyond = 1 if reach == Reach.PAST_NEIGHBOUR else 0
    for index, block in enumerate(blocks):
        position, last, machine = block["first"], block["last"], block["machine"]
        ahead = blocks[np.uint64(min(index + hop, len(blocks) - 1))]["last"] + beyond
        back = blocks[np.uint64(max(index - hop, 0))]["first"] - beyond
        forward_target = min(ahead, end) if machine < last_machine else 0
        mirror_target = end - max(back, 0) if machine > 0 else 0
        # What spills over the block's end is overwritten by the next block, or is no move.
        while position < last:
            store(forward, TARGET, position, filled(forward, forward_target))
            store(forward, MACHINE, position, filled(forward, machine))
            position += lane_count(forward)
            store(backward, TARGET, end - position, filled(backward, mirror_target))
            store(backward, MACHINE, end - position, filled(backward, machine))


@inlined
def _rate_all_moves(walk: Walk, reach: int) -> None:
    end, first, last = len(walk.schedule.forward.order) - 1, walk.changed[0], walk.changed[1]
    for is_backward in (False, True):
        direction, side, _ = facing(walk, is_backward)
        catch_up(direction, side, first, last)
        first, last = end - last, end - first
    _aim_moves(walk, walk.blocks[find_blocks(walk.schedule.forward, walk.blocks) :], reach)
    for is_backward in (False, True):
        direction, side, mirror = facing(walk, is_backward)
        rate_moves(direction, side, mirror, walk.scratch, walk.no_move)


@inlined
def take_step(walk: Walk, step: int, reach: int, tenure: int) -> None:
    """Make the best move that is not tabu. Steps count from 1."""
    order = walk.schedule.forward.order
    end = len(order) - 1
    _rate_all_moves(walk, reach)
    cmax, _rank, is_backward, source, target = best_move(walk, max(step - tenure, 1))
    if cmax == walk.no_move:
        walk.changed[0], walk.changed[1] = end + 1, -1
        return
    if is_backward:
        source, target = end - source, end - target
    add_pair(walk.tabu, order[source], order[target], step)
    move(walk.schedule, source, target, len(order))
    walk.changed[0], walk.changed[1] = min(source, target), max(source, target)
