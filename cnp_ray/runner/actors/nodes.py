"""Which nodes can run workers, and why the others cannot."""

from collections import Counter
from typing import Any

import ray

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Observer
from cnp_ray.runner.hosting import machine

FAILED_STARTS_ALLOWED = 3  # in a row, on one node
UNLOCATED_FAILURES_ALLOWED = 8

Facts = dict[str, Any]


class ClusterNodes:
    def __init__(self, observer: Observer) -> None:
        self.left_out: dict[str, Exception] = {}  # the cause, by node
        self._observer = observer
        self._failures: Counter[str | None] = Counter()
        self._unlocated_cause = ""

    def admits(self, facts: Facts) -> bool:
        """Whether a starting worker has the launcher's cnp-ray. If not, its node is left out."""
        if facts["error"]:
            fault = f"they cannot load cnp-ray ({facts['error']})"
        elif facts.get("build", machine.build()) != machine.build():
            fault = f"they have cnp-ray version {facts['build']}"
        else:
            return True
        advice = f"Install the launcher's version, {machine.build()}, on every node."
        self._leave_out(
            facts, InputError(f"Refused the workers on {facts['host']}: {fault}. {advice}")
        )
        return False

    def note_success(self, facts: Facts) -> None:
        self._failures[facts["node"]] = self._failures[None] = 0

    def note_failure(self, facts: Facts, error: Exception) -> None:
        """Count the failure of a starting worker. It may have died before it said where it was."""
        node = facts.get("node")
        self._failures[node] += 1
        raised = getattr(error, "cause", None)
        cause = f"{type(raised).__name__}: {raised}" if raised else "their processes die"
        if node is None:
            self._unlocated_cause = str(error).strip().splitlines()[-1]
            if self._failures[None] == UNLOCATED_FAILURES_ALLOWED:
                self._observer.notify(f"Workers fail to start: {self._unlocated_cause}")
        elif self._failures[node] >= FAILED_STARTS_ALLOWED:
            self._leave_out(facts, OSError(f"No worker can start on {facts['host']} ({cause})"))

    def _leave_out(self, facts: Facts, cause: Exception) -> None:
        if facts["node"] not in self.left_out:
            self.left_out[facts["node"]] = cause
            if self._usable():
                self._observer.notify(f"{str(cause).rstrip('.')}. Going on without that node.")

    def check_any_usable(self) -> None:
        """Raise if no node can run workers.

        Ray lists a dead node as alive for a while, so ask again.
        """
        here = ray.get_runtime_context().get_node_id()
        if not any(node["Alive"] and node["NodeID"] == here for node in ray.nodes()):
            raise OSError("Ray ended on this machine")
        if self._failures[None] >= UNLOCATED_FAILURES_ALLOWED:
            raise InputError(f"No worker could be started: {self._unlocated_cause}")
        if self.left_out and not self._usable():
            raise list(self.left_out.values())[-1]

    def _usable(self) -> set[str]:
        nodes = (node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU"))
        return {node["NodeID"] for node in nodes} - self.left_out.keys()
