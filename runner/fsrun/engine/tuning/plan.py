"""A tuning as the engine's work, and what of it has reached the driver."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fsrun import catalogue
from fsrun.catalogue import Entry
from fsrun.engine.messages import Update
from fsrun.engine.tuning.history import History
from fsrun.engine.work import cpus_worth_asking_for
from fsrun.problem.instance import Instance
from fsrun.solvers.compilation import KernelNeed, likely_kernels
from fsrun.solvers.effort import Effort

if TYPE_CHECKING:
    from fsrun.engine.tuning.queue import TuningQueue

_SHARE_OF_BLOCKS = 0.25  # a guess at how far the usual setting gets


@dataclass(frozen=True)
class Tuning:
    history: History

    @property
    def instances(self) -> list[Instance]:
        question = self.history.question
        return question.search.instances + question.test.instances

    @property
    def kernels(self) -> set[KernelNeed]:
        return likely_kernels(self.instances, [self.history.question.defaults])

    @property
    def most_workers(self) -> int:
        question = self.history.question
        return (question.trials + 1) * len(question.search_blocks) + len(question.test_blocks)

    def cpus_to_ask_for(self, most: int | None) -> int:
        question = self.history.question
        efforts = (Effort(instance, question.budget) for instance in question.search.instances)
        one_seed = sum(effort.seconds_after_start(question.defaults) for effort in efforts)
        seconds = one_seed * len(question.search.seeds) * question.trials * _SHARE_OF_BLOCKS
        return min(cpus_worth_asking_for(seconds), most or self.most_workers)

    def bounds_of(self, fingerprint: str) -> Entry | None:
        return catalogue.look_up(fingerprint)

    def new_queue(self) -> "TuningQueue":
        from fsrun.engine.tuning.queue import TuningQueue  # Optuna and SciPy are slow to import

        return TuningQueue(self.history.copy())

    def new_ledger(self) -> "TuningLedger":
        return TuningLedger(self.history.copy())


class TuningLedger:
    def __init__(self, history: History) -> None:
        self._history = history

    def record(self, update: Update) -> None:
        self._history.follow(update)

    def remainder(self) -> Tuning:
        return Tuning(self._history)
