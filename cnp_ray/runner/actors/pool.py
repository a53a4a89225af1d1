"""The worker actors: as many as the cluster and the remaining runs can use."""

import math
import time
from dataclasses import dataclass, field
from typing import Any

import ray

from cnp_ray._support.progress import Observer
from cnp_ray.runner.actors.nodes import ClusterNodes
from cnp_ray.runner.actors.worker import Worker
from cnp_ray.runner.actors.wrapper import remote_class
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.hosting.open_files import open_files_warning
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.run_queue import HostKind, HostKinds

RECOUNT_CORES_S = 2.0
SPARE_ACTORS = 8  # the fewest that wait for a core. More let an autoscaler grow in larger steps
MENTION_WAITING_AFTER_S = 30.0


@dataclass(eq=False)
class WorkerHandle:
    actor: Any
    facts: dict[str, Any] = field(default_factory=dict)  # from `locate` and `introduce`
    kind: HostKind | None = None  # known once it is ready for runs


class Pool:
    def __init__(self, backend: RayBackend, central: Any, observer: Observer, plan: Plan) -> None:
        self.workers: set[WorkerHandle] = set()
        self.idle: list[WorkerHandle] = []
        self.starting: dict[Any, WorkerHandle] = {}  # by the call that is awaited
        self._backend = backend
        self._central = central
        self._observer = observer
        self._plan = plan
        self._bundles = ray.put(plan.bundles)
        self._kinds = HostKinds()
        self._has_warned_of_files = backend.is_embedded  # that was done before it started
        self._actor_class: Any = remote_class(Worker)
        self._nodes = ClusterNodes(observer)
        self._compiling_hosts: set[str] = set()
        self._mention_waiting_at = time.monotonic() + MENTION_WAITING_AFTER_S
        self._checked_workers = 0
        self._cores = 0
        self._counted_at = -RECOUNT_CORES_S

    def resize(self, unfinished_runs: int) -> None:
        if time.monotonic() - self._counted_at > RECOUNT_CORES_S:
            self._recount()
        wanted = min(unfinished_runs, self._capacity())
        while len(self.workers) < wanted:
            self._start_worker()
        while len(self.workers) > unfinished_runs and (self.starting or self.idle):
            self.dismiss(self.starting.popitem()[1] if self.starting else self.idle.pop())
        if time.monotonic() > self._mention_waiting_at:
            self._mention_waiting_at = math.inf
            self._observer.notify("No worker has started yet: waiting for a free core.")

    def _recount(self) -> None:
        if self._backend.workers is None:
            self._cores = int(ray.cluster_resources().get("CPU", 0))
        if not self._has_warned_of_files:
            workers = min(self._backend.workers or self._cores, self._plan.run_count)
            if workers > self._checked_workers and (warning := open_files_warning(workers, True)):
                self._observer.notify(warning)
                self._has_warned_of_files = True
            self._checked_workers = workers
        if not any(worker.kind for worker in self.workers):
            self._nodes.check_any_usable()
        self._counted_at = time.monotonic()

    def _capacity(self) -> int:
        if self._backend.workers is not None:
            return self._backend.workers
        # Waiting actors take any node that joins and are the autoscaler's signal. Unlike a
        # standing resource request, they vanish with a killed launcher.
        return self._cores + max(SPARE_ACTORS, self._cores)

    def _start_worker(self) -> None:
        options: dict[str, Any] = {"num_cpus": 1, "max_concurrency": 2}
        if left_out := self._nodes.left_out:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(left_out)})"}
        worker = WorkerHandle(self._actor_class.options(**options).remote())
        self.workers.add(worker)
        self.starting[worker.actor.locate.remote()] = worker

    def advance(self, call: Any) -> None:
        """Take a starting worker to its next stage: located, introduced, warmed up, idle."""
        worker = self.starting.pop(call)
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            self.dismiss(worker)
            self._nodes.note_failure(worker.facts, error)
            return
        worker.facts |= answer
        if "speed" in answer:
            facts = worker.facts
            worker.kind = self._kinds.of(facts["host"], facts["cpu_model"], facts["speed"])
            self._nodes.note_success(worker.facts)
            self.idle.append(worker)
            return
        self._mention_waiting_at = math.inf
        if not self._nodes.admits(worker.facts):
            self.dismiss(worker)
        elif "build" not in worker.facts:
            self.starting[worker.actor.introduce.remote()] = worker
        else:
            self._warm_up(worker)

    def _warm_up(self, worker: WorkerHandle) -> None:
        host = worker.facts["host"]
        plan = self._plan
        if plan.needs_compiling(worker.facts["compiled"]) and host not in self._compiling_hosts:
            self._compiling_hosts.add(host)
            self._observer.notify_compiling(host)
        call = worker.actor.warm_up.remote(
            self._central, plan.configurations, plan.warm_up_instances, self._bundles
        )
        self.starting[call] = worker

    @property
    def kinds(self) -> set[HostKind]:
        """The kinds of host that have a worker which is ready."""
        return {worker.kind for worker in self.workers if worker.kind}

    @property
    def spans_hosts(self) -> bool:
        return self._kinds.host_count > 1

    def dismiss(self, worker: WorkerHandle) -> None:
        self.workers.discard(worker)
        ray.kill(worker.actor)

    def close(self) -> None:
        for worker in list(self.workers):
            self.dismiss(worker)
