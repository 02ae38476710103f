"""The one way to start Ray: on loopback, behind a token, and contacting nothing outside.

Left to itself, Ray listens on every interface and asks cloud metadata services where it runs, even
with its dashboard and usage statistics off.
"""

import os
import site
from pathlib import Path
from unittest import mock

from fsrun.machine import CACHE_VARIABLE, cache_root, set_aside_home

_SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, what keeps Linux on loopback
    "RAY_AUTH_MODE": "token",  # Ray makes a new token in the private home
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}


def _enter_private_home(home: Path) -> None:
    """Set this process up for Ray, before its import. `home` is a new folder, for Ray alone."""
    # The user's own Ray settings could name other hosts.
    for name in [name for name in os.environ if name.startswith("RAY_")]:
        del os.environ[name]
    # These must keep their meaning under another home and working folder.
    os.environ[CACHE_VARIABLE] = str(cache_root())
    os.environ["PYTHONUSERBASE"] = site.getuserbase()
    if search_path := os.environ.get("PYTHONPATH"):
        folders = (str(Path(folder).absolute()) for folder in search_path.split(os.pathsep))
        os.environ["PYTHONPATH"] = os.pathsep.join(folders)
    set_aside_home()
    os.environ.update(_SETTINGS, HOME=str(home), TMPDIR=str(home))
    os.chdir(home)
    # With this file, Ray believes that it knows its cloud, and does not ask.
    (home / "ray_bootstrap_config.yaml").write_text("{}")


def start_private_ray(home: Path, cpus: int, object_store_bytes: int) -> None:
    """Start a Ray for this process alone. It changes the environment and the working folder."""
    _enter_private_home(home)
    import ray

    # The API server is what does the asking. If Ray renames it, this raises before anything starts.
    with mock.patch("ray._private.node.Node.start_api_server"):
        ray.init(  # noqa: TID251
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            object_store_memory=object_store_bytes,
            include_dashboard=False,
            log_to_driver=False,
            _temp_dir=str(home / "ray"),  # not the home itself, as Ray opens this to everyone
        )
