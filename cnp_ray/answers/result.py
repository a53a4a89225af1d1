"""What `solve` returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from cnp_ray.search.budget import Improvement


@dataclass(frozen=True)
class Result:
    nodes: list[Hashable]
    """The k nodes to delete, under the caller's labels."""
    objective: int
    """The pairs that stay connected."""
    pairs_before: int
    component_sizes: list[int] = field(repr=False)
    """After the deletion, largest first."""
    trajectory: list[Improvement] = field(repr=False)
    """Named tuples (cpu_s, wall_s, iteration, h, objective), one an improvement."""
    interrupted: bool = False
