"""How the beam ranks the children of each level."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from fsrun.problem.model import Numbers
from fsrun_kernels.shops.shop import Guide, Shop, costs_in_range
from fsrun_kernels.tables import Table

_Floats = NDArray[np.float64]


class Guidance(Protocol):
    def guide(self, front: Table, free: Numbers) -> Guide:
        """For a level, from one of its nodes."""


def _tilted(machines: int, tilt: float) -> _Floats:
    """Weights around 1 that fall from the first machine to the last."""
    return 1 + tilt * np.linspace(1, -1, machines) if machines > 1 else np.ones(1)


@dataclass
class MakespanGuidance:
    shop: Shop
    tilt: float = 0.8
    credit: float = 0.5
    bias: float = 0.0

    def __post_init__(self) -> None:
        self._pending = self.credit * _awkwardness(self.shop)

    def guide(self, front: Table, free: Numbers) -> Guide:
        jobs, machines = self.shop.times.shape
        left = (len(free) - 1) / jobs
        return Guide(_tilted(machines, self.tilt * (2 * left - 1) + self.bias), 1, self._pending)


def _awkwardness(shop: Shop) -> _Floats:
    """Each job's loss after its best predecessors."""
    times, (jobs, machines) = shop.times, shop.times.shape
    before = np.arange(0, jobs, -(-jobs // 500))
    losses = np.zeros((len(before), jobs))
    if shop.setups:
        table, row_of, column_of = shop.setups
        losses += table.sum(axis=0)[row_of[before]][:, column_of] * (machines // len(table))
    for machine in range(machines - 1 if shop.is_blocking else 0):
        losses += np.abs(times[:, machine] - times[before, machine + 1, None]) / 2
        losses += np.abs(times[:, machine + 1] - times[before, machine, None]) / 2
    losses[np.arange(len(before)), before] = losses.max()
    return np.asarray(np.sort(losses, axis=0)[: len(before) // 10 + 1].mean(axis=0))


@dataclass
class SumGuidance:
    shop: Shop
    loss: float = 1.0
    tilt: float = 0.0
    horizon: float = 0.5
    work: float = 0.0
    floor: float = 0.0
    stretch: float = 1.0
    early: float = 0.0

    def __post_init__(self) -> None:
        (self._due, self._weight), _ = costs_in_range(self.shop)
        self._mean_times = self.shop.times.mean(axis=1)

    def guide(self, front: Table, free: Numbers) -> Guide:
        machines = self.shop.times.shape[1]
        now = max(float(front[-1]), float(self._mean_times.mean()) * machines)
        left = self._mean_times[free].sum() * self.stretch
        risk = np.clip((now + left - self._due[free]) / (left + 1), 0, 1) > 0
        pressure = float(self._weight[free] @ (self.floor + (1 - self.floor) * risk)) * (
            1 - 1 / len(free)
        )
        pending = self._weight * np.maximum(now + self.horizon * left - self._due, 0)
        pending -= self._weight * np.maximum(now - self._due, 0) * 0
        pending -= self.work * pressure * self._mean_times
        pending -= self.early * self._weight * np.maximum(self._due - now, 0)
        return Guide(_tilted(machines, self.tilt), self.loss * pressure / machines, pending)


def guidance_for(shop: Shop) -> list[Any]:
    return [SumGuidance(shop) if shop.costs else MakespanGuidance(shop)]
