"""The parameters of the kernels. Importing them does not import numba."""

from enum import IntEnum
from typing import NamedTuple

UNLIMITED = 2**63 - 1


class TieBreak(IntEnum):
    """Which of two jobs with equal totals NEH takes first, before their numbers decide."""

    LONGER_OPERATION = -1
    NONE = 0
    SHORTER_OPERATION = 1


class Reach(IntEnum):
    """How far a tabu move carries a job: to the end of which block."""

    OWN_BLOCK = 0
    NEIGHBOUR = 1
    PAST_NEIGHBOUR = 2


class TabuRules(NamedTuple):
    tenure: int
    short_tenure: int  # at most `tenure`
    short_percent: int  # the last so many of every 100 iterations use `short_tenure`
    reach: int
    extra_steps: int  # steps within the own block, made when the search has stalled


class GreedyRules(NamedTuple):
    removals: int
    temperature: float  # in units of time


class BeamRules(NamedTuple):
    to_beat: int  # children whose bound is not below this are dropped
    width: int
    idle_weight: float  # 1 is the walpha guide, and 0 the gap guide
    good_enough: int = 0  # bounds up to this rank alike
    first_side: int = 0  # the root grows on this side, and its children on the other
