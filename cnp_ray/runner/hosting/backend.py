"""Where runs take place: a private Ray, a cluster, or the caller's own Ray session."""

import contextlib
import importlib.metadata
import os
import platform
import sys
from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import Self

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Notify
from cnp_ray.runner.hosting import cluster, embedded
from cnp_ray.runner.hosting.machine import usable_cores
from cnp_ray.runner.hosting.open_files import open_files_warning
from cnp_ray.runner.work.plan import Plan

OLDEST_RAY = (2, 52)  # the first with tokens


@dataclass(frozen=True)
class RayBackend:
    """Which Ray to use, and with how many workers."""

    workers: int | None  # None: as many as the cluster has cores
    address: str | None = None
    is_callers: bool = False
    workers_asked: int | None = None  # None if the user left the number open
    access: cluster.Access | None = None

    @property
    def is_embedded(self) -> bool:
        return self.address is None and not self.is_callers

    def checked(self, notify: Notify) -> Self:
        """This back end, with its `access` if it is a cluster. An unusable Ray is refused."""
        _check_installation()
        if self.address is not None:
            return replace(self, access=cluster.check_cluster(self.address, notify))
        if self.is_callers:
            address = sys.modules["ray"].get_runtime_context().gcs_address
            if cluster.is_open(address):
                notify(cluster.open_cluster_warning(address))
        return self

    def enter(self, plan: Plan, temp_folder: str) -> contextlib.AbstractContextManager[None]:
        if self.address is not None:
            assert self.access, "a cluster is checked before it is entered"
            return cluster.joined(self.address, self.access.auth_mode)
        graphs = [instance.graph for instance in plan.instances]
        graph_bytes = sum(graph.indices.nbytes + 2 * graph.indptr.nbytes for graph in graphs)
        files = (file for bundle in plan.bundles.values() for file in bundle.files.values())
        code_bytes = sum({file.origin: len(file.content) for file in files}.values())
        workers = min(self.workers or 1, plan.run_count)
        return embedded.embedded(workers, graph_bytes + code_bytes, temp_folder)


def _check_installation() -> None:
    if not find_spec("ray"):
        raise InputError(
            f"This needs Ray, which is not installed. If `pip install ray` finds none for "
            f"Python {platform.python_version()}, use Python 3.11 to 3.14. `solve` with one "
            "worker, `report` and `verify` work without it."
        )
    version = importlib.metadata.version("ray")
    if tuple(map(int, version.split(".")[:2])) < OLDEST_RAY:
        oldest = ".".join(map(str, OLDEST_RAY))
        raise InputError(f"Ray {version} cannot ask for a token. Install 'ray>={oldest}'.")


def choose_backend(workers: int | None, address: str | None, notify: Notify) -> RayBackend:
    if workers is not None:
        workers = whole_number("workers", workers, 1)
    if sys.modules.get("ray") and sys.modules["ray"].is_initialized():
        if address is not None:
            raise InputError(
                f"Ray is already connected in this process, so leave out {option('address')}."
            )
        return RayBackend(workers, is_callers=True, workers_asked=workers)
    if address is None and (address := os.environ.get("RAY_ADDRESS") or None):
        local = option("address", "local")
        notify(f"Using RAY_ADDRESS={address}. Pass {local} to stay on this machine.")
    if address not in (None, "local"):
        return RayBackend(workers, address, workers_asked=workers)
    if workers is not None and workers > usable_cores():
        notify(
            f"{workers} workers will share {usable_cores()} cores, so runs take longer than t_max."
        )
    if warning := open_files_warning(workers or usable_cores(), is_cluster=False):
        notify(warning)
    return RayBackend(workers or usable_cores(), workers_asked=workers)
