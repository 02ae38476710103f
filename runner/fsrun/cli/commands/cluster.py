"""`fsrun cluster`: a node in the foreground."""

import errno
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fsrun.cli.status import INTERRUPTED
from fsrun.cli.views.terminal import duration, note
from fsrun.engine.on_ray import cluster as clusters
from fsrun.engine.on_ray.cluster import Cluster
from fsrun.engine.on_ray.process import RayLostError, check_open_files, receive, started
from fsrun.errors import InputError, RunError
from fsrun.notices import counted, warn
from fsrun.request.inputs import parse_duration
from fsrun.system.machine import require_unix, usable_cpus
from fsrun.system.signals import STOP_SIGNALS, deferred_signals

_POLL_SECONDS, _STOP_SECONDS = 0.2, 3.0
_MOST_FALSE_STARTS = 3
_WORKERS_OF_A_LARGE_CLUSTER = 2000


def run_head(host: str | None, port: int, cpus: int | None, token_file: Path | None) -> int:
    require_unix("a cluster's node")
    ip, cpus = clusters.head_ip(host), _check_cpus(cpus)
    _check_free(ip, clusters.check_port(port))
    token = clusters.find_or_make_token(token_file)
    cluster = Cluster(ip, port, token)
    check_open_files(_WORKERS_OF_A_LARGE_CLUSTER)

    def announce() -> None:
        note(f"The head is up at {cluster.address}, with {counted(cpus, 'CPU')}. Ctrl-C ends it.")
        note(f"Other machines need a copy of the token in {token.origin}, as --token-file.")
        note(f"  Add a node:  fsrun cluster join {cluster.address}")
        note(f"  Run on it:   fsrun sweep --address {cluster.address}")

    with deferred_signals(*STOP_SIGNALS) as should_stop:
        _run_node(cluster, cpus, announce, should_stop, is_head=True)
    return INTERRUPTED


def run_member(address: str, cpus: int | None, token_file: Path | None, wait: str) -> int:
    """A node that was cut off is dead to Ray, so this joins again as a new one."""
    require_unix("a cluster's node")
    cluster, cpus = clusters.cluster_at(address, token_file), _check_cpus(cpus)
    patience, false_starts = parse_duration(wait), 0
    check_open_files(cpus)

    def announce() -> None:
        nonlocal false_starts
        false_starts = 0
        note(f"Joined {cluster.address}, with {counted(cpus, 'CPU')}. Ctrl-C ends this node.")

    with deferred_signals(*STOP_SIGNALS) as should_stop:
        while _await_head(cluster, patience, should_stop):
            try:
                false_starts += 1
                _run_node(cluster, cpus, announce, should_stop, is_head=False)
            except RayLostError as error:
                if false_starts >= _MOST_FALSE_STARTS:
                    raise
                note(f"Out of the cluster, as {error}. Joining again.")
    return INTERRUPTED


def _check_cpus(cpus: int | None) -> int:
    if cpus is not None and cpus < 0:
        raise InputError(f"--cpus must be 0 or more, not {cpus}")
    if cpus and cpus > usable_cpus():
        warn(f"--cpus {cpus} is more than the {usable_cpus()} here, so timed runs will be starved.")
    return usable_cpus() if cpus is None else cpus


def _check_free(ip: str, port: int) -> None:
    try:
        socket.create_server((ip, port)).close()
    except OSError as error:
        cure = "another --port" if error.errno != errno.EADDRNOTAVAIL else "this machine's --host"
        raise InputError(f"cannot listen on {ip}:{port}; give {cure}") from error


def _await_head(cluster: Cluster, patience: float, should_stop: Callable[[], bool]) -> bool:
    give_up_at, has_said = time.monotonic() + patience, False
    while not should_stop() and cluster.trouble():
        if time.monotonic() >= give_up_at:
            raise RunError(f"no head has answered at {cluster.address} for {duration(patience)}")
        if not has_said:
            note(f"Waiting up to {duration(patience)} for a head at {cluster.address}.")
        has_said = True
        time.sleep(_POLL_SECONDS)
    return not should_stop()


def _run_node(
    cluster: Cluster,
    cpus: int,
    on_ready: Callable[[], None],
    should_stop: Callable[[], bool],
    is_head: bool,
) -> None:
    try:
        with started("fsrun.engine.on_ray.node", (cluster, cpus, is_head)) as node:
            while not should_stop():
                if node.poll(_POLL_SECONDS) and receive(node):
                    on_ready()
            with suppress(OSError):
                node.send("stop")
                node.poll(0 if is_head else _STOP_SECONDS)
    except RunError:
        if not should_stop():
            raise
