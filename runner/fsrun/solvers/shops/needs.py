"""Which kernels a method needs on one instance, so that none is compiled in vain."""

from fsrun.problem.instance import Instance
from fsrun.solvers.variants import Method


def kernels_for(method: Method, instance: Instance) -> tuple[str, ...]:
    """All its kernels, unless it has a `kernels_for` of its own that names fewer."""
    narrowed = getattr(method, "kernels_for", None)
    return narrowed(instance) if narrowed else method.kernels
