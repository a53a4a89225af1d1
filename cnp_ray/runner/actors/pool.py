"""The worker actors: as many as the cluster and the remaining runs can use."""

import math
import time
from dataclasses import dataclass, field
from typing import Any

import ray

from cnp_ray.runner.actors.nodes import Nodes
from cnp_ray.runner.actors.shell import remote_class
from cnp_ray.runner.actors.worker import Worker
from cnp_ray.runner.hosting.venue import Venue
from cnp_ray.runner.work.ledger import Observer
from cnp_ray.runner.work.plan import Plan

RECOUNT_CORES_S = 2.0
SPARE_ACTORS = 8
MENTION_WAITING_AFTER_S = 30.0


@dataclass(eq=False)
class Member:
    actor: Any
    facts: dict[str, Any] = field(default_factory=dict)  # from `locate` and `introduce`
    is_ready: bool = False


class Pool:
    def __init__(self, venue: Venue, central: Any, observer: Observer, plan: Plan) -> None:
        self.members: set[Member] = set()
        self.idle: list[Member] = []
        self.starting: dict[Any, Member] = {}  # by the call that is awaited
        self._venue, self._central, self._observer = venue, central, observer
        self._plan = plan
        self._actor_class: Any = remote_class(Worker)
        self._nodes = Nodes(observer)
        self._compiling_hosts: set[str] = set()
        self._mention_waiting_at = time.monotonic() + MENTION_WAITING_AFTER_S
        self._cores, self._counted_at = 0, -RECOUNT_CORES_S

    def resize(self, unfinished_runs: int) -> None:
        if time.monotonic() - self._counted_at > RECOUNT_CORES_S:
            self._recount()
        wanted = min(unfinished_runs, self._capacity())
        while len(self.members) < wanted:
            self._start_member()
        while len(self.members) > unfinished_runs and (self.starting or self.idle):
            self.dismiss(self.starting.popitem()[1] if self.starting else self.idle.pop())
        if time.monotonic() > self._mention_waiting_at:
            self._mention_waiting_at = math.inf
            self._observer.notify("No worker has started yet: waiting for a free core.")

    def _recount(self) -> None:
        if self._venue.workers is None:
            self._cores = int(ray.cluster_resources().get("CPU", 0))
        if not any(member.is_ready for member in self.members):
            self._nodes.check_any_usable()
        self._counted_at = time.monotonic()

    def _capacity(self) -> int:
        if self._venue.workers is not None:
            return self._venue.workers
        # Waiting actors take any node that joins and are the autoscaler's signal. Unlike a
        # standing resource request, they vanish with a killed launcher.
        return self._cores + max(SPARE_ACTORS, self._cores)

    def _start_member(self) -> None:
        options: dict[str, Any] = {"num_cpus": 1, "max_concurrency": 2}
        if left_out := self._nodes.left_out:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(left_out)})"}
        member = Member(self._actor_class.options(**options).remote())
        self.members.add(member)
        self.starting[member.actor.locate.remote()] = member

    def advance(self, call: Any) -> None:
        """Take a starting member one step on: located, introduced, warmed up, idle."""
        member = self.starting.pop(call)
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            self.dismiss(member)
            self._nodes.note_failure(member.facts, error)
            return
        if answer is None:
            member.is_ready = True
            self._nodes.note_success(member.facts)
            self.idle.append(member)
            return
        member.facts |= answer
        self._mention_waiting_at = math.inf
        if not self._nodes.admits(member.facts):
            self.dismiss(member)
        elif "build" not in member.facts:
            self.starting[member.actor.introduce.remote()] = member
        else:
            self._warm_up(member)

    def _warm_up(self, member: Member) -> None:
        host, plan = member.facts["host"], self._plan
        if plan.needs_compiling(member.facts["compiled"]) and host not in self._compiling_hosts:
            self._compiling_hosts.add(host)
            self._observer.notify_compiling(host)
        call = member.actor.warm_up.remote(self._central, plan.configurations, plan.miniatures)
        self.starting[call] = member

    def dismiss(self, member: Member) -> None:
        self.members.discard(member)
        ray.kill(member.actor)

    def close(self) -> None:
        for member in list(self.members):
            self.dismiss(member)
