"""Bidirectional beam search (Libralesso, Focke, Secardin and Jost 2022), one child in each lane.

A pass reorders a window of a given order, which may be all of it, in search of a Cmax below a
given one. Each level keeps the children with the least key, LB · (1 + weight · W), where W sums
both sides' `idle_share`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.beam import nodes
from fsrun_kernels.beam.nodes import Tree, new_tree, node_columns
from fsrun_kernels.beam.rules import BeamRules
from fsrun_kernels.jit import inlined, kernel
from fsrun_kernels.lanes import (
    as_double,
    clock,
    count_bits,
    excess,
    filled,
    lane_count,
    lanes_at_most,
    lanes_below,
    load,
    lowest_bit,
    maximum,
    read,
    store,
    store_reals,
    total,
)
from fsrun_kernels.shortlist import BYTES_PER_PLACE, Shortlist, cut, new_shortlist
from fsrun_kernels.tables import VECTOR_BYTES, LaneType, Order, Table, new_table

_PLANT, _EXPAND, _BUILD, _ENDED = range(4)
_RETIRE_EVERY = 8  # levels
_STATE = np.dtype(
    [(name, np.int64) for name in ("phase", "depth", "nodes", "cursor", "live", "listed")]
    + [(name, np.int64) for name in ("children", "dropped", "cmax", "vectors")]
    + [("threshold", np.float64)]
)


class _Pass(NamedTuple):
    tree: Tree
    shortlist: Shortlist
    bounds: Table  # [side, slot]
    keys: NDArray[np.float64]  # [0, lane]
    state: NDArray[np.void]
    order: Order
    first: int
    rules: BeamRules
    vectors_between_clocks: int = 20_000


@inlined
def _weight(search: _Pass, depth: int) -> float:
    """What W counts for among the nodes of this depth."""
    slots, machines = len(search.tree.slot_jobs), search.tree.times.shape[1]
    only_breaks_ties = 1 / (2.0 * machines * search.rules.to_beat + 1)
    return max(search.rules.idle_weight * (slots - depth) / depth, only_breaks_ties)


@inlined
def _choose_side(search: _Pass, node: int) -> tuple[int, int]:
    """Bound all children. Returns the side on which fewer survive, and how many do."""
    state, bounds = search.state[0], search.bounds
    to_beat = filled(bounds, search.rules.to_beat)
    prefixes = suffixes = 0
    prefix_slack = suffix_slack = 0.0
    for slot in range(0, state["live"], lane_count(bounds)):
        prefix, suffix = nodes.child_bounds(search.tree, node, slot)
        store(bounds, 0, slot, prefix)
        store(bounds, 1, slot, suffix)
        prefixes += count_bits(lanes_at_most(prefix, search.rules.to_beat - 1))
        suffixes += count_bits(lanes_at_most(suffix, search.rules.to_beat - 1))
        prefix_slack += total(excess(to_beat, prefix))
        suffix_slack += total(excess(to_beat, suffix))
    if state["depth"] < 2:  # an empty side has no W yet, which would favour its nodes
        side = state["depth"] ^ search.rules.first_side
    else:
        side = int((suffixes, suffix_slack) < (prefixes, prefix_slack))
    return side, suffixes if side else prefixes


@inlined
def _expand(search: _Pass, node: int) -> None:
    """Offer the node's children to the shortlist."""
    state, shortlist, width = search.state[0], search.shortlist, search.rules.width
    side, children = _choose_side(search, node)
    state["children"] += children
    weight = _weight(search, state["depth"] + 1)
    scale = 1 + weight * nodes.idle_share(search.tree, node, 1 - side)
    for slot in range(0, state["live"], lane_count(search.bounds)):
        bounds = load(search.bounds, side, slot)
        lower = as_double(maximum(bounds, filled(search.bounds, search.rules.good_enough)))
        # This side's share is the dear part of the key, and can only raise it.
        hopeful = lanes_at_most(bounds, search.rules.to_beat - 1)
        hopeful &= lanes_below(lower * scale, state["threshold"])
        if not hopeful:
            continue
        shares = as_double(nodes.child_idle_shares(search.tree, node, side, slot))
        keys = lower * (shares * weight + scale)
        hopeful &= lanes_below(keys, state["threshold"])
        store_reals(search.keys, 0, 0, keys)
        listed = state["listed"]
        while hopeful:
            lane = lowest_bit(hopeful)
            shortlist.keys[listed] = search.keys[0, lane]
            shortlist.items[listed] = node << 32 | (slot + lane) << 1 | side
            listed, hopeful = listed + 1, hopeful & (hopeful - 1)
        if listed >= 2 * width:
            state["threshold"], listed = cut(shortlist, listed, width), width
        state["listed"] = listed


