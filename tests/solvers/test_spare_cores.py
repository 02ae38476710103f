import sys

import numpy as np
import psutil
import pytest

from fsrun.solvers import compilation, spare_cores
from fsrun.solvers.compilation import never_compiled
from fsrun.solvers.spare_cores import compiling_aside
from fsrun.system.locks import locked
from support.processes import alive, named, wait_until

START, TOUR, BEAM = ("start", np.uint16), ("shop-tour", np.uint16), ("beam", np.uint16)
COMPILE_AND_WAIT = """
import numpy, time
from fsrun.solvers import spare_cores
spare_cores.usable_cpus = lambda: 2
with spare_cores.compiling_aside([("beam", numpy.uint16)]):
    time.sleep(999)
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty one, on a machine with two cores."""
    name = compilation._cache_folder().name
    monkeypatch.setenv("FSRUN_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compilation, "_loaded", set())
    monkeypatch.setattr(spare_cores, "usable_cpus", lambda: 2)
    return tmp_path / name


def compilers(process=None):
    return named(process or psutil.Process(), f"-m {spare_cores.__name__}")


def test_a_spare_core_compiles_what_no_other_process_has_claimed(cache):
    with locked(cache / "start.lock", wait=False), compiling_aside([START, TOUR]):
        [process] = wait_until(compilers)
        wait_until(lambda: not alive([process]))
    assert never_compiled([START, TOUR]) == {START}
    assert list(cache.rglob("tour.anneal-*.nbc"))


def test_none_starts_for_a_kernel_that_is_compiled_or_that_the_caller_takes(cache):
    with compiling_aside([BEAM], but_for=1):
        assert not compilers()
    cache.mkdir()
    (cache / "beam-uint16.compiled").touch()
    with compiling_aside([BEAM]):
        assert not compilers()


def test_it_ends_with_the_block(cache):
    with compiling_aside([BEAM]):
        processes = wait_until(compilers)
    assert not alive(processes)
    assert never_compiled([BEAM])


def test_it_ends_with_a_caller_that_is_killed(cache):
    with psutil.Popen([sys.executable, "-c", COMPILE_AND_WAIT]) as caller:
        try:
            processes = wait_until(lambda: compilers(caller))
        finally:
            caller.kill()
    wait_until(lambda: not alive(processes))
    assert never_compiled([BEAM])
