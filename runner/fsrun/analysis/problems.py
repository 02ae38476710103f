"""What results tell of a problem and of its instances."""

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from fsrun.problem.instance import Instance, value_decimals
from fsrun.problem.model import CLASSIC, Model, Objective, Shop

if TYPE_CHECKING:
    import pyarrow as pa

_MODELS = {model.label: model for model in (Model(*terms) for terms in product(Shop, Objective))}


class Problem(NamedTuple):
    label: str  # as `Model.label`
    objective: Objective
    shop: Shop

    @classmethod
    def labelled(cls, label: str) -> "Problem":
        """Failures and catalogue entries have only the label."""
        model = _MODELS[label.partition(" with ")[0]]
        return cls(label, model.objective, model.shop)

    @property
    def is_classic(self) -> bool:
        return self.label == CLASSIC.label

    @property
    def noun(self) -> str:
        """What a value is called in a sentence."""
        return self.objective.heading if self.is_classic else self.label


CLASSIC_PROBLEM = Problem.labelled(CLASSIC.label)


class Described(NamedTuple):
    name: str
    fingerprint: str
    n: int
    m: int
    decimals: int  # of its values
    cushion: float = 0  # see `cushion_of`


DESCRIBING = ["instance", "fingerprint", "n", "m", "value_decimals"]
"""The stored columns for those fields."""


def instances_by_problem(runs: "pa.Table") -> dict[str, list[Described]]:
    """The smallest first."""
    keys = ["problem", *DESCRIBING]
    distinct = runs.select(keys).group_by(keys).aggregate([])
    in_order = distinct.sort_by([(key, "ascending") for key in ("problem", "n", "m", "instance")])
    found: dict[str, dict[str, Described]] = {}
    for row in in_order.to_pylist():
        about = Described(*(row[column] for column in DESCRIBING))
        found.setdefault(row["problem"], {}).setdefault(about.fingerprint, about)
    return {label: list(instances.values()) for label, instances in found.items()}


def described(instance: Instance) -> Described:
    size = instance.n, instance.m, value_decimals(instance)
    return Described(instance.name, instance.fingerprint, *size, cushion_of(instance))


def cushion_of(instance: Instance) -> float:
    """What is added to a value before a per cent is taken of it, where it may be 0 or near it.

    The jobs' weighted processing time scales with the unit and the weights as the value does.
    Unlike the range between the best and the worst result, no third variant can change it.
    """
    if not instance.model.objective.counts_lateness:
        return 0
    return float(instance.times.sum(axis=1).astype(float) @ instance.model.weights(instance.n))
