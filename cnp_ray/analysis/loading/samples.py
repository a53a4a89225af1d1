"""What a report keeps apart, and the runs that it pools."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray.instances.catalogue import Published, published
from cnp_ray.problems.formulation import Formulation
from cnp_ray.search.stopping import StoppingCriterion

Steps = tuple[NDArray[np.float64], NDArray[Any]]  # CPU seconds, and f from then on


class Task(NamedTuple):
    """A graph with a problem on it. Runs on different tasks are never pooled."""

    name: str
    fingerprint: str
    formulation: Formulation

    @property
    def published(self) -> Published | None:
        return published(self.fingerprint, self.formulation)

    @property
    def best_known(self) -> int | None:
        return self.published.best_known if self.published else None


class Method(NamedTuple):
    """One version of a configuration, with one stopping criterion. Methods are never pooled."""

    configuration: str
    revision: int
    stopping: StoppingCriterion
    team_size: int | None = None  # how many runs cooperated; `stopping` is then their total
    code: str | None = None  # its digest. None where it is unknown, or pooled on purpose

    @property
    def variant(self) -> str:
        return self.configuration.partition("+")[0]

    @property
    def name(self) -> str:
        return self.configuration + (f" x{self.team_size}" if self.team_size else "")


class FinishedRun(NamedTuple):
    objective: float
    time_to_best_s: float
    steps: Callable[[], Steps]


@dataclass
class Sample:
    """The runs of one method on one task."""

    runs: dict[int, FinishedRun] = field(default_factory=dict)  # by seed
    without_solution: set[int] = field(default_factory=set)  # seeds that had none in time
    left_out: Counter[str] = field(default_factory=Counter)  # by status
    # The rest is about all finished runs, with a solution or without.
    cpu_s: list[float] = field(default_factory=list)
    cpu_models: set[str] = field(default_factory=set)
    host_speeds: list[tuple[str, float]] = field(default_factory=list)  # each with its host
    late_solutions: list[int] = field(default_factory=list)  # how many, for each run that has any
    starved_cpu_s: list[float] = field(default_factory=list)  # of runs that a wall clock cut short

    @property
    def finished(self) -> int:
        return len(self.runs) + len(self.without_solution)

    @property
    def objectives(self) -> NDArray[Any]:
        values = [run.objective for run in self.runs.values()]
        return np.array(values, np.int64 if all(map(fits_int64, values)) else float)

    @property
    def best(self) -> float | None:
        return min((run.objective for run in self.runs.values()), default=None)


def penalty(samples: Iterable[Sample]) -> float:
    """What a run without a solution counts as on an instance, where it must have a value.

    Leaving such runs out would reward a variant for them. So each counts as twice the worst value
    that any run had, plus one in case that is 0.
    """
    return 2.0 * max((run.objective for s in samples for run in s.runs.values()), default=0) + 1


def fits_int64(value: float) -> bool:
    return isinstance(value, int) and value < 2**63


def gap_percent(value: float | None, reference: float | None) -> float | None:
    if value is None or reference is None:
        return None
    return 100 * (value / reference - 1) if reference else (0.0 if value == 0 else None)