@inlined
def _take_best_leaf(search: _Pass, first_node: int) -> None:
    state, tree = search.state[0], search.tree
    for node in range(first_node, first_node + state["nodes"]):
        cmax = nodes.leaf_cmax(tree, node)
        if cmax < state["cmax"]:
            state["cmax"] = cmax
            for slot in range(len(tree.slot_jobs)):
                search.order[read(tree.nodes, node, slot) - 1] = tree.slot_jobs[slot]


@inlined
def _end_level(search: _Pass, first_node: int) -> None:
    """The children, from `first_node` on, become the beam."""
    state = search.state[0]
    state["depth"] += 1
    state["nodes"], state["phase"] = state["listed"], _EXPAND
    state["cursor"] = state["listed"] = state["children"] = 0
    state["threshold"] = math.inf
    if state["nodes"] == 0 or state["depth"] == len(search.tree.slot_jobs):
        _take_best_leaf(search, first_node)
        state["phase"] = _ENDED
    elif state["depth"] % _RETIRE_EVERY == 0 and state["live"] > lane_count(search.bounds):
        stop_node = first_node + state["nodes"]
        state["live"] = nodes.retire_slots(
            search.tree, first_node, stop_node, state["live"], search.bounds
        )


@kernel
def run_pass(search: _Pass, seconds: float) -> None:
    """Go on until the pass has ended or the time is up."""
    state, tree = search.state[0], search.tree
    deadline, next_look = clock() + seconds, state["vectors"] + search.vectors_between_clocks
    machines, width = tree.times.shape[1], search.rules.width
    while state["phase"] != _ENDED:
        # The levels take turns in the two halves of the table.
        beam, children = state["depth"] % 2 * width, (1 - state["depth"] % 2) * width
        if state["phase"] == _PLANT:
            nodes.plant_root(tree, search.order, search.first)
            state["phase"] = _EXPAND
        elif state["phase"] == _EXPAND and state["cursor"] < state["nodes"]:
            _expand(search, beam + state["cursor"])
            state["cursor"] += 1
            state["vectors"] += machines * ((state["live"] - 1) // lane_count(tree.nodes) + 1)
        elif state["phase"] == _EXPAND:
            if state["listed"] > width:
                cut(search.shortlist, state["listed"], width)
                state["listed"] = width
            state["dropped"] += state["children"] - state["listed"]
            state["phase"], state["cursor"] = _BUILD, 0
        elif state["cursor"] < state["listed"]:
            item = search.shortlist.items[state["cursor"]]
            side, slot = item & 1, (item & 0xFFFFFFFF) >> 1
            nodes.make_child(tree, item >> 32, children + state["cursor"], side, slot)
            state["cursor"] += 1
            state["vectors"] += machines
        else:
            _end_level(search, children)
        if state["vectors"] >= next_look:
            if clock() >= deadline:
                return
            next_look = state["vectors"] + search.vectors_between_clocks


def widest_beam(slots: int, machines: int, lanes: LaneType, memory_bytes: int) -> int:
    """The width whose two levels of nodes and shortlist fit in that memory; at least 1."""
    cell, padding = np.dtype(lanes).itemsize, 2 * VECTOR_BYTES
    node = node_columns(slots, machines, lanes) * cell + padding
    times = (4 * machines + 8) * (slots * cell + padding)
    return min(max((memory_bytes - times) // (2 * node + BYTES_PER_PLACE), 1), 2**30)


class BeamPass:
    """One pass, which runs in slices. The lanes must hold `to_beat` plus any job's total time."""

    def __init__(self, times: Table, order: Order, window: range, rules: BeamRules) -> None:
        """`times` comes from `mirrored_times`."""
        to_beat, width = rules.to_beat, rules.width
        state = np.zeros(1, _STATE)
        self._state = state[0]
        self._state["nodes"], self._state["live"] = 1, len(window)
        self._state["cmax"], self._state["threshold"] = to_beat, math.inf
        self._state["phase"] = _PLANT if to_beat > 0 else _ENDED
        self._pass = _Pass(
            new_tree(times, len(window), 2 * width),
            new_shortlist(width),
            new_table(2, len(window), times.dtype.type),
            np.zeros((1, VECTOR_BYTES)),
            state,
            np.array(order, np.int32),
            window.start,
            rules._replace(idle_weight=float(rules.idle_weight)),
        )

    def advance(self, seconds: float) -> None:
        run_pass(self._pass, float(seconds))

    @property
    def has_ended(self) -> bool:
        return bool(self._state["phase"] == _ENDED)

    @property
    def was_exhaustive(self) -> bool:
        """Whether it is proven that no order of the window does better than `cmax`."""
        return self.has_ended and not self._state["dropped"]

    @property
    def cmax(self) -> int:
        """Of `order` if the pass found one, and else `to_beat`."""
        return int(self._state["cmax"])

    @property
    def order(self) -> Order:
        return self._pass.order

    @property
    def vectors(self) -> int:
        """The work done so far, in a unit that is the same on every machine."""
        return int(self._state["vectors"])
