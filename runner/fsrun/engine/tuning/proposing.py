"""Asks Optuna for settings that have not been tried, and tells it how they did."""

import math
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.samplers import RandomSampler, TPESampler

from fsrun.engine.tuning.dimensions import Dimension, Interval, Point
from fsrun.engine.tuning.history import History, State, Trial
from fsrun.errors import InputError

_FIRST_AT_RANDOM = 4, 10  # the fewest and the most; between them, a quarter of the trials
# Where its favourite has been tried, TPE picks among ever fewer candidates, and so less greedily.
_CANDIDATES = 24, 24, 8, 8, 4, 4, 2, 2, 2, 2, 1, 1
_DRAWS_A_SETTING, _MOST_DRAWS = 20, 5_000  # at random, before the settings count as used up


class Proposer:
    def __init__(self, history: History) -> None:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._history, self._question = history, history.question
        self._space = {each.name: _distribution(each) for each in self._question.dimensions}
        # Another seed after each restart, or it would first repeat all that it has proposed.
        seed = (self._question.seed * 1_000_003 + len(history.trials)) % 2**31
        at_random = min(max(self._question.trials // 4, _FIRST_AT_RANDOM[0]), _FIRST_AT_RANDOM[1])
        self._samplers = {
            count: TPESampler(
                seed=seed + count,
                n_startup_trials=at_random,
                n_ei_candidates=count,
                multivariate=True,
                constant_liar=True,
            )
            for count in set(_CANDIDATES)
        }
        self._at_random = RandomSampler(seed)
        self._study = optuna.create_study()
        self._asked: dict[str, optuna.Trial] = {}
        self._seen: set[tuple[float, ...]] = set()
        for trial in history.trials.values():
            self.begin(trial)
            if trial.state is not State.RACING:
                self.end(trial)

    def propose(self) -> tuple[str, Point] | None:
        """A new setting's name and point, or None if there is none left."""
        for drawn in self._draws():
            point = {
                each.name: each.rounded(drawn[each.name]) for each in self._question.dimensions
            }
            if self._key(point) in self._seen:
                continue
            self._seen.add(self._key(point))
            try:
                name = self._question.variant_at(point).name
            except InputError:  # values that are allowed apart, but not together
                continue
            if name not in self._history.trials:
                return name, point
        return None

    def begin(self, trial: Trial) -> None:
        """While it runs, Optuna keeps other proposals away from it."""
        if trial.point is not None:
            self._seen.add(self._key(trial.point))
            self._study.enqueue_trial(trial.point)
            self._asked[trial.name] = self._study.ask(self._space)

    def end(self, trial: Trial) -> None:
        if asked := self._asked.pop(trial.name, None):
            self._study.tell(asked, math.inf if trial.score is None else trial.score)

    def _draws(self) -> Iterator[dict[str, Any]]:
        at_random = int(min(_DRAWS_A_SETTING * self._question.settings, _MOST_DRAWS))
        for count in (*_CANDIDATES, *repeat(None, at_random)):
            if len(self._seen) >= self._question.settings:
                return
            study = self._study if count else optuna.create_study()
            study.sampler = self._samplers[count] if count else self._at_random
            asked = study.ask(self._space)
            # Optuna ignores a failed trial. `begin` enters the rounded point, if it is taken.
            study.tell(asked, state=optuna.trial.TrialState.FAIL)
            yield asked.params

    def _key(self, point: Point) -> tuple[float, ...]:
        return tuple(point[name] for name in self._space)


def _distribution(dimension: Dimension) -> BaseDistribution:
    if isinstance(dimension, Interval):
        low, high, is_logarithmic = dimension.low, dimension.high, dimension.is_logarithmic
        if dimension.is_whole:
            return IntDistribution(int(low), int(high), log=is_logarithmic)
        return FloatDistribution(low, high, log=is_logarithmic)
    if dimension.is_ordered:
        return IntDistribution(0, dimension.size - 1)
    return CategoricalDistribution(range(dimension.size))
