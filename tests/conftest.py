import gc
import os
import tempfile
from contextlib import nullcontext

import pytest
from hypothesis import HealthCheck, settings

from fsrun.cli.main import run
from fsrun.engine import driver
from fsrun.solvers.own import hosts
from support import without_ray

# Seeded, and without a deadline, as the first example may have to compile.
settings.register_profile(
    "fsrun", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("fsrun")
gc.set_threshold(50_000)  # with so many libraries loaded, each search for garbage takes long


def pytest_configure(config):
    """Keep compiled kernels out of the user's own cache."""
    if hasattr(config, "cache"):
        os.environ.setdefault("FSRUN_CACHE_DIR", str(config.cache.mkdir("kernels")))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads spin in each new process


@pytest.fixture
def fsrun(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder: (status, output, messages)."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return command


@pytest.fixture(params=["here", pytest.param("on-ray", marks=pytest.mark.system)])
def engine(request, monkeypatch):
    """Ray takes seconds to start, so a test of something else needs it only as a system test."""
    if request.param == "here":
        monkeypatch.setattr(driver, "_bridged", without_ray.updates_of)
        monkeypatch.setattr(driver, "compiling_aside", nullcontext)
    yield
    hosts.end_hosts()


@pytest.fixture(params=["blank", pytest.param("drawn", marks=pytest.mark.system)])
def charts(request, monkeypatch):
    """Likewise, a test of a report's words and numbers has its charts made, but not drawn."""
    if request.param == "blank":
        monkeypatch.setattr("fsrun.analysis.report.figure.Chart.as_bytes", _heading_alone)


def _heading_alone(chart, _kind):
    return f"<svg>{chart.figure.get_suptitle()}</svg>".encode()


@pytest.fixture
def short_folder():
    """Ray's socket paths do not fit below pytest's own folders."""
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as folder:
        yield folder
