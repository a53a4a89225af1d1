"""When a run stops, and the record of what it found."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from cnp_ray._support.checks import seconds, whole_number
from cnp_ray.graph.model import Nodes

# A solution still counts if it comes this much after t_max: a share of it, but at least so long.
GRACE_SHARE = 0.05
LEAST_GRACE_S = 0.02


class CountAbandoned(Exception):
    """A long count, such as that of near pairs, was given up because its time ran out."""


@dataclass(frozen=True)
class StoppingCriterion:
    """A run ends at whichever limit it meets first."""

    t_max: float | None
    max_iterations: int | None = None

    @property
    def deadline_s(self) -> float:
        """The CPU time after which a solution is late, and does not count in a comparison."""
        if self.t_max is None:
            return math.inf
        return self.t_max + max(GRACE_SHARE * self.t_max, LEAST_GRACE_S)

    def times(self, runs: int) -> "StoppingCriterion":
        """The total of this many runs."""
        return StoppingCriterion(
            self.t_max and self.t_max * runs, self.max_iterations and self.max_iterations * runs
        )

    def less(self, spent_s: float) -> "StoppingCriterion":
        """What is left after other work that counts towards t_max. At least half is always left."""
        return StoppingCriterion(
            self.t_max and max(self.t_max - spent_s, self.t_max / 2), self.max_iterations
        )

    def __str__(self) -> str:
        limits = []
        if self.t_max is not None:
            limits.append(f"t_max {self.t_max:g} s")
        if self.max_iterations is not None:
            limits.append(f"{self.max_iterations} iterations")
        return " or ".join(limits)


def checked_stopping(
    t_max: float | None, max_iterations: int | None, default_s: float
) -> StoppingCriterion:
    """The stopping criterion of a user's options, with `default_s` if they give neither limit.

    A limit on iterations alone sets no time limit, or results would depend on the machine.
    """
    if max_iterations is not None:
        max_iterations = whole_number("max_iterations", max_iterations, 0)
    if t_max is not None:
        return StoppingCriterion(seconds("t_max", t_max), max_iterations)
    return StoppingCriterion(default_s if max_iterations is None else None, max_iterations)


class Improvement(NamedTuple):
    """A new best solution of a run: when it was found, by which shake, and its f."""

    cpu_s: float
    wall_s: float
    iteration: int
    h: int
    objective: Any  # an exact number, which a `Result` gives as an int or a float


class Found(NamedTuple):
    """The result of a search."""

    trajectory: list[Improvement]
    nodes: Nodes  # the solution of the trajectory's last step
    interrupted: bool
