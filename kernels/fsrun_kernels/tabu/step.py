"""One step of the block tabu search (thesis §9.1, §9.4, §9.5)."""

import numpy as np

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import filled, lane_count, store
from fsrun_kernels.schedule import move
from fsrun_kernels.tables import Table
from fsrun_kernels.tabu.blocks import Blocks, find_blocks
from fsrun_kernels.tabu.choice import best_move
from fsrun_kernels.tabu.direction import MACHINE, TARGET, catch_up
from fsrun_kernels.tabu.moves import rate_moves
from fsrun_kernels.tabu.rules import Reach
from fsrun_kernels.tabu.tabu_list import add_pair
from fsrun_kernels.tabu.walk import Walk


@inlined
def _aim_moves(
    forward: Table, backward: Table, blocks: Blocks, reach: int, end: int, last_machine: int
) -> None:
    """Give each position its target and its block's machine, in both directions."""
    hop = 0 if reach == Reach.OWN_BLOCK else 1
    beyond = 1 if reach == Reach.PAST_NEIGHBOUR else 0
    for index in range(len(blocks)):
        block = blocks[index]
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
def take_step(walk: Walk, step: int, reach: int, tenure: int) -> None:
    """Make the best move that is not tabu. Steps count from 1."""
    (forward, mirror), (ahead, back), changed = walk.schedule, walk.directions, walk.changed
    order, end = forward.order, len(forward.order) - 1
    catch_up(ahead, forward.work, end, changed[0], changed[1])
    catch_up(back, mirror.work, end, end - changed[1], end - changed[0])
    blocks = walk.blocks[find_blocks(forward, walk.blocks) :]
    _aim_moves(ahead.moves, back.moves, blocks, reach, end, len(forward.heads) - 1)
    for way in range(2):
        heads, tails = (mirror.heads, forward.heads) if way else (forward.heads, mirror.heads)
        rate_moves(back if way else ahead, heads, tails, end, walk.scratch, walk.no_move)

    cmax, _rank, is_backward, source, target = best_move(walk, max(step - tenure, 1))
    if cmax == walk.no_move:
        changed[0], changed[1] = end + 1, -1
        return
    if is_backward:
        source, target = end - source, end - target
    add_pair(walk.tabu, order[source], order[target], step)
    move(walk.schedule, source, target, len(order))
    changed[0], changed[1] = min(source, target), max(source, target)
