"""Puts an actor on a chosen node."""

from functools import cache
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

_remote = cache(ray.remote)  # Ray sends each new remote class to the whole cluster


def on_node(plain_class: type, node_id: str, cpus: int) -> Any:
    placement = NodeAffinitySchedulingStrategy(node_id, soft=False)
    return _remote(plain_class).options(num_cpus=cpus, scheduling_strategy=placement)
