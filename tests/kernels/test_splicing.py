import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fsrun_kernels.splicing import Splicer
from support import twin
from support.shops import shops


@given(shops(jobs=[1, 2, 9, 33], machines=[1, 4]), st.data())
def test_a_splice_keeps_both_parts_and_inserts_the_missing_jobs_at_their_best(shop, data):
    front, back = shop.order, data.draw(st.permutations(shop.order))
    cut = data.draw(st.integers(0, len(front)))
    expected = [job for job in front[:cut] if job not in back[cut:]] + back[cut:]
    for job in (job for job in front if job not in expected):
        places = range(len(expected) + 1)
        options = ([*expected[:place], job, *expected[place:]] for place in places)
        expected = min(options, key=lambda order: twin.cmax(shop.rows, order))

    splicer = Splicer(shop.times, shop.lanes)
    child = splicer.splice(np.array(front, np.int32), np.array(back, np.int32), cut)
    assert (child.tolist(), splicer.cmax_of(child)) == (expected, twin.cmax(shop.rows, expected))
