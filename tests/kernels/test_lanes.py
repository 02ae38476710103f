from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsrun_kernels import lanes as v
from fsrun_kernels.jit import kernel
from fsrun_kernels.tables import LANE_LIMITS, lanes_in_vector, new_table


@kernel
def apply_everything(given, count, out):
    x, y = v.load(given, 0, 0), v.load(given, 1, 0)
    results = (
        x + y,
        x - y,
        v.maximum(x, y),
        v.minimum(x, y),
        v.excess(x, y),
        v.if_less(x, y, x, y),
        v.blend(count, x, y),
        v.reverse(x),
        v.spread_last(x),
        v.running_max(x),
        v.broadcast(given, 0, 3),
        v.broadcast_pair(given, 2, 1),
        v.filled(given, count) + v.lane_numbers(given),
    )
    for row, result in enumerate(results):
        v.store(out, row, 0, result)
    least = v.lanes_at_most(x, v.lowest(x))
    return (
        v.lane_count(given),
        v.read(given, 0, 1),
        v.lowest(x),
        v.lowest_bit(least),
        v.count_bits(least),
    )


@pytest.mark.parametrize("lanes", LANE_LIMITS)
@given(data=st.data())
def test_operations_match_python(lanes, data):
    width, top = lanes_in_vector(lanes), np.iinfo(lanes).max
    values = st.sampled_from([0, 1, top // 2, top // 2 + 1, top]) | st.integers(0, top)
    x, y = (data.draw(st.lists(values, min_size=width, max_size=width)) for _ in range(2))
    count = data.draw(st.integers(0, 70))
    table, out = new_table(3, width, lanes), new_table(13, width, lanes)
    table[0, :width], table[1, :width], table[2, 1:3] = x, y, y[0]

    scalars = apply_everything(table, count, out)

    pairs, wrap = list(zip(x, y, strict=True)), 256**out.itemsize
    assert scalars == (width, x[1], min(x), x.index(min(x)), x.count(min(x)))
    assert out.view(f"u{out.itemsize}")[:, :width].tolist() == [
        [(a + b) % wrap for a, b in pairs],
        [(a - b) % wrap for a, b in pairs],
        [max(pair) for pair in pairs],
        [min(pair) for pair in pairs],
        [max(a - b, 0) for a, b in pairs],
        [min(pair) for pair in pairs],
        x[:count] + y[count:],
        x[::-1],
        [x[-1]] * width,
        list(accumulate(x, max)),
        [x[3]] * width,
        [y[0]] * width,
        list(range(count, count + width)),
    ]


@kernel
def shift_and_compare(given, limit, out):
    for row, shifted in enumerate(v.eight_loads(given, 0, 1)):
        v.store(out, row, 0, shifted)
    x = v.load(given, 0, 0)
    v.store(out, 8, 0, v.running_max_by_halves(x))
    return v.lanes_under(x, limit), v.lanes_above(x, limit), v.last_lane(v.lanes_at_most(x, limit))


@pytest.mark.parametrize("lanes", LANE_LIMITS)
def test_shifted_loads_halves_and_comparisons(lanes):
    width = lanes_in_vector(lanes)
    row = np.random.default_rng(0).integers(np.iinfo(lanes).max, size=width + 8).tolist()
    table, out, limit = new_table(1, len(row), lanes), new_table(9, width, lanes), row[3]
    table[0, : len(row)], x = row, row[:width]

    under, above, last = shift_and_compare(table, limit, out)

    assert under == sum(1 << lane for lane in range(width) if x[lane] < limit)
    assert above == sum(1 << lane for lane in range(width) if x[lane] > limit)
    assert last == max(lane for lane in range(width) if x[lane] <= limit)
    assert out[:, :width].tolist() == [
        *(row[first : first + width] for first in range(1, 9)),
        [*accumulate(x[: width // 2], max), *accumulate(x[width // 2 :], max)],
    ]


@kernel
def apply_permutation(table):
    v.store(table, 2, 0, v.permute(v.load(table, 0, 0), v.pinned(v.load(table, 1, 0))))


@pytest.mark.parametrize("lanes", LANE_LIMITS)
@given(data=st.data())
def test_each_lane_can_take_any_other(lanes, data):
    width = lanes_in_vector(lanes)
    picks = data.draw(st.lists(st.integers(0, width - 1), min_size=width, max_size=width))
    table = new_table(3, width, lanes)
    table[0, :width], table[1, :width] = np.iinfo(lanes).max - 257 * np.arange(width), picks
    apply_permutation(table)
    assert table[2, :width].tolist() == table[0, picks].tolist()


@kernel
def apply_reals(given, out):
    x, y = v.load(given, 0, 0), v.load(given, 1, 0)
    result = v.as_double(v.as_single(x) / v.as_single(y)) * v.as_double(y) * 0.1 + 3.0
    v.store_reals(out, 0, 0, result)
    return v.lanes_below(result, 3000.0), v.total(x)


@pytest.mark.parametrize("lanes", LANE_LIMITS)
def test_reals_round_exactly_like_numpy(lanes):
    width = lanes_in_vector(lanes)
    x, y = np.random.default_rng(0).integers(1, 2**16, (2, width))
    table, out = new_table(2, width, lanes), np.zeros((1, width))
    table[:, :width] = x, y
    expected = (x.astype(np.float32) / y.astype(np.float32)).astype(float) * y * 0.1 + 3
    bits = sum(1 << int(lane) for lane in np.flatnonzero(expected < 3000))
    assert (apply_reals(table, out), out[0].tolist()) == ((bits, x.sum()), expected.tolist())
