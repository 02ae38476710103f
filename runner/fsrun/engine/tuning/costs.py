"""How runs on unlike instances are put on one scale."""

import math

from fsrun.problem.instance import Instance


def unit_of(instance: Instance) -> float:
    """A small value for this instance: a mean operation, at the mean weight."""
    return max(float(instance.times.mean() * instance.model.weights(instance.n).mean()), 1.0)


def cost_of(value: int, unit: float) -> float:
    """Two costs differ by about the per cent by which the values do.

    It is a logarithm that turns straight near 0, where a tardiness may be. So instances of all
    sizes count alike, and differences from different rivals add up.
    """
    return 100 * math.asinh(value / unit)


def as_percent(difference: float) -> float:
    """By which a value is greater, if its cost is greater by this."""
    return 100 * math.expm1(difference / 100)
