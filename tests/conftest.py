import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from fsrun.cli.main import run

# Seeded, and without a deadline, as the first example may have to compile.
settings.register_profile(
    "fsrun", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("fsrun")


def pytest_configure(config):
    """Keep compiled kernels out of the user's own cache."""
    if hasattr(config, "cache"):
        os.environ.setdefault("FSRUN_CACHE_DIR", str(config.cache.mkdir("kernels")))


@pytest.fixture
def fsrun(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder: (status, output, messages)."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def short_folder():
    """Ray's socket paths do not fit below pytest's own folders."""
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as folder:
        yield folder
