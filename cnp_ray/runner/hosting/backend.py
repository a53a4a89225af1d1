"""Where runs take place: a private Ray, a cluster, or the caller's own Ray session."""

import contextlib
import os
import platform
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option
from cnp_ray.runner.hosting import cluster, embedded
from cnp_ray.runner.hosting.machine import usable_cores
from cnp_ray.runner.hosting.open_files import open_files_warning
from cnp_ray.runner.work.plan import Plan


@dataclass(frozen=True)
class RayBackend:
    """Which Ray to use, and with how many workers."""

    workers: int | None  # None: as many as the cluster has cores
    address: str | None = None
    is_callers: bool = False

    @property
    def is_embedded(self) -> bool:
        return self.address is None and not self.is_callers

    def check(self) -> int | None:
        """Refuse a Ray that cannot be used. Returns the number of cores, if it is a cluster."""
        if not find_spec("ray"):
            raise InputError(
                f"This needs Ray, which is not installed. If `pip install ray` finds none for "
                f"Python {platform.python_version()}, use Python 3.11 to 3.14. `solve` with one "
                "worker, `report` and `verify` work without it."
            )
        return None if self.address is None else cluster.check_cluster(self.address)

    def enter(self, plan: Plan, temp_folder: str) -> contextlib.AbstractContextManager[None]:
        if self.address is not None:
            return cluster.joined(self.address)
        graphs = [instance.graph for instance in plan.instances]
        graph_bytes = sum(graph.indices.nbytes + 2 * graph.indptr.nbytes for graph in graphs)
        files = (file for bundle in plan.bundles.values() for file in bundle.files.values())
        code_bytes = sum({file.origin: len(file.content) for file in files}.values())
        workers = min(self.workers or 1, plan.run_count)
        return embedded.embedded(workers, graph_bytes + code_bytes, temp_folder)


def choose_backend(
    workers: int | None, address: str | None, notify: Callable[[str], None]
) -> RayBackend:
    if workers is not None:
        workers = whole_number("workers", workers, 1)
    if sys.modules.get("ray") and sys.modules["ray"].is_initialized():
        if address is not None:
            raise InputError(
                f"Ray is already connected in this process, so leave out {option('address')}."
            )
        return RayBackend(workers, is_callers=True)
    if address is None and (address := os.environ.get("RAY_ADDRESS") or None):
        local = option("address", "local")
        notify(f"Using RAY_ADDRESS={address}. Pass {local} to stay on this machine.")
    if address not in (None, "local"):
        return RayBackend(workers, address)
    if workers is not None and workers > usable_cores():
        notify(
            f"{workers} workers will share {usable_cores()} cores, so runs take longer than t_max."
        )
    if warning := open_files_warning(workers or usable_cores(), is_cluster=False):
        notify(warning)
    return RayBackend(workers or usable_cores())
