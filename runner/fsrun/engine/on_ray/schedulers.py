"""Keeps a scheduler for each crew, and carries orders to them and their answers back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import (
    ActorUnschedulableError,
    ObjectLostError,
    OutOfMemoryError,
    RayActorError,
    RayError,
)

from fsrun.engine.crews import FIRST_CREW, Crews
from fsrun.engine.messages import Loss, Update
from fsrun.engine.on_ray.placement import on_node
from fsrun.engine.on_ray.process import reason_of
from fsrun.engine.scheduler import Scheduler
from fsrun.errors import RunError

_MOST_RESTARTS = 8  # of a crew's scheduler, with no answer from it in between
_SIGNS_OF_LOSS = RayActorError, ActorUnschedulableError, ObjectLostError, OutOfMemoryError


@dataclass
class _Post:
    actor: Any
    restarts: int = 0
    call: Any = None  # that it has yet to answer


class Schedulers:
    def __init__(self, crews: Crews, tell: Callable[[str], object]) -> None:
        self._crews, self._tell = crews, tell
        self._posts: dict[int, _Post] = {}
        self._own_node = ray.get_runtime_context().get_node_id()  # lost only with the driver

    def start_first(self) -> None:
        self._start(FIRST_CREW, self._own_node)

    def for_worker(self, worker: int, node_id: str) -> Any:
        """If its crew has none yet, that is started on its node, which must have the right code."""
        if (crew := self._crews.crew_of(worker)) not in self._posts:
            self._start(crew, node_id)
        return self._posts[crew].actor

    def join(self, worker: int) -> None:
        if post := self._posts.get(self._crews.enlist(worker)):
            post.actor.join.remote(worker)

    def leave(self, worker: int, loss: Loss) -> None:
        if post := self._posts.get(self._crews.discharge(worker)):
            post.actor.leave.remote(worker, loss)

    def visit(self) -> dict[int, Update]:
        """One round. Returns the answers, recorded, by crew. A late one counts in a later round."""
        free = [crew for crew, post in self._posts.items() if post.call is None]
        for crew, orders in self._crews.orders(free).items():
            self._posts[crew].call = self._posts[crew].actor.follow.remote(orders)
        crew_of = {post.call: crew for crew, post in self._posts.items()}
        ended, _ = ray.wait(list(crew_of), num_returns=len(crew_of), timeout=self._crews.pause)
        answers = {}
        for call in ended:
            post = self._posts[crew := crew_of[call]]
            try:
                answers[crew] = ray.get(call)
            except _SIGNS_OF_LOSS as error:
                self._replace(crew, error)
                continue
            post.call, post.restarts = None, 0
            self._crews.record(crew, answers[crew])
        return answers

    def _start(self, crew: int, node_id: str, restarts: int = 0) -> None:
        arguments = self._crews.work_for(crew), self._crews.workers_of(crew)
        self._posts[crew] = _Post(on_node(Scheduler, node_id, cpus=0).remote(*arguments), restarts)

    def _replace(self, crew: int, error: RayError) -> None:
        """The new one runs on this node, as the old one's may be gone."""
        post = self._posts.pop(crew)
        if post.restarts >= _MOST_RESTARTS:
            raise RunError(f"the scheduler keeps failing ({reason_of(error)})") from error
        ray.kill(post.actor)  # it may only be out of reach
        self._crews.take_back(crew)
        if crew == FIRST_CREW or self._crews.workers_of(crew):
            self._start(crew, self._own_node, post.restarts + 1)
            self._tell("Lost the scheduler; a new one goes on from the last results.")
