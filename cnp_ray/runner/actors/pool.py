"""The worker actors: as many as the cluster and the remaining runs can use."""

import math
import os
import sys
import time
from dataclasses import dataclass, field
from typing import Any

import ray

from cnp_ray._errors import InputError
from cnp_ray.runner.actors.worker import Worker
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.hosting.venue import Venue
from cnp_ray.runner.work.ledger import Observer
from cnp_ray.search.variants import Configuration

RECOUNT_CORES_S = 2.0
FAILED_STARTS_ALLOWED = 8
SPARE_ACTORS = 8
MENTION_WAITING_AFTER_S = 30.0


@dataclass(eq=False)
class Member:
    actor: Any
    facts: dict[str, Any] = field(default_factory=dict)  # from Worker.introduce


class Pool:
    def __init__(
        self, venue: Venue, central: Any, observer: Observer, configurations: list[Configuration]
    ) -> None:
        self.members: set[Member] = set()
        self.idle: list[Member] = []
        self.starting: dict[Any, Member] = {}  # by the call that is awaited
        self._venue, self._central, self._observer = venue, central, observer
        self._configurations = configurations
        self._actor_class: Any = ray.remote(Worker)
        self._refused: dict[str, str] = {}  # the reason, by node
        self._compiling_hosts: set[str] = set()
        self._failed_starts = 0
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
            if not any(member.facts for member in self.members):
                self._observer.notify("No worker has started yet: waiting for a free core.")

    def _recount(self) -> None:
        if self._venue.workers is None:
            self._cores = int(ray.cluster_resources().get("CPU", 0))
        if self._refused:  # Ray lists a dead node as alive for a while
            self._check_for_usable_node()
        self._counted_at = time.monotonic()

    def _capacity(self) -> int:
        if self._venue.workers is not None:
            return self._venue.workers
        # Waiting actors take any node that joins and are the autoscaler's signal. Unlike a
        # standing resource request, they vanish with a killed launcher.
        return self._cores + max(SPARE_ACTORS, self._cores)

    def _start_member(self) -> None:
        options: dict[str, Any] = {"num_cpus": 1, "max_concurrency": 2}
        if self._refused:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(self._refused)})"}
        import_path = [os.path.abspath(folder) for folder in sys.path]
        member = Member(self._actor_class.options(**options).remote(self._central, import_path))
        self.members.add(member)
        self.starting[member.actor.introduce.remote()] = member

    def advance(self, call: Any) -> None:
        """Take a starting member one step on: introduced, warmed up, idle."""
        member = self.starting.pop(call)
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            self._start_failed(member, error)
            return
        if member.facts:
            self._failed_starts = 0
            self.idle.append(member)
        elif answer["build"] != machine.build():
            self._refuse(member, answer)
        else:
            member.facts = answer
            is_compiled = all(c.kernels in answer["compiled"] for c in self._configurations)
            if not is_compiled and answer["host"] not in self._compiling_hosts:
                self._compiling_hosts.add(answer["host"])
                self._observer.notify_compiling(answer["host"])
            self.starting[member.actor.warm_up.remote(self._configurations)] = member

    def _start_failed(self, member: Member, error: Exception) -> None:
        self.dismiss(member)
        self._failed_starts += 1
        if self._failed_starts == FAILED_STARTS_ALLOWED:
            cause = str(error).strip().splitlines()[-1]
            self._observer.notify(
                f"Workers fail to start. Is cnp-ray installed on every node? {cause}"
            )
        if self._failed_starts >= FAILED_STARTS_ALLOWED and not any(m.facts for m in self.members):
            raise InputError(f"No worker could be started: {str(error).strip().splitlines()[-1]}")

    def _refuse(self, member: Member, facts: dict[str, Any]) -> None:
        self.dismiss(member)
        reason = (
            f"Refused the workers on {facts['host']}: they have cnp-ray version {facts['build']} "
            f"and the launcher has {machine.build()}. Install the same version on every node."
        )
        is_news = facts["node"] not in self._refused
        self._refused[facts["node"]] = reason
        self._check_for_usable_node()
        if is_news:
            self._observer.notify(reason)

    def _check_for_usable_node(self) -> None:
        nodes = [node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")]
        if nodes and all(node["NodeID"] in self._refused for node in nodes):
            raise InputError(self._refused[nodes[0]["NodeID"]])

    def dismiss(self, member: Member) -> None:
        self.members.discard(member)
        ray.kill(member.actor)

    def close(self) -> None:
        for member in list(self.members):
            self.dismiss(member)
