"""Divides the workers into crews, each with a scheduler, and merges their updates.

A plain class: `supervisor` puts the schedulers on Ray, and visits them in rounds.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from statistics import fmean

from fsrun.engine.messages import STARTING, Orders, Update
from fsrun.engine.work import Dealer, Ledger, Work

FIRST_CREW = 0
_MOST_UNTOLD_RUNS = 100_000
_USUAL_PAUSE, _SHORTEST_PAUSE = 0.1, 0.01  # seconds between rounds


@dataclass
class _Crew:
    workers: list[int] = field(default_factory=list)
    has_work: bool = False  # and so a scheduler
    has_drained: bool = False  # by its answer to the latest orders
    latest: Update = field(default_factory=Update)


class Crews:
    def __init__(self, work: Work, size: int) -> None:
        """Work that cannot be shared out has one crew, whatever the `size`."""
        ledger = work.new_ledger()
        self._dealer = ledger if isinstance(ledger, Dealer) else _WholeToOne(work, ledger)
        self._size = size if isinstance(ledger, Dealer) else None
        self._crews = [_Crew()]
        self._crew_of: dict[int, int] = {}
        self._untold: list[Update] = []
        self._is_stopping = False

    def crew_of(self, worker: int) -> int:
        return self._crew_of[worker]

    def workers_of(self, crew: int) -> list[int]:
        return list(self._crews[crew].workers)

    def enlist(self, worker: int) -> int:
        """Returns its crew."""
        if all(len(crew.workers) == self._size for crew in self._crews):
            self._crews.append(_Crew())
        number = next(n for n, crew in enumerate(self._crews) if len(crew.workers) != self._size)
        self._crews[number].workers.append(worker)
        self._crew_of[worker] = number
        return number

    def discharge(self, worker: int) -> int:
        """Returns its crew, which stays for the next workers to join."""
        number = self._crew_of.pop(worker)
        self._crews[number].workers.remove(worker)
        return number

    def work_for(self, crew: int) -> Work:
        """For its new scheduler. The other crews that lack one are left their shares."""
        unserved = sum(len(other.workers) for other in self._crews if not other.has_work)
        fraction = len(self._crews[crew].workers) / unserved if unserved else 1.0
        self._crews[crew].has_work = True
        return self._dealer.share(crew, fraction)

    def take_back(self, crew: int) -> None:
        """Its scheduler is gone, and no more of its answers may be recorded."""
        self._dealer.take_back(crew)
        self._crews[crew].has_work = False

    def stop(self) -> None:
        self._is_stopping = True

    def orders(self, crews: Collection[int]) -> dict[int, Orders]:
        """For crews whose schedulers have answered all earlier orders."""
        trades = self._dealer.trades(crews)
        for crew in crews:
            self._crews[crew].has_drained = False
        return {crew: Orders(self._is_stopping, trades.get(crew)) for crew in crews}

    def record(self, crew: int, answer: Update) -> None:
        self._dealer.record(crew, answer)
        self._crews[crew].latest, self._crews[crew].has_drained = answer, answer.is_last
        self._untold.append(answer)

    @property
    def is_over(self) -> bool:
        has_drained = all(crew.has_drained for crew in self._crews if crew.has_work)
        return self._dealer.is_done or (self._is_stopping and has_drained)

    @property
    def must_tell(self) -> bool:
        """Whether the next update is worth waiting for a busy driver. If not, the rounds go on."""
        packed = sum(len(pack.numbers) for answer in self._untold for pack in answer.packs)
        return self.is_over or len(self._crews) == 1 or packed >= _MOST_UNTOLD_RUNS

    def update(self) -> Update:
        """For the driver: all that was recorded since the last call."""
        answers, self._untold = self._untold, []
        crews = self._crews
        fraction_done, seconds_left = self._dealer.forecast()
        return Update(
            outcomes={number: row for a in answers for number, row in a.outcomes.items()},
            workers={n: c.latest.workers.get(n, STARTING) for c in crews for n in c.workers},
            fraction_done=fraction_done,
            seconds_left=seconds_left,
            busy_fraction=self._busy_fraction(),
            is_last=self.is_over,
            finds=[find for answer in answers for find in answer.finds],
            tries={number: tries for a in answers for number, tries in a.tries.items()},
            packs=[pack for answer in answers for pack in answer.packs],
        )

    @property
    def pause(self) -> float:
        """Between rounds, and the longest that a round waits for an answer.

        Several crews end together only if the last rounds are quick.
        """
        _, seconds_left = self._dealer.forecast()
        if len(self._crews) == 1 or seconds_left is None:
            return _USUAL_PAUSE
        return min(max(seconds_left / 100, _SHORTEST_PAUSE), _USUAL_PAUSE)

    def _busy_fraction(self) -> float | None:
        """The crews count by their size, but the time of one that has lost all is not forgotten."""
        fractions = []
        for crew in self._crews:
            if fraction := crew.latest.busy_fraction:
                fractions += [fraction] * max(len(crew.workers), 1)
        return fmean(fractions) if fractions else None


class _WholeToOne:
    """The dealer of work that one scheduler must see in full."""

    def __init__(self, work: Work, ledger: Ledger) -> None:
        self._work, self._ledger, self._latest = work, ledger, Update()

    @property
    def is_done(self) -> bool:
        return self._latest.is_last

    def share(self, crew: int, fraction: float) -> Work:
        return self._work

    def take_back(self, crew: int) -> None:
        self._work = self._ledger.remainder()

    def trades(self, crews: Collection[int]) -> dict[int, object]:
        return {}

    def record(self, crew: int, update: Update) -> None:
        self._ledger.record(update)
        self._latest = update

    def forecast(self) -> tuple[float, float | None]:
        return self._latest.fraction_done, self._latest.seconds_left
