"""The one way to start Ray: behind a token, and contacting nothing but its own cluster.

Left to itself, Ray listens on every interface and asks cloud metadata services where it runs, even
with its dashboard and usage statistics off. Each function here changes the environment and the
working folder, so it needs a process of its own. `home` is a new folder, for Ray alone.
"""

import os
import re
import site
import subprocess
import sys
from pathlib import Path
from typing import Any
from unittest import mock

from fsrun.engine.on_ray.cluster import Cluster
from fsrun.errors import RunError
from fsrun.system.machine import CACHE_VARIABLE, cache_root, set_aside_home, usable_memory
from fsrun.system.resources import raise_open_file_limit

# The API server is what does the asking. If Ray renames it, patching raises before anything starts.
_API_SERVER = "ray._private.node.Node.start_api_server"
# These two would have nothing to do, but each takes a second to start.
_AUTOSCALER = "ray._private.node.Node.start_monitor"
_LOG_MONITOR = "ray._private.node.Node.start_log_monitor"
_SETTINGS = {
    # Despite its name, this keeps Ray on loopback unless it is given an address. Without it, each
    # process looks for its own by the route to 8.8.8.8.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # At Ray's own 15, any other busy program takes nearly all of a worker's CPU.
    "RAY_worker_niceness": "0",
}
# A silent node counts as lost after about 20 s. Ray's default takes up to a minute.
_HEALTH_CHECKS = {
    "health_check_period_ms": 2000,
    "health_check_timeout_ms": 5000,
    "health_check_failure_threshold": 3,
    # The node itself learns of that about as soon, and can join again.
    "gcs_rpc_server_reconnect_timeout_s": 20,
    "raylet_liveness_self_check_interval_ms": 5000,
}
_LEAST_STORE_BYTES, _MOST_STORE_BYTES_ON_MACOS, _MOST_STORE_BYTES = 2**27, 2**31, 2**33
_ASK_HEAD = """
import sys
from ray._raylet import GcsClient
GcsClient(address=sys.argv[1], cluster_id=None).get_all_node_info(timeout=20)
"""


def _enter_private_home(home: Path) -> None:
    """Set this process up for Ray, before its import."""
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
    os.environ.update(_SETTINGS, HOME=str(home), TMPDIR=str(home), RAY_AUTH_MODE="token")
    os.chdir(home)
    raise_open_file_limit()
    # With this file, Ray believes that it knows its cloud, and does not ask.
    (home / "ray_bootstrap_config.yaml").write_text("{}")


def _temp_folder(home: Path) -> str:
    return str(home / "ray")  # not the home itself, as Ray opens this to everyone


def store_that_fits(wanted_bytes: int) -> int:
    """Ray refuses a larger object store. What does not fit is spilled to disk."""
    most = _MOST_STORE_BYTES_ON_MACOS if sys.platform == "darwin" else _MOST_STORE_BYTES
    return min(wanted_bytes, most, max(usable_memory() // 3, _LEAST_STORE_BYTES))


def start_private_ray(home: Path, cpus: int, object_store_bytes: int) -> None:
    """Start a Ray on loopback for this process alone, with a new token."""
    _enter_private_home(home)
    import ray

    with mock.patch(_API_SERVER), mock.patch(_AUTOSCALER), mock.patch(_LOG_MONITOR):
        ray.init(  # noqa: TID251
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            object_store_memory=store_that_fits(object_store_bytes),
            include_dashboard=False,
            log_to_driver=False,
            _temp_dir=_temp_folder(home),
        )


def start_node(
    home: Path,
    cluster: Cluster,
    cpus: int,
    object_store_bytes: int,
    *,
    is_head: bool = False,
    may_be_open: bool = False,
) -> Any:
    """Start a cluster's head or another of its nodes, as children of this process."""
    _enter_private_home(home)
    if cluster.token:
        (home / ".ray").mkdir()
        (home / ".ray" / "auth_token").write_text(cluster.token.secret)
    if not is_head:
        os.environ["RAY_AUTH_MODE"] = mode = _mode_that_opens(cluster)
        if mode != "token" and not may_be_open:
            raise RunError(f"{cluster.address} asks for no token, and fsrun joins no open cluster")
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    role: dict[str, Any] = (
        {"gcs_server_port": cluster.port, "_system_config": dict(_HEALTH_CHECKS)}
        if is_head
        else {"gcs_address": cluster.address}
    )
    parameters = RayParams(
        node_ip_address=cluster.host if is_head else cluster.own_ip(),
        num_cpus=cpus,
        num_gpus=0,
        object_store_memory=store_that_fits(object_store_bytes),
        include_dashboard=False,
        include_log_monitor=False,  # type: ignore[arg-type]
        no_monitor=True,
        temp_dir=_temp_folder(home),
        **role,
    )
    with mock.patch(_API_SERVER):
        node = Node(parameters, head=is_head, shutdown_at_exit=False, spawn_reaper=False)
    _check_versions(node, cluster)
    return node


def _check_versions(node: Any, cluster: Cluster) -> None:
    try:
        node.check_version_info()
    except RuntimeError as error:
        found = re.findall(r"Ray: (\S+)\s+Python: (\S+)", str(error))
        theirs, ours = (f"Ray {ray} on Python {python}" for ray, python in found)
        raise RunError(
            f"the cluster at {cluster.address} runs {theirs}, but this machine has {ours}; "
            "install the same versions on all"
        ) from error


def attach(home: Path, cluster: Cluster, object_store_bytes: int) -> None:
    """Connect this process to a cluster.

    Ray's drivers need a node on their own machine, so it brings one with no CPUs.
    """
    node = start_node(home, cluster, 0, object_store_bytes, may_be_open=True)
    import ray

    ray.init(  # noqa: TID251
        address=cluster.address,
        log_to_driver=False,
        _node_ip_address=node.node_ip_address,
        _temp_dir=_temp_folder(home),
    )


def _mode_that_opens(cluster: Cluster) -> str:
    """A node must ask for tokens just if its cluster does. Ray fixes that on its import."""
    for mode in ("disabled", "token") if cluster.token else ("disabled",):
        brief = {"RAY_py_gcs_connect_timeout_s": "10", "RAY_nums_py_gcs_reconnect_retry": "1"}
        answer = subprocess.run(
            [sys.executable, "-P", "-c", _ASK_HEAD, cluster.address],
            env=os.environ | brief | {"RAY_AUTH_MODE": mode},
            capture_output=True,
            text=True,
        )
        if not answer.returncode:
            return mode
        if "token" not in answer.stderr.lower():
            raise ConnectionError(f"{cluster.address} does not answer as the head of a Ray cluster")
    if cluster.token:
        raise RunError(f"{cluster.address} refuses the token from {cluster.token.origin}")
    raise RunError(f"{cluster.address} needs its token; give a copy as --token-file")
