"""What `solve` returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from cnp_ray._exact import Number
from cnp_ray.search.budget import Improvement


@dataclass(frozen=True)
class Result:
    """A value is an int if it is whole, and else the float nearest to it."""

    nodes: list[Hashable]
    """The nodes to delete, under the caller's labels."""
    objective: Any
    """What was minimised: the pairs that stay connected, or under a cap the cost."""
    pairs_before: Any
    component_sizes: list[int] = field(repr=False)
    """After the deletion, largest first."""
    trajectory: list[Improvement] = field(repr=False)
    """Named tuples (cpu_s, wall_s, iteration, h, objective), one an improvement."""
    interrupted: bool = False
    cost: Any = field(default=None, kw_only=True)
    """Of the deleted nodes. Without costs, their number."""
    pairs_after: Any = field(default=None, kw_only=True, repr=False)
    largest_component: Any = field(default=None, kw_only=True)
    """Its number of nodes, or with weights the highest total weight."""
    _exact: dict[str, Number] = field(default_factory=dict, kw_only=True, repr=False, compare=False)
