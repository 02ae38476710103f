"""How `auto` divides its time, by the kind of problem and by how much time each job can get."""

from typing import Any, NamedTuple

from fsrun.problem.instance import Instance
from fsrun.solvers.shops.auto.cooling import Cooling


class Recipe(NamedTuple):
    beam_share: float
    guess: float  # at the temperature
    rises: float
    habits: Any
    coolings: list[Cooling]


def recipe_for(instance: Instance, seconds: float, is_tour: bool) -> Recipe:
    model, guess = instance.model, (float(instance.times.mean()) or 1) / 15
    coolings = [Cooling(1, 1.4, 0.5)]
    if is_tour:
        return Recipe(0, guess, 0.01, (), coolings)
    if not model.objective.is_sum:
        return Recipe(0.3, guess, 0.012, (4, 0.4), coolings)
    guess *= float(model.weights(instance.n).sum()) / 4
    return Recipe(0.3, guess, 0.09, (4, 0.4, 0.2, 0.0, 0.25), coolings)
