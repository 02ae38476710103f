from itertools import permutations

import numpy as np
import pytest
from hypothesis import given

from fsrun_kernels.tables import LANE_LIMITS, lane_type, makespan_ceiling, new_table
from support import twin
from support.shops import shops


@given(shops(jobs=[1, 2, 3, 5], machines=[1, 2, 3, 5]))
def test_no_order_exceeds_the_ceiling(shop):
    worst = max(twin.cmax(shop.rows, order) for order in permutations(shop.order))
    assert worst <= makespan_ceiling(shop.times) <= np.iinfo(shop.lanes).max


@pytest.mark.parametrize(
    ("makespan", "lanes"),
    [(2**16 - 2, np.uint16), (2**16 - 1, np.uint32), (2**32 - 2, np.uint32), (2**32 - 1, np.int64)],
)
def test_lanes_widen_exactly_at_their_limit(makespan, lanes):
    assert lane_type(np.array([[makespan - 5], [5]])) is lanes


def test_lanes_widen_for_positions_too():
    assert lane_type(np.zeros((70_000, 1), np.int64)) is np.uint32


def test_times_beyond_64_bits_are_refused():
    with pytest.raises(OverflowError):
        lane_type(np.full((3, 1), 2**62))


@pytest.mark.parametrize("lanes", LANE_LIMITS)
def test_rows_are_aligned_and_leave_room_for_overhang(lanes):
    table = new_table(3, 33, lanes)
    assert all(row.ctypes.data % 64 == 0 for row in table)
    assert table.ctypes.data - table.base.ctypes.data >= 64
    assert table[0, 33:].nbytes >= 64
