"""Keeps a worker on every CPU of the cluster, as nodes come and go and workers die."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import count
from typing import Any

import ray
from ray._private.state import available_resources_per_node
from ray.exceptions import ActorUnavailableError, OutOfMemoryError, RayError, RayTaskError

from fsrun.engine.messages import Loss, Node
from fsrun.engine.on_ray import code_stamp
from fsrun.engine.on_ray.actors import Worker
from fsrun.engine.on_ray.placement import on_node
from fsrun.engine.on_ray.process import reason_of
from fsrun.engine.on_ray.schedulers import Schedulers
from fsrun.errors import RunError
from fsrun.notices import counted
from fsrun.solvers.compilation import KernelNeed

_FALSE_STARTS = 8  # in a row for each CPU, before a node is given up
# Ray gives only the text of what an actor raised while its class was loaded.
_IMPORT_FAILURE = re.compile(r"(?m)^(?:ModuleNotFound|Import)Error: .*")
_CURE = "install the same fsrun there, and start the node again"


class _Phase(Enum):
    CHECKING = auto()
    PREPARING = auto()
    WORKING = auto()
    IDLE = auto()
    ORPHANED = auto()  # it lost touch with the scheduler, and may hold results


@dataclass
class _Host:
    id: str
    cpus: int
    node: Node
    false_starts: int = 0


@dataclass
class _Member:
    number: int
    host: _Host
    actor: Any
    phase: _Phase = _Phase.CHECKING


class Pool:
    def __init__(
        self,
        kernels: list[KernelNeed],
        most_workers: int | None,
        schedulers: Schedulers,
        tell: Callable[[str], object],
    ) -> None:
        ray.cloudpickle.register_pickle_by_value(code_stamp)  # type: ignore[no-untyped-call]
        self._kernels, self._most_workers = kernels, most_workers
        self._schedulers, self._tell = schedulers, tell
        self._stamp, self._numbers = code_stamp.code_stamp(), count()
        self._hosts: dict[str, _Host] = {}
        self._members: dict[int, _Member] = {}
        self._calls: dict[Any, _Member] = {}
        self._refusal, self._is_first_survey = "", True

    def nodes(self) -> list[Node]:
        return [replace(h.node, workers=list(h.node.workers)) for h in self._hosts.values()]

    def survey(self) -> None:
        """Notice the nodes that have come or gone, and fill the free CPUs."""
        for found in ray.nodes():  # type: ignore[no-untyped-call]
            host, cpus = self._hosts.get(found["NodeID"]), int(found["Resources"].get("CPU", 0))
            if found["Alive"] and cpus and not host:
                self._admit(found, cpus)
            elif host and not found["Alive"] and host.node.trouble != "lost":
                self._tell(f"Lost the node {host.node.name}; its tasks will run elsewhere.")
                self._close(host, "lost")
        self._is_first_survey = False
        if self._hosts and all(host.node.trouble == "refused" for host in self._hosts.values()):
            raise RunError(self._refusal)
        usable = [host for host in self._hosts.values() if not host.node.trouble]
        if any(self._has_vacancy(host) for host in usable):
            # With a limit on workers, those CPUs come first that no other job holds.
            free = available_resources_per_node()  # type: ignore[no-untyped-call]
            for host in usable:
                self._fill(host, int(free.get(host.id, {}).get("CPU", 0)))
            for host in usable:
                self._fill(host, host.cpus)

    def tend(self, seconds: float) -> None:
        """Wait so long, and move on the workers whose calls have ended."""
        if not (calls := list(self._calls)):
            time.sleep(seconds)
        ended, _ = ray.wait(calls, num_returns=len(calls) or 1, timeout=seconds)
        for call in ended:
            member = self._calls.pop(call)
            if member.number not in self._members:
                continue
            try:
                self._advance(member, ray.get(call))
            except RayError as error:
                self._lose(member, error)

    def wake(self, workers: list[int], waiting_tasks: int) -> None:
        for member in map(self._members.__getitem__, workers):
            is_needed = member.phase is _Phase.IDLE and waiting_tasks > 0
            if is_needed or member.phase is _Phase.ORPHANED:
                waiting_tasks -= 1
                self._set_to_work(member)

    def dismiss_all(self) -> None:
        for member in self._members.values():
            ray.kill(member.actor)

    def _admit(self, found: dict[str, Any], cpus: int) -> None:
        name, address = found["NodeManagerHostname"], found["NodeManagerAddress"]
        names = [host.node.name for host in self._hosts.values() if not host.node.trouble]
        name = next(
            n for n in (name, address, f"{address}/{found['NodeID'][:4]}") if n not in names
        )
        self._hosts[found["NodeID"]] = _Host(found["NodeID"], cpus, Node(name))
        if not self._is_first_survey:
            self._tell(f"The node {name} has joined, with {counted(cpus, 'CPU')}.")

    def _has_vacancy(self, host: _Host) -> bool:
        return len(host.node.workers) < host.cpus and len(self._members) != self._most_workers

    def _fill(self, host: _Host, most: int) -> None:
        for _ in range(most):
            if self._has_vacancy(host):
                self._hire(host)

    def _hire(self, host: _Host) -> None:
        number = next(self._numbers)
        member = _Member(number, host, on_node(Worker, host.id, cpus=1).remote(number))
        self._members[number] = member
        host.node.workers.append(number)
        self._schedulers.join(number)
        self._calls[member.actor.__ray_call__.remote(code_stamp.code_stamp)] = member

    def _advance(self, member: _Member, answer: Any) -> None:
        if member.phase is _Phase.CHECKING and answer != self._stamp:
            self._refuse(
                member.host, f"its fsrun code differs ({answer}, not {self._stamp}); {_CURE}"
            )
        elif member.phase is _Phase.CHECKING:
            member.phase = _Phase.PREPARING
            call = member.actor.prepare.remote(self._scheduler_of(member), self._kernels)
            self._calls[call] = member
        elif member.phase is _Phase.PREPARING:
            member.host.false_starts = 0
            self._set_to_work(member)
        else:
            member.phase = _Phase.IDLE if answer else _Phase.ORPHANED

    def _set_to_work(self, member: _Member) -> None:
        member.phase = _Phase.WORKING
        self._calls[member.actor.work.remote(self._scheduler_of(member))] = member

    def _scheduler_of(self, member: _Member) -> Any:
        return self._schedulers.for_worker(member.number, member.host.id)

    def _lose(self, member: _Member, error: RayError) -> None:
        host = member.host
        if member.phase is not _Phase.WORKING:
            host.false_starts += 1
            if unloadable := _IMPORT_FAILURE.search(str(error)):
                self._refuse(host, f"it cannot load fsrun ({unloadable[0]}); {_CURE}")
                return
            if isinstance(error, RayTaskError) or host.false_starts >= _FALSE_STARTS * host.cpus:
                self._refuse(host, f"its workers fail to start ({reason_of(error)})")
                return
        loss = _loss_on(host, error)
        if not loss.with_node and member.phase is not _Phase.CHECKING:
            self._tell(f"Lost a worker on {loss.node}: {loss.reason}.")
        self._remove(member, loss)

    def _refuse(self, host: _Host, why: str) -> None:
        self._refusal = f"the node {host.node.name} is refused, as {why}"
        self._tell(f"The{self._refusal.removeprefix('the')}.")
        self._close(host, "refused")

    def _close(self, host: _Host, trouble: str) -> None:
        host.node.trouble = trouble
        loss = Loss(host.node.name, f"its node was {trouble}", with_node=True)
        for number in list(host.node.workers):
            self._remove(self._members[number], loss)

    def _remove(self, member: _Member, loss: Loss) -> None:
        del self._members[member.number]
        member.host.node.workers.remove(member.number)
        member.host.node.lost_workers += member.phase is not _Phase.CHECKING
        ray.kill(member.actor)  # it may only be out of reach
        self._schedulers.leave(member.number, loss)


def _loss_on(host: _Host, error: RayError) -> Loss:
    is_up = any(node["Alive"] for node in ray.nodes() if node["NodeID"] == host.id)  # type: ignore[no-untyped-call]
    if isinstance(error, ActorUnavailableError) or not is_up:
        return Loss(host.node.name, "its node was lost", with_node=True)
    if isinstance(error, OutOfMemoryError):
        return Loss(host.node.name, "its node ran out of memory")
    is_raised = isinstance(error, RayTaskError)
    return Loss(host.node.name, reason_of(error) if is_raised else "its process ended")
