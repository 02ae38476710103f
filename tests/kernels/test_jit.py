import numpy as np
import pytest

from fsrun_kernels.jit import inlined, kernel


@inlined
def scaled(number, factor):
    return number * factor


@kernel
def five_times(number):
    return scaled(number, 2) + scaled(number, factor=3)


def test_a_helper_is_compiled_once_and_becomes_machine_code_only_inside_its_kernel():
    assert five_times(7) == 35
    (helper,), (whole,) = scaled.overloads.values(), five_times.overloads.values()
    assert whole.library.get_pointer_to_function(whole.fndesc.mangled_name)
    assert not helper.library.get_pointer_to_function(helper.fndesc.mangled_name)


def test_python_cannot_call_a_helper():
    with pytest.raises(TypeError, match="only a kernel can call scaled"):
        scaled(1, 2)


@kernel
def swapped_sum(first, second, swaps):
    pair, kept = (first, second), first
    for _ in range(swaps):
        pair = pair[1], pair[0]
        second = first
    return 100 * pair[0][0] + 10 * second[0] + kept[0]


@pytest.mark.parametrize("swaps", range(3))
def test_arrays_and_tuples_may_be_named_anew(swaps):
    arguments = np.array([1]), np.array([2]), swaps
    assert swapped_sum(*arguments) == swapped_sum.py_func(*arguments)
