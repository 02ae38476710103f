"""The times of the catalogue's instances: generated, or downloaded into the user's cache."""

import io
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from fsrun import catalogue
from fsrun.catalogue import Entry
from fsrun.catalogue.sets import catalogue_entries
from fsrun.catalogue.taillard import generate_setups, generate_times
from fsrun.catalogue.vallada import generate_times_and_due
from fsrun.errors import InputError, RunError, nearest
from fsrun.problem.instance import Instance
from fsrun.problem.model import Model, Objective, Shop
from fsrun.problem.posing import Terms, pose
from fsrun.reading.choices import Choices
from fsrun.reading.source import Source
from fsrun.system.atomic import write_atomically
from fsrun.system.machine import cache_root

_GITHUB = "https://raw.githubusercontent.com"
SOURCES = {
    "vrf": f"{_GITHUB}/jangmys/pbb/bb1b8b9895da72e4cdfe8de7162a443d23e023b9"
    "/evaluation/flowshop/data/vrf_parameters",
    "orlib": f"{_GITHUB}/dwave-examples/flow-shop-scheduling"
    "/03f31358034e545dde1b41b29f787da83fdc4947/input",
}
_ORLIB_FILE = "flowshop1.txt"
_MAX_BYTES = 4 * 2**20


def load(entry: Entry) -> Instance:
    """Posed as the entry's problem, so that it has the entry's fingerprint."""
    if instance := load_if_present(entry):
        return instance
    raise InputError(
        f"{entry.name} is not here yet; run `fsrun instances fetch {entry.collection}`"
    )


def load_if_present(entry: Entry) -> Instance | None:
    if entry.seed is not None:
        instance = _generated(entry, entry.seed)
        return instance if entry.problem == catalogue.MAKESPAN else pose(instance, _terms(entry))
    # A damaged copy counts as none, so that fetching again mends it.
    with suppress(OSError, ValueError, EOFError, IndexError, InputError):
        instance = Instance(entry.name, np.load(_cached(entry)).astype(np.int64))
        if instance.fingerprint == entry.fingerprint:
            return instance
    return None


def _generated(entry: Entry, seed: int) -> Instance:
    size = entry.n, entry.m
    if entry.due_from is not None and entry.due_to is not None:
        times, due = generate_times_and_due(*size, seed, entry.due_from, entry.due_to)
        return Instance(entry.name, times, due=due)
    setups = generate_setups(*size, seed, entry.longest_setup) if entry.longest_setup else None
    return Instance(entry.name, generate_times(*size, seed), setups=setups)


def _terms(entry: Entry) -> Terms:
    return next(
        Terms(shop=shop, objective=objective)
        for shop, objective in product(Shop, Objective)
        if entry.problem.startswith(Model(shop, objective).label)
    )


def _cached(entry: Entry) -> Path:
    return cache_root() / "instances" / f"{entry.fingerprint}.npy"


def fetch(collection: str, source: str | None, on_saved: Callable[[int, int], object]) -> int:
    """Cache the collection's missing instances, and return its size. Reports (done, to do)."""
    if collection not in SOURCES:
        if (entries := catalogue_entries(collection)) and entries[0].seed is not None:
            raise InputError(f"{collection} is built in, so there is nothing to fetch")
        raise InputError(
            f"cannot fetch {collection!r}; did you mean {nearest(collection, SOURCES)!r}?"
        )
    wanted = catalogue.entries([collection])
    missing = [entry for entry in wanted if not load_if_present(entry)]
    source = source or SOURCES[collection]
    stop, is_one_file = threading.Event(), bool(missing) and collection == "orlib"
    together = _instances_in(source, _ORLIB_FILE, stop) if is_one_file else []

    def save(entry: Entry) -> None:
        offered = together or _instances_in(source, f"{entry.name}_Gap.txt", stop)
        _save(entry, offered, f"{entry.name} in {source}")

    pool = ThreadPoolExecutor(8)
    try:
        for done, _ in enumerate(pool.map(save, missing), 1):
            on_saved(done, len(missing))
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return len(wanted)


def _instances_in(source: str, file: str, stop: threading.Event) -> list[Instance]:
    from fsrun.reading.files import read  # slow to import

    try:
        fetched = Source(_read(source, file, stop), file, f"{file} in {source}")
        return read(fetched, Choices(), catalogue.name_of)
    except InputError as error:
        raise RunError(str(error)) from error


def _read(source: str, file: str, stop: threading.Event) -> bytes:
    import http.client  # these two are slow to import

    from fsrun.catalogue.download import download

    try:
        if source.startswith(("http://", "https://")):
            address = f"{source.removesuffix(file).rstrip('/')}/{file}"
            return download(address, _MAX_BYTES, stop)
        folder = Path(source.removesuffix(file))
        # The authors' archive has a subfolder for the small instances and one for the large.
        with next(folder.glob(f"*/{file}"), folder / file).open("rb") as opened:
            return opened.read(_MAX_BYTES)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise RunError(
            f"cannot get {file} from {source}: {error}; --from names another source"
        ) from error


def _save(entry: Entry, offered: list[Instance], origin: str) -> None:
    instance = next((i for i in offered if i.fingerprint == entry.fingerprint), None)
    if not instance:
        raise RunError(f"{origin}: the times differ from the published ones, so it was not kept")
    buffer, path = io.BytesIO(), _cached(entry)
    np.save(buffer, instance.times.astype(np.min_scalar_type(instance.times.max())))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, buffer.getvalue(), path.with_suffix(f".{os.getpid()}"))
    except OSError as error:
        raise RunError(f"cannot write to {path.parent}: {error.strerror}") from error
