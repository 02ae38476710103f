"""What a tuning is asked: which settings to search, on what, and what to test the winner on."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fsrun.engine.tuning.dimensions import Dimension, Point, setting_at
from fsrun.problem.instance import Instance
from fsrun.solvers.budget import Budget
from fsrun.solvers.variants import Variant


class Block(NamedTuple):
    """What settings are compared on."""

    instance: Instance
    seed: int


class Sample(NamedTuple):
    instances: list[Instance]
    seeds: list[int]


@dataclass(frozen=True)
class Question:
    defaults: Variant
    default_setting: dict[str, Any]  # without the parameters that are left to the solver
    dimensions: tuple[Dimension, ...]
    variant_of: Callable[[Mapping[str, Any]], Variant]  # is pickled
    budget: Budget
    search: Sample
    test: Sample
    trials: int  # settings to try beside the defaults
    seed: int = 0  # of the proposals, and of the blocks' order
    stand_ins: tuple[str, ...] = ()  # the parameters whose defaults fsrun has made up

    @cached_property
    def blocks(self) -> list[Block]:
        """The search's, and then the test's. A run is known by its variant and its place here."""
        chance = np.random.default_rng(self.seed)
        instances = sorted(self.search.instances, key=lambda instance: instance.fingerprint)
        # Shuffled anew for each seed, whatever the order in which they were named.
        raced = [
            Block(instances[index], seed)
            for seed in self.search.seeds
            for index in chance.permutation(len(instances))
        ]
        largest_first = sorted(self.test.instances, key=lambda instance: -instance.times.size)
        return raced + [Block(one, seed) for one in largest_first for seed in self.test.seeds]

    @cached_property
    def search_blocks(self) -> range:
        return range(len(self.search.instances) * len(self.search.seeds))

    @cached_property
    def test_blocks(self) -> range:
        return range(len(self.search_blocks), len(self.blocks))

    @cached_property
    def block_numbers(self) -> dict[tuple[str, int], int]:
        """By fingerprint and seed."""
        return {(one.fingerprint, seed): number for number, (one, seed) in enumerate(self.blocks)}

    @property
    def settings(self) -> float:
        """How many the dimensions span. It is infinite with a real range."""
        return math.prod(dimension.size for dimension in self.dimensions)

    def variant_at(self, point: Point) -> Variant:
        return self.variant_of(setting_at(self.dimensions, point))

    def identity(self) -> dict[str, Any]:
        """All that must stay the same for a tuning to go on. Only its trials may grow."""
        return {
            "variant": self.defaults.name,
            "solver_hash": self.defaults.solver_hash,
            "vary": sorted(map(str, self.dimensions)),
            "budget": self.budget.label,
            "instances": sorted(instance.fingerprint for instance in self.search.instances),
            "test_instances": sorted(instance.fingerprint for instance in self.test.instances),
            "seeds": self.search.seeds,
            "test_seeds": self.test.seeds,
            "seed": self.seed,
        }
