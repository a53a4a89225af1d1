"""Leave the fewest pairs that are at most so many edges apart."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, shown
from cnp_ray._support.text import counted, duration
from cnp_ray.graph.model import Graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.pairs import FewestPairs


@dataclass(frozen=True, eq=False)
class FewestNearPairs(FewestPairs):
    kind = "distance"
    is_slow_to_score = True

    hops: int = field(kw_only=True)

    @property
    def pairs_name(self) -> str:
        return f"pairs within {counted(self.hops, 'hop')}"

    def pairs(self, residual: ResidualGraph) -> Number:
        return residual.near_pairs(self.hops)

    def worths(self, residual: ResidualGraph) -> list[Number]:
        return list(residual.near_pairs_back(self.hops))

    def outcome(self, objective: Number | float) -> str:
        return f"leaves {shown(objective)} {self.pairs_name}"

    @cached_property
    def options(self) -> dict[str, str]:
        return super().options | {"hops": str(self.hops)}

    def check_time(self, graph: Graph, t_max: float | None) -> None:
        if (
            t_max is not None
            and (needed := ResidualGraph(graph).count(self.hops).seconds()) > t_max / 2
        ):
            raise InputError(
                f"One exact count of the {self.pairs_name} would take about {duration(needed)}. "
                f"An answer takes two, and t_max is {t_max:g} s: give more time, or fewer hops."
            )

    def warm_up_instance(self, node_count: int) -> Self:
        return replace(super().warm_up_instance(node_count), hops=3)
