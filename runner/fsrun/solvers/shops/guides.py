"""How the beam ranks the nodes of each level. docs/shops.md has the formulas' reasons.

The usual tastes were found by an evolution strategy, on instances with other seeds than the
benchmarks'.
"""

import math
from collections.abc import Mapping
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from fsrun.problem.model import Numbers
from fsrun_kernels.shops.shop import Guide, Shop, costs_in_range
from fsrun_kernels.tables import Table

Taste = Mapping[str, float]
_Floats = NDArray[np.float64]

_SAMPLED_JOBS = 500
_LEAST_EXPONENT = -5  # so that every machine counts for something


class Guidance(Protocol):
    steps: ClassVar[Taste]  # by how much each part of a taste is worth varying

    @property
    def usual(self) -> Taste: ...

    def guide(self, taste: Taste, front: Table, free: Numbers) -> Guide:
        """For a level, from one of its nodes."""


def guidance_for(shop: Shop) -> Guidance:
    return _ForSums(shop) if shop.costs else _ForMakespan(shop)


class _Features:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._times = shop, shop.times.astype(float)
        self._jobs, self._machines = shop.times.shape
        self._earliness = np.linspace(1, -1, self._machines)  # of a machine, in the route
        self._skew = (self._times * self._earliness).sum(axis=1)
        self._mean, self._spread = float(self._times.mean()), float(self._times.std()) or 1.0

    def _standing_out(self, by_machine: _Floats, jobs: int) -> _Floats:
        """In standard deviations of the work of so many jobs."""
        return np.asarray((by_machine - by_machine.mean()) / (self._spread * math.sqrt(jobs)))

    def _weights(self, exponents: _Floats) -> _Floats:
        weights = np.exp(np.maximum(exponents - exponents.max(), _LEAST_EXPONENT))
        return np.asarray(weights / weights.mean())


class _ForMakespan(_Features):
    _KEYS = ("tilt", "fade", "ends", "curve", "load", "lag", "credit", "skew")
    steps: ClassVar[Taste] = dict(
        zip(_KEYS, (0.1, 0.15, 0.4, 0.2, 0.15, 0.1, 0.25, 0.06), strict=True)
    )
    _BLOCKING = (0.03, 0.1, -0.4, -0.3, 0.06, 0.22, 0.65, 0.04)
    _SHORT_SETUPS = (0.1, 0.2, 0.2, 0.1, 1.05, 0.2, 1.15, 0.17)
    _LONG_SETUPS = (0.04, 0.28, 0.6, 0.04, 0.0, 0.12, 0.35, 0.17)

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self._awkwardness = _awkwardness(shop, shop.is_blocking)
        self._loads = self._standing_out(self._times.sum(axis=0), self._jobs)
        self._tails = self._mean * np.arange(self._machines)[::-1]

    @property
    def usual(self) -> Taste:
        """The longer the setups, the less it matters which machine has the most work."""
        setup = float(self._shop.setups.table.mean()) if self._shop.setups else 0
        share = setup**2 / (setup**2 + (0.3 * self._mean) ** 2) if setup else 0
        blend = (1 - share) * np.array(self._SHORT_SETUPS) + share * np.array(self._LONG_SETUPS)
        return dict(
            zip(self._KEYS, self._BLOCKING if self._shop.is_blocking else blend, strict=True)
        )

    def guide(self, taste: Taste, front: Table, free: Numbers) -> Guide:
        machines, left, placed = self._machines, len(free) - 1, self._jobs - len(free)
        bounds = front + self._times[free].sum(axis=0) + self._tails * (placed > 0)
        at_an_end = math.exp(-placed / machines) - math.exp(-left / machines)
        tilt = (
            taste["tilt"] + taste["fade"] * (2 * left / self._jobs - 1) + taste["ends"] * at_an_end
        )
        exponents = (
            (tilt + taste["curve"] * self._earliness) * self._earliness
            + taste["load"] * self._loads
            + taste["lag"] * self._standing_out(bounds, len(free) + machines)
        )
        pending = taste["credit"] * self._awkwardness - taste["skew"] * self._skew
        return Guide(self._weights(exponents), 1, pending)


class _ForSums(_Features):
    _KEYS = ("loss", "power", "tilt", "load", "work", "credit", "skew", "horizon", "early")
    steps: ClassVar[Taste] = dict(
        zip(_KEYS, (0.15, 0.15, 0.12, 0.15, 0.06, 0.15, 0.08, 0.12, 0.08), strict=True)
    )
    _ALL_DUE = (0.17, 0.12, 0.28, 0.46, 0.1, 0.1, 0.1, 0.5, 0.0)
    _DUE_LATER = (-0.2, -0.35, 0.48, 0.65, 0.0, 0.15, -0.02, 0.45, 0.12)

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        (self._due, self._weight), _ = costs_in_range(shop)
        self._awkwardness = _awkwardness(shop, by_fit=True) / self._machines
        setup = float(shop.setups.table.mean()) if shop.setups else 0
        self._lengths = self._times.mean(axis=1) + setup

    @property
    def usual(self) -> Taste:
        release = 0 if self._shop.release is None else self._shop.release
        is_all_due = (self._due <= release).all()
        return dict(zip(self._KEYS, self._ALL_DUE if is_all_due else self._DUE_LATER, strict=True))

    def guide(self, taste: Taste, front: Table, free: Numbers) -> Guide:
        machines, left = self._machines, len(free) - 1
        now, span = max(float(front[-1]), self._mean * machines), self._lengths[free].sum()
        at_risk = float(self._weight[free] @ (self._due[free] < now + span))
        pressure = at_risk * left / len(free) * (left / self._jobs + 0.01) ** taste["power"]
        loads = self._standing_out(self._times[free].sum(axis=0), self._jobs)
        weights = self._weights(taste["tilt"] * self._earliness + taste["load"] * loads)
        overdue = np.maximum(now + taste["horizon"] * span - self._due, 0)
        urgency = self._weight * (overdue - taste["early"] * np.maximum(self._due - now, 0))
        hindrance = (
            taste["work"] * self._lengths
            + taste["skew"] * self._skew / machines
            - taste["credit"] * self._awkwardness
        )
        scale = math.exp(taste["loss"]) * pressure / machines
        return Guide(weights, scale, urgency - pressure * hindrance)


def _awkwardness(shop: Shop, by_fit: bool) -> _Floats:
    """Each job's mean loss after its best tenth of predecessors: by setups, and by its shape."""
    times, (jobs, machines) = shop.times, shop.times.shape
    before = np.arange(0, jobs, math.ceil(jobs / min(_SAMPLED_JOBS, 10**7 / times.size + 1)))
    losses = np.zeros((len(before), jobs))
    if shop.setups:
        table, row_of, column_of = shop.setups
        losses += table.sum(axis=0)[row_of[before]][:, column_of] * (machines // len(table))
    for machine in range(machines - 1 if by_fit else 0):
        losses += np.abs(times[:, machine] - times[before, machine + 1, None]) / 2
        losses += np.abs(times[:, machine + 1] - times[before, machine, None]) / 2
    losses[np.arange(len(before)), before] = losses.max()
    return np.asarray(np.sort(losses, axis=0)[: len(before) // 10 + 1].mean(axis=0))
