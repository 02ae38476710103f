"""What a hunt is to do: its targets, its search and its time."""

from dataclasses import dataclass

from fsrun.catalogue import Entry
from fsrun.engine.hunt.ledger import HuntLedger
from fsrun.engine.hunt.queue import HuntQueue
from fsrun.engine.hunt.target import Target
from fsrun.engine.messages import Update
from fsrun.problem.instance import Instance
from fsrun.solvers.compilation import KernelNeed, likely_kernels
from fsrun.solvers.variants import Variant


@dataclass(frozen=True)
class Campaign:
    targets: dict[str, Target]  # by fingerprint
    variant: Variant
    first_seed: int
    seconds: float  # infinite to go on until stopped
    # What a lost scheduler leaves to the next:
    seconds_before: float = 0.0
    done: frozenset[int] = frozenset()  # seeds, which number a hunt's tasks

    @property
    def instances(self) -> list[Instance]:
        """Those that are still worth a hunt."""
        return [target.instance for target in self.targets.values() if not target.is_settled]

    @property
    def kernels(self) -> set[KernelNeed]:
        return likely_kernels(self.instances, [self.variant])

    @property
    def most_workers(self) -> None:
        return None

    def cpus_to_ask_for(self, most: int | None) -> int:
        return most or len(self.instances)

    def bounds_of(self, fingerprint: str) -> Entry | None:
        return self.targets[fingerprint].bounds

    def new_queue(self) -> HuntQueue:
        return HuntQueue(self)

    def new_ledger(self) -> HuntLedger:
        return HuntLedger(self)

    def follow(self, update: Update) -> None:
        """Bring this copy's targets up to date with the scheduler's."""
        for row in update.rows:
            self.targets[row["fingerprint"]].count_task(row, row["start_value"])
            self.targets[row["fingerprint"]].offer_to_pool([row])
        for row in update.finds + update.rows:
            self.targets[row["fingerprint"]].take_solution(row)
            self.targets[row["fingerprint"]].note_find(row)
