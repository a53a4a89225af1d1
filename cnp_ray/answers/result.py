"""What `solve` and `rank` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from cnp_ray._support.exact import Number
from cnp_ray.answers.explaining import Explanation
from cnp_ray.graph.model import Nodes
from cnp_ray.problems.node_values import Units
from cnp_ray.problems.ranking import SmallestArea
from cnp_ray.search.stopping import Improvement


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
    worth: dict[Hashable, Any] = field(default_factory=dict, kw_only=True, repr=False)
    """By node, highest first: the pairs that come back if it alone is spared, or under a cap the
    size of the component that forms."""
    baselines: dict[str, Any] = field(default_factory=dict, kw_only=True, repr=False)
    """The objective that "adaptive degree" reaches."""
    lower_bound: int | None = field(default=None, kw_only=True)
    """No solution has a lower objective. None if no bound is known."""
    optimal: bool = field(default=False, kw_only=True)
    """True only if that is proven."""
    _explanation: Explanation = field(
        default=Explanation([], [], {}), kw_only=True, repr=False, compare=False
    )
    _exact: dict[str, Number] = field(default_factory=dict, kw_only=True, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Ranking:
    nodes: list[Hashable] = field(repr=False)
    """All that may be deleted, in order."""
    area: float
    """The mean of the measure after each deletion, as a share of its intact value."""
    baselines: dict[str, float]
    """The areas of the usual orders."""
    measure: str
    curve: list[Any] = field(repr=False)
    """`curve[k]` is the measure after k deletions."""
    deletions_to: dict[int, int | None]
    """How many bring the measure to 50, 10 and 1 percent. None if no number does."""
    interrupted: bool
    _formulation: SmallestArea = field(repr=False, compare=False)
    _order: Nodes = field(repr=False, compare=False)
    _exact_curve: list[Number] = field(repr=False, compare=False)
    _baselines: dict[str, tuple[Nodes, Units]] = field(repr=False, compare=False)
