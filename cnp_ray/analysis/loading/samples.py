"""What a report keeps apart, and the runs that it pools."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, plain
from cnp_ray.instances.catalogue import Published, published
from cnp_ray.problems.formulation import Formulation
from cnp_ray.search.stopping import StoppingCriterion

Steps = tuple[NDArray[np.float64], NDArray[Any]]  # CPU seconds, and f from then on

# What a run without a solution counts as. It is beyond any objective, so that fewer such runs
# always rank better. A penalty that depended on the other runs would let a crash lower it.
NO_SOLUTION = 10**400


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


class Timing(StrEnum):
    """What is known of when a variant had its solutions."""

    MEASURED = "measured"
    SELF_REPORTED = "reported by the solver"
    FINAL_ONLY = "final answer only"


class FinishedRun(NamedTuple):
    exact: Number  # its objective
    time_to_best_s: float
    steps: Callable[[], Steps]

    @property
    def objective(self) -> float:
        return plain(self.exact)


@dataclass
class Sample:
    """The runs of one method on one task.

    A run *counts* if it is done, or has failed by its variant's fault.
    """

    planned: set[int] = field(default_factory=set)  # the seeds
    runs: dict[int, FinishedRun] = field(default_factory=dict)  # by seed
    without_solution: set[int] = field(default_factory=set)  # seeds that had none in time
    left_out: Counter[str] = field(default_factory=Counter)  # the stored runs that do not count
    has_partial_team: bool = False  # some members of a team do not count
    # The rest is about all runs that count, with a solution or without.
    failed: int = 0
    rerun: int = 0  # how many had failed before `resume` ran them again
    self_reported: int = 0  # how many have the trajectory that their solver told of
    final_only: int = 0  # how many took all their time, and reported nothing before their end
    cpu_s: list[float] = field(default_factory=list)
    wall_s: list[float] = field(default_factory=list)
    cpu_models: set[str] = field(default_factory=set)
    host_speeds: list[tuple[str, float]] = field(default_factory=list)  # each with its host
    late_solutions: list[int] = field(default_factory=list)  # how many, for each run that has any
    starved_cpu_s: list[float] = field(default_factory=list)  # of runs that a wall clock cut short

    @property
    def finished(self) -> int:
        """How many runs count."""
        return len(self.runs) + len(self.without_solution)

    @property
    def objectives(self) -> NDArray[Any]:
        values = [run.objective for run in self.runs.values()]
        return np.array(values, np.int64 if all(map(fits_int64, values)) else float)

    @property
    def exact_best(self) -> Number | None:
        return min((run.exact for run in self.runs.values()), default=None)

    @property
    def best(self) -> float | None:
        return None if self.exact_best is None else plain(self.exact_best)

    @property
    def mean(self) -> Fraction:
        """The exact mean of the runs that have a solution."""
        return Fraction(sum(run.exact for run in self.runs.values()), len(self.runs))

    @property
    def values(self) -> list[Number]:
        """What ranks and tests take each run for."""
        solved = [run.exact for run in self.runs.values()]
        return solved + [NO_SOLUTION] * len(self.without_solution)

    @property
    def score(self) -> Fraction:
        """The exact mean of `values`, by which variants are ranked on an instance."""
        return Fraction(sum(self.values), self.finished)


def fits_int64(value: float) -> bool:
    return isinstance(value, int) and value < 2**63


def gap_percent(value: float | None, reference: float | None) -> float | None:
    if value is None or reference is None:
        return None
    return 100 * (value / reference - 1) if reference else (0.0 if value == 0 else None)
