"""How `auto` spends its time. It sees only the instance's times, and its own progress."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fsrun.solvers import beam, greedy
from fsrun.solvers.beam import Beams, descent_seconds
from fsrun.solvers.greedy import Greedy
from fsrun.solvers.run import Run
from fsrun_kernels.tables import makespan_ceiling

P = dict(race=.05, wide=.12, ig=.3, full=.15, t=.6, back=.1, tau=.004, kmax=400, bonus=1., eps=0., relax=0, k0=28)
_IDLE_WEIGHTS = (0.0, 0.002, 0.015, 1.0)
_CALL_SECONDS = 100e-6


@dataclass
class _Tactic:
    act: Callable[[], bool]  # False if it has nothing more to offer
    share: float
    turn: float = 0.0
    credit: float = 0.0


@dataclass
class _Guide:
    idle_weight: float
    cmax: int
    width: int = 0
    seconds_per_width: float = 0.0


class Portfolio:
    def __init__(self, run: Run, seconds: float, megabytes: int) -> None:
        self._run, self._seconds, self._began = run, seconds, run.elapsed
        self._draw = random.Random(run.seed).random
        self._beams = Beams(run, megabytes)
        self._greedy = Greedy(t=P['t']).begin(run)
        self._calls = 0

    @property
    def _spent(self) -> float:
        """Without a time limit this is modelled from the work done, so that a run repeats."""
        if self._run.is_timed:
            return self._run.elapsed - self._began
        work = self._beams.vectors * beam.VECTOR_SECONDS + self._greedy.vectors * greedy.VECTOR_SECONDS
        return work + self._calls * _CALL_SECONDS

    @property
    def _is_over(self) -> bool:
        return self._run.is_over or self._spent >= self._seconds

    def solve(self) -> None:
        guides = self._race()
        self._improve(guides)

    def _race(self) -> list[_Guide]:
        run = self._run
        loose = min(run.cmax + int(run.instance.times.sum(axis=1).max()), makespan_ceiling(run.instance.times) + 1)
        every = [_Guide(weight * 2 ** (self._draw() - 0.5), loose) for weight in _IDLE_WEIGHTS]
        guides, width = every, 1
        descent = descent_seconds(run.instance.n, run.instance.m)
        while not self._is_over and self._spent + len(guides) * width * descent <= P['race'] * self._seconds:
            for guide in guides:
                self._full_pass(guide, width, guide.cmax)
            if width >= self._beams.widest:
                break
            width *= 4
            if width >= 64 and len(guides) > 2:
                guides = sorted(guides, key=lambda guide: guide.cmax)[:-1]
        n, m = run.instance.times.shape
        winner = min(guides, key=lambda guide: guide.cmax) if width > 1 else every[0 if n >= 15 * m and m <= 20 else 2]
        if winner.cmax <= run.cmax or width == 1:
            width = int(P['wide'] * self._seconds / (winner.seconds_per_width or descent))
            if width > winner.width and not self._is_over:
                self._full_pass(winner, width, run.cmax)
        return [winner] if winner is every[0] else [winner, every[0]]

    def _full_pass(self, guide: _Guide, width: int, to_beat: int) -> None:
        run, began = self._run, self._spent
        self._calls += 1
        guide.width = min(width, self._beams.widest)
        found = self._beams.search(run.order, range(run.instance.n), to_beat, width, guide.idle_weight)
        guide.cmax, guide.seconds_per_width = found.cmax, (self._spent - began) / guide.width

    def _improve(self, guides: list[_Guide]) -> None:
        run, jobs = self._run, self._run.instance.n
        sizes = [size for size in (P['k0'] << k for k in range(8)) if size < jobs and size < P['kmax']]
        tactics = [
            _Tactic(self._iterate_greedily, P['ig'] * (2 if jobs <= 3 * run.instance.m else 1)),
            *(_Tactic(partial(self._reorder_window, size), (1 - P['ig'] - P['full']) / len(sizes)) for size in sizes),
            *(_Tactic(partial(self._widen, guide), P['full'] / len(guides)) for guide in guides),
        ]
        for t, g in zip(tactics[-len(guides):], guides):
            t.turn = 2 * g.width * g.seconds_per_width / t.share / 2
        self._greedy.restart(run.order)
        settled_at = self._spent
        while not self._is_over:
            tactic, began, before = min(tactics, key=lambda t: t.turn), self._spent, run.cmax
            self._calls += 1
            if not tactic.act():
                tactics.remove(tactic)
            if run.cmax < before:
                for other in tactics:
                    other.credit *= 0.8
                tactic.credit += 0.2
                settled_at = self._spent
            tactic.turn += (self._spent - began) / (tactic.share + P['bonus'] * tactic.credit)
            run.iterations += 1
            if run.cmax < min(before, self._greedy.accepted[0]) or self._spent - settled_at > P['back'] * self._seconds:
                self._greedy.restart(run.order)
                settled_at = self._spent

    def _step_seconds(self) -> float:
        return P['tau'] * math.sqrt(self._spent) * self._run.instance.m / 20

    def _iterate_greedily(self) -> bool:
        run, search = self._run, self._greedy
        goal = search.vectors + int(self._step_seconds() / greedy.VECTOR_SECONDS) + 1
        while search.vectors < goal and not run.is_over:
            search.advance(run.next_slice(), vectors=goal)
            if search.best_cmax < run.cmax:
                run.offer(search.best_cmax, search.best_order)
        run.offer(*search.accepted)
        return True

    def _reorder_window(self, usual_size: int) -> bool:
        jobs, machines = self._run.instance.times.shape
        size = min(int(usual_size * 2 ** (self._draw() - 0.5)), jobs - 1)
        overhang = size // 3
        first = int(self._draw() * (jobs - size + 2 * overhang + 1)) - overhang
        first = min(max(first, 0), jobs - size)
        seconds = self._step_seconds() * 4 ** (self._draw() - 0.5) * size / 50
        width = max(int(seconds / descent_seconds(size, machines)), 4)
        weight = P['eps'] if self._draw() < .5 else 0
        cmax, order = self._greedy.accepted
        found = self._beams.search(order, range(first, first + size), cmax + 1 + P['relax'], width, weight)
        if found.cmax <= cmax + P['relax']:
            self._greedy.restart(found.order)
        return True

    def _widen(self, guide: _Guide) -> bool:
        affordable = (self._seconds - self._spent) / 2 / max(guide.seconds_per_width, 1e-9)
        width = min(max(2 * guide.width, 1), int(affordable), self._beams.widest)
        if width <= guide.width:
            return False
        self._full_pass(guide, width, self._run.cmax)
        return True
