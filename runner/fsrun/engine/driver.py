"""Runs work on Ray, and is the only writer of its results."""

import re
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from multiprocessing.connection import Connection

from fsrun.engine.messages import STARTING, Update
from fsrun.engine.on_ray.cluster import Cluster
from fsrun.engine.on_ray.process import RayLostError, check_open_files, receive, started
from fsrun.engine.work import Work
from fsrun.errors import RunError
from fsrun.results.store import Store
from fsrun.results.tuning_files import add_decisions
from fsrun.solvers.spare_cores import compiling_aside
from fsrun.system.machine import usable_cpus

CREW_SIZE = 32  # workers; one scheduler keeps up with so many, even on short leases
_POLL_SECONDS = 0.05
_FAREWELL_SECONDS = 0.5  # how long the bridge may take to dismiss the workers
_STOP_SECONDS = 1.5  # how long a stop waits for the results that workers still hold
_MOST_STARTS = 3
_STILL_STARTING = Update(workers={0: STARTING})
_SILENT_POLLS = 60  # before each look at the head
_MOST_TIMEOUTS = 4  # of those looks, in a row


def run_work(
    work: Work,
    workers: int | None,
    cluster: Cluster | None,
    store: Store,
    on_update: Callable[[Update], None],
    should_stop: Callable[[], bool],
) -> None:
    """Return when the work is done or `should_stop()`, with all results saved and Ray gone.

    With no number of `workers`, there is one for each CPU of the cluster, or of this machine.
    """
    workers = workers or (None if cluster else usable_cpus())
    if work.most_workers:
        workers = min(workers or work.most_workers, work.most_workers)
    if cluster:
        cluster.check_reachable()
    else:
        check_open_files(workers or 1)
    store.begin(work.instances, work.bounds_of)
    try:
        with (
            compiling_aside(() if cluster else work.kernels),  # while Ray starts
            closing(_bridged(work, workers, cluster, should_stop)) as updates,
        ):
            for update in updates:
                keep(update, store)
                on_update(update)
    except RunError as error:
        # A batch system that ends a job signals Ray's processes too, and they may die first.
        if should_stop():
            return
        if isinstance(error, RayLostError) and cluster and cluster.trouble():
            raise _lost_head(cluster) from error
        raise
    finally:
        store.save()


def keep(update: Update, store: Store) -> None:
    add_decisions(store, update.decisions)  # first, as they account for the runs
    store.add_records(update.finds)
    store.add(update.rows, update.failures, update.stints, update.packed_runs)
    if update.is_last:
        store.save()


def _bridged(
    work: Work, workers: int | None, cluster: Cluster | None, should_stop: Callable[[], bool]
) -> Generator[Update, None, None]:
    """On a busy machine, Ray may give up on its own start, so that is tried again."""
    for tries_left in reversed(range(1 if cluster else _MOST_STARTS)):
        has_started = False
        try:
            with started(
                "fsrun.engine.on_ray.bridge", (work, workers, CREW_SIZE, cluster)
            ) as bridge:
                for update in _updates(bridge, cluster, should_stop):
                    has_started = has_started or update is not _STILL_STARTING
                    yield update
            return
        except RayLostError as error:
            has_timed_out = re.search("(?i)timed? ?out", str(error))
            if has_started or not (has_timed_out and tries_left) or should_stop():
                raise
            yield replace(_STILL_STARTING, news=["Ray was too slow to start; trying again."])


def _updates(
    bridge: Connection, cluster: Cluster | None, should_stop: Callable[[], bool]
) -> Iterator[Update]:
    """After a stop, only waiting uses up the patience, and not the storing of what still comes."""
    has_started, is_stopping, patience, silence = False, False, _STOP_SECONDS, 0
    while patience > 0:
        if not is_stopping and should_stop():
            if not has_started:
                return
            bridge.send("stop")
            is_stopping = True
        began = time.monotonic()
        has_update = bridge.poll(_POLL_SECONDS)
        patience -= time.monotonic() - began if is_stopping else 0
        if has_update:
            has_started, silence = True, 0
            yield (update := receive(bridge))
            if update.is_last:
                bridge.poll(_FAREWELL_SECONDS)
                return
            continue
        silence += 1
        if cluster and silence % _SILENT_POLLS == 0 and not should_stop():
            silence = _look_at_head(cluster, silence)
        if not has_started:
            yield _STILL_STARTING


def _look_at_head(cluster: Cluster, silence: int) -> int:
    """Without its head, Ray hangs for a minute. Returns the silence that still counts."""
    trouble = cluster.trouble()
    is_sure = isinstance(trouble, ConnectionRefusedError)
    if is_sure or (trouble and silence >= _MOST_TIMEOUTS * _SILENT_POLLS):
        raise _lost_head(cluster)
    return silence if trouble else 0


def _lost_head(cluster: Cluster) -> RunError:
    return RunError(f"lost the cluster's head at {cluster.address}")
