"""Searches pieces of a tree for a while, and tells what is closed and what is left."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import TYPE_CHECKING

from fsrun.problem.instance import Instance
from fsrun.problem.pieces import Closed, Piece
from fsrun.solvers.branching.methods import KERNEL, Costs, Method, rules_of
from fsrun.solvers.compilation import KernelNeed, load_kernel
from fsrun_kernels.exact.rules import TreeRules, lanes_for

if TYPE_CHECKING:
    from fsrun_kernels.exact.search import TreeSearch

_MOST_NODES = 2**62


@dataclass
class Stint:
    """The taken pieces are exactly the closed and the left ones, and the nodes above those."""

    rules: TreeRules
    taken: list[Piece] = field(default_factory=list)
    closed: list[Closed] = field(default_factory=list)
    left: list[Piece] = field(default_factory=list)
    found: list[int] | None = None  # an order within the target; its leaf is left open
    nodes: int = 0
    work: float = 0.0
    seconds: float = 0.0


def tree_kernel(instance: Instance, target: int) -> KernelNeed:
    return KERNEL, lanes_for(instance.times, target)


def search_pieces(
    instance: Instance,
    target: int,
    method: Method,
    pieces: Sequence[Piece],
    seconds: float,
    most_work: float,
) -> Stint:
    """In their order, until one is cut short."""
    from fsrun_kernels.exact.search import TreeSearch  # numba is slow to import

    kernel, lanes = tree_kernel(instance, target)
    load_kernel(kernel, lanes)
    began = perf_counter()
    costs, stint = Costs(instance, lanes), Stint(rules_of(method, instance, lanes))
    search = TreeSearch(instance.times, lanes, stint.rules, target)
    most_nodes = int(min(most_work / costs.node, _MOST_NODES)) + 1
    for piece in pieces:
        nodes_before = search.nodes
        stint.taken.append(piece)
        search.begin(piece.path, piece.steps)
        search.advance(began + seconds - perf_counter(), most_nodes)
        if not search.has_ended:
            _divide(piece, search, stint)
            break
        stint.closed.append(Closed(piece.path, piece.steps, search.nodes - nodes_before))
    stint.found = search.order.tolist() if search.has_found else None
    stint.nodes, stint.work = search.nodes, costs.work_of(search)
    stint.seconds = perf_counter() - began
    return stint


def _divide(piece: Piece, search: "TreeSearch", stint: Stint) -> None:
    path, share = piece.path, piece.share
    for depth, level in enumerate(search.levels()):
        if depth == 0 and piece.steps:
            # With those that have died since the piece was made, as the target has fallen.
            unfinished = {level.step, *level.waiting}
            finished = tuple(step for step in piece.steps if step not in unfinished)
        else:
            finished = tuple(level.visited)
            share /= len(finished) + bool(level.step) + len(level.waiting)
        if finished:
            stint.closed.append(Closed(path, finished, level.nodes))
        if level.waiting:
            stint.left.append(Piece(path, tuple(level.waiting), share))
        path = (*path, level.step)
