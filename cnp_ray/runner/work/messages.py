"""What the launcher, the workers and the central actor send each other."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number
from cnp_ray.runner.watching import Failure
from cnp_ray.search.annealing.elite import SharedSolution
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.stopping import StoppingCriterion


class RunKey(NamedTuple):
    """Identifies a run: its seed, and its places in the plan's instances and configurations."""

    seed: int
    instance: int
    configuration: int


class Assignment(NamedTuple):
    """All that a worker needs for one run, other than the problem."""

    key: RunKey
    identity: dict[str, Any]
    configuration: Configuration
    stopping: StoppingCriterion
    run_seed: int
    initial_pool: list[SharedSolution]  # for a cooperative run

    @property
    def patience_s(self) -> float:
        """The wall time for which a run may be idle, and after which its worker must show life.

        Less would find a hung run sooner, and end more healthy ones that wait for a slow disk.
        """
        t_max = self.stopping.t_max
        return 600.0 if t_max is None else t_max + min(max(4 * t_max, 10.0), 600.0)


class CodeEdited(Exception):
    """A plug-in's files have changed under a worker. The run must go to a new one."""


class Solution(NamedTuple):
    key: RunKey
    objective: Number
    nodes: NDArray[np.int32]


@dataclass(frozen=True)
class Outcome:
    """How a run ended, or how far it has come."""

    status: str
    trajectory: bytes  # Parquet
    best: Solution | None = None  # of those found in time
    late: Solution | None = None  # a better one, found after the deadline
    cpu_s: float | None = None
    wall_s: float | None = None
    time_to_best_s: float | None = None
    iterations: int | None = None
    failure: Failure | None = None
    is_self_reported: bool = False  # see `History`
    code: str | None = None  # the digest of the code that ran
    log: bytes = b""  # an outside program's output, other than its solutions
    must_replace_worker: bool = False


class Started(NamedTuple):
    """What only the launcher knows about a run."""

    key: RunKey
    host: str
    cpu_model: str
    worker: str
    started_at: float
    attempts: int
    host_speed: float | None = None


class Finished(NamedTuple):
    start: Started
    outcome: Outcome
