"""Picks a hunt up from its results folder."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from fsrun.catalogue import Entry
from fsrun.engine.hunt.campaign import Campaign
from fsrun.engine.hunt.target import Target
from fsrun.errors import InputError
from fsrun.problem.checker import is_permutation
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.results.claim_files import claims_of_runs, read_claims
from fsrun.results.claims import Claim
from fsrun.results.starts import best_starts
from fsrun.results.store import RECORDS, Store, open_store
from fsrun.solvers.variants import Variant

_COLUMNS = ["fingerprint", "seed", "value", "start_value", "start_hash", "optimal"]
_COLUMNS += ["start_seconds", "search_seconds", "permutation", "started_from"]


class Hunt(NamedTuple):
    """A hunt as it was asked for."""

    instances: list[Instance]
    bounds: dict[str, Entry]  # by fingerprint
    given: dict[str, Given]
    variant: Variant
    seconds: float


@contextmanager
def resumed(hunt: Hunt, folder: Path) -> Iterator[tuple[Campaign, Store]]:
    """The hunt as the folder's runs left it, and the folder, taken for writing."""
    history = _History(hunt, folder)
    with open_store(folder, history.add_runs) as store:
        # It has the finds of tasks that never ended. Without runs/, it is not a hunt's own.
        if (folder / RECORDS).exists() and (folder / "runs").is_dir():
            history.add_records(list(read_claims(folder / RECORDS)))
        history.offer(history.solutions)
        history.offer(hunt.given)
        yield Campaign(history.targets, hunt.variant, history.next_seed, hunt.seconds), store


class _History:
    def __init__(self, hunt: Hunt, folder: Path) -> None:
        self._instances, self._folder = hunt.instances, folder
        self.targets = {
            instance.fingerprint: Target(instance, hunt.bounds.get(instance.fingerprint))
            for instance in hunt.instances
        }
        self.next_seed = 0
        self.solutions: dict[str, Given] = {}
        self._best_values: dict[str, int] = {}

    def add_runs(self, runs: pa.Table) -> None:
        sound_rows = defaultdict(list)
        for row in runs.select(_COLUMNS).to_pylist():
            self.next_seed = max(self.next_seed, (row["seed"] + 1) % 2**62)
            if target := self.targets.get(key := row["fingerprint"]):
                start_value: int = row["start_value"]
                before = min(self._best_values.get(key, start_value), start_value)
                target.count_task(row, before)
                target.note_find(row)
                self._best_values[key] = min(before, row["value"])
                # The kernels trust their orders, and a stored row may have been edited.
                if is_permutation(target.instance, row["permutation"]):
                    sound_rows[key].append(row)
        for key, rows in sound_rows.items():
            self.targets[key].offer_to_pool(rows)
        self.add_claims(claims_of_runs(runs, self._folder))

    def add_records(self, records: list[Claim]) -> None:
        self.add_claims(records)
        # The user may have put solutions there too.
        for claim in filter(lambda claim: claim.found_by == "fsrun", records):
            with suppress(InputError):  # a damaged one that a better run has replaced
                for key, record in best_starts([claim], self._instances).items():
                    self.targets[key].own_best = min(self.targets[key].own_best, record.value)

    def add_claims(self, claims: Iterable[Claim]) -> None:
        """What the hunt found from scratch owes no credit to the file that it was stored in."""
        own = (replace(claim, source="") for claim in claims)
        self.solutions = best_starts(own, self._instances, self.solutions)

    def offer(self, solutions: dict[str, Given]) -> None:
        for key, solution in solutions.items():
            target = self.targets[key]
            if not target.best or solution.value < target.best.value:
                target.best = solution
